import type { Head } from "../core/index.ts";
import { filePathForNode } from "../format/index.ts";
import type { FileReport, ReportState } from "./ledger/reports.ts";
import { type MirrorContext, shouldBeArchived } from "./options.ts";

export interface FileSyncStatus {
  /** Relative to the archive. Null for a node that the archive leaves out. */
  file: string | null;
  state: "in-sync" | "conflict" | "not-archived" | Exclude<ReportState, "damaged">;
  /** Cause and remedy, if something is wrong. */
  message?: string;
  conflictId?: number;
}

/** Each node's file and its state as of the last run, by uuid. Reads only the ledger. */
export async function fileSyncStatuses({ ledger, options }: MirrorContext, nodes: Head[]) {
  const uuids = nodes.map(({ uuid }) => uuid);
  const [entries, listed, conflicts] = await Promise.all([
    ledger.entries.byUuids(uuids),
    ledger.reports.list(uuids),
    ledger.conflicts.openFor(uuids),
  ]);
  const reports = new Map<string | null, FileReport>();
  const copies = new Map<string | null, FileReport>();
  for (const report of listed) (report.state === "conflict-copy" ? copies : reports).set(report.uuid, report);
  const statusOf = (node: Head): FileSyncStatus => {
    if (!shouldBeArchived(node, options)) return { file: null, state: "not-archived" };
    const [entry, report] = [entries.get(node.uuid), reports.get(node.uuid)];
    const conflictId = conflicts.get(node.uuid);
    const file = entry?.file ?? filePathForNode(node);
    if (report && report.state !== "damaged")
      return { file, state: report.state, message: report.message, conflictId };
    if (conflictId !== undefined) return { file, state: "conflict", conflictId };
    if (entry?.revision !== node.revision) return { file, state: "unwritten" };
    const copy = copies.get(node.uuid);
    if (!copy) return { file, state: "in-sync" };
    const message = `git or a sync program has left another version beside it, which is not read: ${copy.file}.`;
    return { file, state: "conflict-copy", message: copy.file === file ? copy.message : message };
  };
  return new Map(nodes.map((node) => [node.uuid, statusOf(node)]));
}

/** The file of each node that is archived, by uuid. */
export async function archiveFilesByUuid({ ledger, options }: MirrorContext, nodes: Head[]) {
  const archived = nodes.filter((node) => shouldBeArchived(node, options));
  const files = await ledger.entries.files(archived.map(({ uuid }) => uuid));
  return new Map(archived.map((node) => [node.uuid, files.get(node.uuid) ?? filePathForNode(node)]));
}
