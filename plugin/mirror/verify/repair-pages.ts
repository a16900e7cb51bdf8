/** Writes damaged pages and typed sources again from their nodes. */
import type { Problem } from "../../core/index.ts";
import { applySyncPlan } from "../apply/apply.ts";
import { SyncBatch } from "../apply/batch.ts";
import { readFileState } from "../archive/file-state.ts";
import { ConfinedFolder } from "../archive/folder.ts";
import { ArchiveWriter } from "../archive/writer.ts";
import { ChecksumStore } from "../checksums/store.ts";
import { type MirrorContext, shouldBeArchived } from "../options.ts";
import { PathIndex } from "../path-index.ts";
import { writeFileAction } from "../plan/action.ts";
import type { PlannedSyncItem } from "../plan/plan-batch.ts";
import { type Finding, kindOfFile } from "./finding.ts";

const BATCH = 100;
const MENDED_BY_WRITING: Finding["code"][] = [
  "damaged",
  "missing",
  "changed",
  "unreadable",
  "unwritten",
  "restore-differs",
];

async function rewriteBatch(context: MirrorContext, findings: Map<string, Finding[]>) {
  const { host, ledger, options } = context;
  const writer = new ArchiveWriter(new ConfinedFolder(options.folder, options.fs), { durable: true });
  const batch = new SyncBatch(context, writer, new PathIndex(context), new ChecksumStore(writer.folder));
  const entries = await ledger.entries.byUuids([...findings.keys()]);
  const planned: PlannedSyncItem[] = [];
  const copies = new Map<string, string>();
  for (const node of await host.load([...findings.keys()])) {
    const [entry, own = []] = [entries.get(node.uuid), findings.get(node.uuid)];
    const file = entry && readFileState(writer.folder, entry.file);
    const isChanged = file !== undefined && file.hash !== entry?.hash;
    // An edit that was made since the file was examined is left for a sync.
    const isDiagnosed = own.some(({ suspect }) => suspect?.found?.hash === file?.hash);
    if (!shouldBeArchived(node, options) || (isChanged && !isDiagnosed)) continue;
    if (file && (isChanged || entry?.wasRead)) copies.set(file.path, writer.keep(file));
    for (const { item } of own) if (kindOfFile(item) === "sources") batch.vacated.add(item);
    const step = {
      action: "write" as const,
      file: entry?.file ?? "",
      nodeId: node.id,
      reason: "it was repaired",
    };
    planned.push({ node, entry, file, step, action: writeFileAction(step.reason) });
  }
  await applySyncPlan(batch, planned, "file");
  const written = new Set(batch.stepsOf(planned));
  const repaired = planned
    .flatMap(({ node, step }) => (node && step && written.has(step) ? (findings.get(node.uuid) ?? []) : []))
    .map(({ item }) => {
      const copy = copies.has(item) ? ` The file as it was is kept as ${copies.get(item)}.` : "";
      return { item, code: "rewritten", message: `written again from the database.${copy}` };
    });
  const failures = batch.reports.map(({ file, state, message }) => ({ item: file, code: state, message }));
  return { repaired, notices: [...batch.notices.map(({ uuid: _uuid, ...notice }) => notice), ...failures] };
}

/** A node whose file has an unread edit is left alone, since the edit may be what its owner wants. */
export async function rewritePages(context: MirrorContext, findings: Finding[]) {
  const byNode = new Map<string, Finding[]>();
  for (const finding of findings)
    if (finding.uuid) byNode.set(finding.uuid, [...(byNode.get(finding.uuid) ?? []), finding]);
  const isMendable = ({ code, suspect }: Finding): boolean =>
    MENDED_BY_WRITING.includes(code) && !suspect?.blocked;
  const mendable = [...byNode].filter(([, own]) => own.every(isMendable));
  const [repaired, notices]: [Problem[], Problem[]] = [[], []];
  for (let start = 0; start < mendable.length; start += BATCH) {
    const some = new Map(mendable.slice(start, start + BATCH));
    const result = await context.host.sql.transaction(() => rewriteBatch(context, some));
    repaired.push(...result.repaired);
    notices.push(...result.notices);
  }
  return { repaired, notices };
}
