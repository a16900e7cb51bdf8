import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import type { Node } from "../../core/index.ts";
import { filePathForNode, sitePathsOf } from "../../format/index.ts";
import { readFileState, versionHash } from "../archive/file-state.ts";
import {
  SNAPSHOTS_FOLDER,
  snapshotPath,
  TYPED_SOURCES_FOLDER,
  typedSourcePath,
} from "../archive/sidecars.ts";
import type { WriteResult } from "../archive/writer.ts";
import { checksumOfBytes } from "../checksums/checksum.ts";
import { linkedSitePaths } from "../content.ts";
import type { LedgerEntry } from "../ledger/entries.ts";
import { listingOf } from "../ledger/listings.ts";
import { isOutdatedCopy } from "../plan/merge-base.ts";
import type { PlannedSyncItem } from "../plan/plan-batch.ts";
import type { SyncFacts } from "../sync-facts.ts";
import type { SyncBatch } from "./batch.ts";
import { keepDamagedSource, writeTypedSource } from "./checksums.ts";
import { chooseFileNames } from "./file-names.ts";
import { type RenderedFile, renderNodeFile } from "./render.ts";

const VERSIONS_REMEMBERED = 1000;

/** The fields of a ledger entry that come from its node. `version` is that of the file that is now live, if any. */
export function ledgerFieldsOf(node: Node, before: LedgerEntry | undefined, version: string | undefined) {
  const { uuid, id, alias, formerAliases, revision } = node;
  const allVersions = new Set([...(before?.versions ?? []), ...(version ? [version] : [])]);
  const versions = [...allVersions].slice(-VERSIONS_REMEMBERED);
  return {
    uuid,
    id,
    alias,
    formerAliases,
    revision,
    versions,
    agreedAt: Date.now(),
    listing: listingOf(node),
  };
}

/** The head elements that people have added. An outdated copy cannot remove ones that it never had. */
export function extraHeadElementsOf({ entry, change }: SyncFacts): string[] | undefined {
  if (!change || change.kind === "unreadable") return entry?.extraHead;
  const outdated = change.kind === "edited" && isOutdatedCopy(change);
  const elements = [...new Set([...(outdated ? (entry?.extraHead ?? []) : []), ...change.page.extraHead])];
  return elements.length > 0 ? elements : undefined;
}

type ItemToWrite = PlannedSyncItem<"write"> & { node: Node };

/** Puts the new bytes in place of any old file. */
function replaceFile(batch: SyncBatch, item: ItemToWrite, { path, bytes, hash }: RenderedFile): WriteResult {
  const { writer } = batch;
  const { node, action, file: old } = item;
  // Keep even an empty file: an editor may have truncated it, and be about to write into what is now the copy.
  const kept = old && action.keepCopy && old.hash !== hash ? writer.keep(old) : undefined;
  // Move it before rewriting it, so that a crash never leaves two files of one node.
  const file = old && old.path !== path ? writer.move(old, path) : old;
  const written: WriteResult = file?.hash === hash ? { signature: null } : writer.write(path, bytes, file);
  for (const copy of [kept, written.kept]) {
    if (!copy) continue;
    const message = `it held an outside edit that is not in the node. The file as it was is kept as ${copy}.`;
    batch.notify(node.uuid, path, "kept-copy", message);
  }
  return written;
}

function recordWrite(
  batch: SyncBatch,
  item: ItemToWrite,
  rendered: RenderedFile,
  { signature }: WriteResult,
) {
  const { node, entry, file } = item;
  const { path, hash, source, links, extraHead } = rendered;
  const { folder } = batch.writer;
  if (
    !source &&
    (entry ? entry.hasSource || entry.wasRead : file) &&
    folder.hadFolder(TYPED_SOURCES_FOLDER)
  ) {
    folder.remove(typedSourcePath(node.uuid));
    batch.vacated.add(typedSourcePath(node.uuid));
  }
  const mtimeMs = signature ? Number(signature.split(":")[1]) : (folder.stat(path)?.mtimeMs ?? 0);
  batch.checksums.record(path, checksumOfBytes(rendered.bytes, mtimeMs, hash));
  if (file && file.path !== path) batch.vacated.add(file.path);
  if (entry?.wasRead && folder.hadFolder(SNAPSHOTS_FOLDER)) folder.remove(snapshotPath(entry.file));
  batch.written.push(path, ...(source ? [typedSourcePath(node.uuid)] : []));
  const fromNode = ledgerFieldsOf(node, entry, versionHash(rendered));
  const fromFile = { file: path, hash, signature, fileRevision: node.revision, extraHead };
  batch.record(Object.assign(fromNode, fromFile, { stale: false, hasSource: !!source }), entry, links);
}

function writeFile(batch: SyncBatch, item: ItemToWrite, rendered: RenderedFile): void {
  const { writer, bulk } = batch;
  // Unless the bulk writer has written the file, write it here.
  const finish = (written?: WriteResult): void =>
    batch.attempt(item, () =>
      recordWrite(batch, item, rendered, written ?? replaceFile(batch, item, rendered)),
    );
  const { uuid } = item.node;
  if ((item.entry || item.file) && writer.folder.hadFolder(TYPED_SOURCES_FOLDER))
    keepDamagedSource(batch, uuid, rendered.path, rendered.source);
  if (rendered.source) writeTypedSource(batch, uuid, rendered.source);
  if (bulk && !item.file) bulk.create(writer.folder, rendered.path, rendered.bytes, finish);
  else finish();
}

/** Maps each site path that these nodes link to onto its file. */
async function resolveLinks(batch: SyncBatch, items: ItemToWrite[], names: Map<string, string>) {
  const paths = items.flatMap(({ node }) => linkedSitePaths(node.html, node.alias));
  const { node, entry } = (items.length === 1 && items[0]) || {};
  // Most saves add no link, and need no query: had a target moved since the last write, the entry would be stale.
  const known = entry && !entry.stale && !entry.wasRead && entry.alias === node?.alias && entry.links;
  if (known && known.length < 200) {
    const usual = new Map(paths.map((alias) => [alias, filePathForNode({ id: 0, alias })]));
    if ([...usual].every(([path, file]) => batch.context.ledger.links.includes(known, path, file)))
      return usual;
  }
  return batch.pathIndex.filesAt(paths, names);
}

export async function writeNodeFiles(batch: SyncBatch, planned: PlannedSyncItem<"write">[]): Promise<void> {
  const { context, pathIndex } = batch;
  const items = planned.flatMap((item) => (item.node ? [{ ...item, node: item.node }] : []));
  if (items.length === 0) return;
  const names = await chooseFileNames(batch, items);
  for (const { node, entry } of items) {
    const file = names.get(node.uuid);
    if (file) pathIndex.update(entry ? sitePathsOf(entry) : [], { alias: node.alias, file });
  }
  const files = await resolveLinks(batch, items, names);
  for (const [index, item] of items.entries()) {
    if (index % 100 === 99) await yieldToEventLoop();
    const path = names.get(item.node.uuid);
    if (path === undefined) continue;
    try {
      const target = { path, extraHead: extraHeadElementsOf(item) };
      writeFile(batch, item, renderNodeFile(item.node, target, files, context.options.serialisers));
    } catch (error) {
      batch.fail(item, error);
    }
  }
  await batch.bulk?.finish();
  await context.ledger.lastReads.forgetFrom(items.flatMap(({ node, entry }) => (entry?.wasRead ? node : [])));
}

/** Moves the file of a deleted node, and its typed source, to the archive's trash. */
export function moveFileToTrash(batch: SyncBatch, item: PlannedSyncItem<"retire">): void {
  const { entry, file } = item;
  const { writer } = batch;
  if (!entry || !file) return;
  batch.attempt(item, () => {
    const trashedAs = writer.moveAside(file, "trash");
    const source = readFileState(writer.folder, typedSourcePath(entry.uuid));
    if (source) writer.moveAside(source, "trash", file.path);
    batch.vacated.add(typedSourcePath(entry.uuid));
    writer.folder.remove(snapshotPath(entry.file));
    if (file.hash !== entry.hash || entry.needsKeptCopy) {
      const message = `it held an outside edit when its node left the archive. It is kept as ${trashedAs}.`;
      batch.notify(entry.uuid, file.path, "kept-copy", message);
    }
    batch.forget(entry);
  });
}
