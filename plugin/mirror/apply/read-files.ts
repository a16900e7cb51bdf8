import { type Node, OffprintError, type Origin } from "../../core/index.ts";
import { canonicalPath, type ParsedPage } from "../../format/index.ts";
import { type FileState, versionHash } from "../archive/file-state.ts";
import { saveSnapshot } from "../archive/sidecars.ts";
import { type NodeContent, pickNodeContent } from "../content.ts";
import type { LedgerEntry } from "../ledger/entries.ts";
import { isOutdatedCopy } from "../plan/merge-base.ts";
import type { PlannedSyncItem } from "../plan/plan-batch.ts";
import { conflictMessage } from "../remedies.ts";
import { becameHtmlMessage } from "../scan/new-file.ts";
import type { EditedFile, NewFile } from "../sync-facts.ts";
import type { SyncBatch } from "./batch.ts";
import { recordReadFile } from "./checksums.ts";
import { extraHeadElementsOf, ledgerFieldsOf } from "./write-files.ts";

type PlannedRead = PlannedSyncItem<"adopt" | "create" | "read" | "merge">;
type ItemToRead = PlannedRead & { file: FileState; change: EditedFile | NewFile };

/** Returns true if a restore from the file alone would give exactly this node. */
function describesExactly(page: ParsedPage, node: Node): boolean {
  const isSame = (key: keyof ParsedPage & keyof Node): boolean => page[key] === node[key];
  return (
    (page.publishAt ?? null) === (node.publishAt ?? null) &&
    (["uuid", "id", "revision", "created", "modified"] as const).every(isSame) &&
    (["type", "status", "format", "author", "language"] as const).every(isSame) &&
    (page.alias ? canonicalPath(page.alias) : null) === node.alias &&
    Object.values(page.titles).every((title) => title === node.title)
  );
}

/** Gives the notices for a file that was read into `node`, and records its conflict, if any. */
async function reportRead(batch: SyncBatch, item: ItemToRead, node: Node): Promise<void> {
  const { node: before, file, change, action } = item;
  if (action.kind === "adopt") return;
  const { ledger, remedies } = batch.context;
  const notify = (code: string, message: string): void => batch.notify(node.uuid, file.path, code, message);
  for (const remark of [...change.remarks, ...(action.remarks ?? [])]) notify("remark", remark);
  const wantedId = change.kind === "new" ? change.input.id : undefined;
  if (wantedId !== undefined && wantedId !== node.id) {
    const message = `another node has its id, ${wantedId}, so it is node ${node.id} here. Check links and tokens that name it by number.`;
    notify("renumbered", message);
  }
  if (change.dropped.length > 0) {
    const message = `the filter dropped ${change.dropped.join(", ")}. The file still has it, and a copy is kept when the file is next written.`;
    notify("dropped", message);
  }
  const isConverted = before && before.body !== node.body && before.format !== node.format;
  if (isConverted && /markdown|plain/.test(before.format) && /html/.test(node.format))
    notify("became-html", becameHtmlMessage(before.format));
  const { conflict } = action;
  if (!conflict) return;
  const id = await ledger.conflicts.add({ ...conflict, uuid: node.uuid, nodeId: node.id, file: file.path });
  notify("conflict", conflictMessage({ ...conflict, id }, remedies));
}

/** Turns a file at a node's former path into a kept copy, but only once its merge is committed. */
function removeLeftoverFile(batch: SyncBatch, file: FileState, node: Node): void {
  const { sql } = batch.context.host;
  sql.afterCommit(() =>
    sql.transaction(async () => {
      try {
        const kept = batch.writer.moveAside(file, "kept");
        const message = `the page has moved, so this edit went into its new file. This one is kept as ${kept}.`;
        batch.notify(node.uuid, file.path, "kept-copy", message);
      } catch {
        // The file stays, and the next run merges it again, which changes nothing.
      }
    }),
  );
}

/** What a new file said. If it was made a draft, that is its own status and schedule. */
function contentOfNewFile(change: EditedFile | NewFile, node: Node, madeDraft: boolean): NodeContent {
  if (!madeDraft || change.kind !== "new") return pickNodeContent(node);
  const { status = "published", publishAt } = change.input;
  return pickNodeContent({ ...node, status, publishAt });
}

async function recordRead(batch: SyncBatch, item: ItemToRead, node: Node): Promise<void> {
  const { entry, file, change, action } = item;
  const { page, fileRevision, hasSource } = change;
  const madeDraft = action.kind === "create" && action.madeDraft === true;
  // In both cases the node now differs from its file, which must be written again.
  const needsWrite = action.kind === "merge" || madeDraft;
  const edit = change.kind === "edited" ? change : undefined;
  const isExact = !needsWrite && describesExactly(page, node);
  if (!isExact || edit) {
    await batch.context.ledger.lastReads.put(node.uuid, fileRevision, {
      titles: page.titles,
      declaredAlias: page.alias && canonicalPath(page.alias),
      content: edit?.content ?? contentOfNewFile(change, node, madeDraft),
      outdated: (edit && isOutdatedCopy(edit)) || undefined,
    });
  }
  await reportRead(batch, item, node);
  if (edit?.atFormerPath) {
    batch.toRewrite.add(node.uuid);
    return removeLeftoverFile(batch, file, node);
  }
  const lfHash = (await recordReadFile(batch, file, change))?.lfHash;
  const snapshot = isExact ? undefined : { hash: file.hash, declaredUuid: page.uuid, node };
  const isSnapshotSaved = needsWrite || saveSnapshot(batch.writer, file.path, snapshot, entry);

  // The alias that the file's path stands for. It differs from the node's until the file has been moved.
  const alias = !edit ? node.alias : edit.moved || !entry ? edit.content.alias : entry.alias;
  // A node that comes back from the trash has left its typed source in the archive's trash.
  const wantsSource = node.body !== node.html || (item.node?.trashed === true && change.links.size > 0);
  const lacksSource = wantsSource && !hasSource && isExact;
  const stale = alias !== node.alias || lacksSource || (action.kind === "adopt" && entry?.stale === true);
  const stillNeedsCopy = (file.hash === entry?.hash || entry?.revision === null) && entry.needsKeptCopy;
  const hasLostParts =
    change.dropped.length > 0 || (action.kind === "merge" && action.conflict !== undefined);
  const fromNode = ledgerFieldsOf(node, entry, needsWrite ? undefined : versionHash(file));
  const fromFile = { file: file.path, hash: file.hash, alias, fileRevision, hasSource, wasRead: true };
  const next: LedgerEntry = Object.assign(fromNode, fromFile, {
    stale,
    lfHash,
    revision: needsWrite ? null : node.revision,
    // Without a signature, every scan returns to the file and retries the snapshot.
    signature: isSnapshotSaved ? file.signature : null,
    needsSnapshot: !isSnapshotSaved || undefined,
    extraHead: extraHeadElementsOf(item),
    declaredUuid: page.uuid === node.uuid ? undefined : page.uuid,
    lacksClosingTags: !page.closed || undefined,
    needsKeptCopy: hasLostParts || change.extracted || stillNeedsCopy || undefined,
  });
  batch.record(next, entry, change.links);
  if (needsWrite || stale) batch.toRewrite.add(node.uuid);
}

/** Saves what files say into their nodes. No page file is changed here: a merge is written in a later batch. */
export async function readFilesIntoNodes(batch: SyncBatch, planned: PlannedRead[], origin: Origin) {
  const items = planned.filter((item): item is ItemToRead => !!item.file && !!item.change);
  for (const isMerge of [false, true]) {
    const some = items.filter(({ action }) => (action.kind === "merge") === isMerge);
    const inputs = some.map(({ action }) => ("inputs" in action ? action.inputs : []));
    const all = inputs.flat();
    const results = all.length > 0 ? await batch.context.host.save(all, isMerge ? "merge" : origin) : [];
    for (const [index, item] of some.entries()) {
      const saved = results.splice(0, inputs[index]?.length).at(-1) ?? item.node;
      if (saved instanceof OffprintError) {
        const [file, uuid] = [item.file.path, item.node?.uuid ?? null];
        batch.reports.push({ file, uuid, state: "unreadable", message: `not read: ${saved.message}` });
      } else if (saved) {
        await recordRead(batch, item, saved);
        batch.done(item);
      }
    }
  }
}
