import { type Node, OffprintError, type Origin } from "../../core/index.ts";
import { canonicalPath, type Page } from "../../format/index.ts";
import { type FileState, versionHash } from "../archive/file-state.ts";
import { contentOf } from "../content.ts";
import type { LedgerEntry } from "../ledger/entries.ts";
import { becameHtmlMessage } from "../scan/new-file.ts";
import type { EditedFile, NewFile } from "../sync-facts.ts";
import type { PlannedItem, SyncBatch } from "./batch.ts";
import { saveSnapshot } from "./notes.ts";
import { agreedFields, extraHeadOf } from "./write-files.ts";

export type ItemToRead = PlannedItem<"adopt" | "create" | "read" | "merge">;
type ReadItem = ItemToRead & { file: FileState; change: EditedFile | NewFile };

/** Whether the file alone would restore to this very node. */
function describesExactly(page: Page, node: Node): boolean {
  const keys = [
    "uuid",
    "id",
    "revision",
    "created",
    "modified",
    "type",
    "status",
    "format",
    "author",
    "language",
  ] as const;
  return (
    keys.every((key) => page[key] === node[key]) &&
    (page.alias ? canonicalPath(page.alias) : null) === node.alias &&
    Object.values(page.titles).every((title) => title === node.title)
  );
}

async function notifyOfRead(
  batch: SyncBatch,
  { node: before, file, change, action }: ReadItem,
  node: Node,
): Promise<void> {
  if (action.kind === "adopt") return;
  const notify = (code: string, message: string): void => batch.notify(node.uuid, file.path, code, message);
  for (const remark of change.remarks) notify("remark", remark);
  const wanted = change.kind === "new" ? change.input.id : undefined;
  if (wanted !== undefined && wanted !== node.id) {
    notify(
      "renumbered",
      `another node has its id, ${wanted}, so it is node ${node.id} here. Check links and tokens that name it by number.`,
    );
  }
  if (change.dropped.length > 0) {
    notify(
      "dropped",
      `the filter dropped ${change.dropped.join(", ")}. The file still has it, and a copy is kept when the file is next written.`,
    );
  }
  if (
    before &&
    before.body !== node.body &&
    before.format !== node.format &&
    /markdown|plain/.test(before.format) &&
    node.body === node.html
  ) {
    notify("became-html", becameHtmlMessage(before.format));
  }
  if (!action.clash) return;
  const id = await batch.context.ledger.conflicts.add({
    ...action.clash,
    uuid: node.uuid,
    nodeId: node.id,
    file: file.path,
  });
  const { overlaps, live } = action.clash;
  notify(
    "conflict",
    `conflict ${id}: the file and the CMS disagree on ${overlaps.join(", ")}. The ${live === "cms" ? "CMS" : "file"}'s version is live and both are kept. See "offprint conflicts".`,
  );
}

/** The node's real file is written next. The stray goes only once the merge is committed. */
function removeLeftoverFile(batch: SyncBatch, { file }: ReadItem, node: Node): void {
  const { sql } = batch.context.host;
  sql.afterCommit(() =>
    sql.transaction(async () => {
      try {
        const kept = batch.writer.moveAside(file, "kept");
        batch.notify(
          node.uuid,
          file.path,
          "kept-copy",
          `the page has moved, so this edit went into its new file. This one is kept as ${kept}.`,
        );
      } catch {
        // It stays, and the next run merges it again, which changes nothing.
      }
    }),
  );
}

async function record(batch: SyncBatch, item: ReadItem, node: Node): Promise<void> {
  const { entry, file, change, action } = item;
  const { page, stamp } = change;
  const madeDraft = change.kind === "new" && change.madeDraft === true;
  // Either way the node says more than the file, which is written again.
  const merged = action.kind === "merge" || madeDraft;
  const edit = change.kind === "edited" ? change : undefined;
  const isExact = !merged && describesExactly(page, node);
  if (!isExact || edit) {
    const last = {
      titles: page.titles,
      declaredAlias: page.alias && canonicalPath(page.alias),
      content: edit?.content ?? { ...contentOf(node), status: madeDraft ? "published" : node.status },
      outdated: edit?.outdated || undefined,
    };
    await batch.context.ledger.lastReads.put([{ uuid: node.uuid, stamp, reading: last }]);
  }
  await notifyOfRead(batch, item, node);
  if (edit?.atFormerPath) {
    batch.outdated.add(node.uuid);
    return removeLeftoverFile(batch, item, node);
  }
  const snapshot = isExact ? undefined : { hash: file.hash, declaredUuid: page.uuid, node };
  const isNoted = merged || saveSnapshot(batch.writer, file.path, snapshot, entry);

  const placedAs = edit && (edit.moved || !entry ? edit.content.alias : entry.alias);
  // The source of a node that comes back is still in the archive's trash.
  const lacksSource =
    !change.source &&
    isExact &&
    (node.body !== node.html || (item.node?.trashed === true && change.links.size > 0));
  const next: LedgerEntry = Object.assign(agreedFields(node, entry, merged ? undefined : versionHash(file)), {
    file: file.path,
    hash: file.hash,
    // With no signature, every scan comes back to it.
    signature: isNoted ? file.signature : "",
    unnoted: !isNoted || undefined,
    stamp,
    source: change.source,
    read: true,
    stale:
      (edit !== undefined && placedAs !== node.alias) ||
      lacksSource ||
      (action.kind === "adopt" && (entry?.stale ?? false)),
    extraHead: extraHeadOf(item),
    declaredUuid: page.uuid === node.uuid ? undefined : page.uuid,
    unclosed: !page.closed || undefined,
    keep:
      change.dropped.length > 0 ||
      change.extracted ||
      (action.kind === "merge" && action.clash !== undefined) ||
      ((file.hash === entry?.hash || entry?.revision === 0) && entry.keep) ||
      undefined,
  });
  // Until the merge is written, the file agrees with no revision, and still stands where its old alias put it.
  batch.record(
    merged
      ? { ...next, revision: 0, alias: edit ? (placedAs ?? null) : node.alias }
      : next.stale && edit
        ? { ...next, alias: placedAs ?? null }
        : next,
    entry,
    change.links,
  );
  if (merged || next.stale) batch.outdated.add(node.uuid);
}

/** Saves what files say into their nodes. No page file is changed here: a merge is written in a later batch. */
export async function readFilesIntoNodes(
  batch: SyncBatch,
  planned: ItemToRead[],
  origin: Origin,
): Promise<void> {
  const items = planned.filter(
    (item): item is ReadItem => item.file !== undefined && item.change !== undefined,
  );
  for (const merges of [false, true]) {
    const some = items.filter(({ action }) => (action.kind === "merge") === merges);
    const inputs = some.map(({ action }) => ("inputs" in action ? action.inputs : []));
    const results =
      inputs.flat().length > 0 ? await batch.context.host.save(inputs.flat(), merges ? "merge" : origin) : [];
    for (const [index, item] of some.entries()) {
      const saved = results.splice(0, inputs[index]?.length).at(-1) ?? item.node;
      if (saved instanceof OffprintError) {
        batch.reports.push({
          file: item.file.path,
          uuid: item.node?.uuid ?? null,
          state: "unreadable",
          message: `not read: ${saved.message}`,
        });
      } else if (saved) {
        await record(batch, item, saved);
        batch.done(item);
      }
    }
  }
}
