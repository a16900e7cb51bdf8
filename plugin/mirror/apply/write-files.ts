import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { hashOf, type Node } from "../../core/index.ts";
import { fileFor, pathsOf } from "../../format/index.ts";
import { readFileState, versionHash } from "../archive/file-state.ts";
import {
  isSourceDamaged,
  SNAPSHOTS_FOLDER,
  SOURCES_FOLDER,
  sidecarText,
  snapshotPath,
  typedSourcePath,
} from "../archive/sidecars.ts";
import type { LedgerEntry } from "../ledger/entries.ts";
import type { SyncFacts } from "../sync-facts.ts";
import type { PlannedItem, SyncBatch } from "./batch.ts";
import { chooseFileNames } from "./file-names.ts";
import { pathsLinkedFrom, type RenderedFile, renderNodeFile } from "./render.ts";

const VERSIONS_REMEMBERED = 1000;

/** The part of an entry that follows from a node, and from the mark of the version that is now live. */
export function agreedFields(node: Node, before: LedgerEntry | undefined, mark: string | undefined) {
  const { uuid, id, alias, formerAliases, revision } = node;
  const versions = [...new Set([...(before?.versions ?? []), ...(mark ? [mark] : [])])].slice(
    -VERSIONS_REMEMBERED,
  );
  return {
    uuid,
    id,
    alias,
    formerAliases,
    revision,
    versions,
    agreedAt: Date.now(),
  } satisfies Partial<LedgerEntry>;
}

/** The head elements that people have added. An outdated copy cannot remove ones that it never had. */
export function extraHeadOf({ entry, change }: SyncFacts): string[] | undefined {
  if (!change || change.kind === "unreadable") return entry?.extraHead;
  const outdated = change.kind === "edited" && change.outdated;
  const elements = [...new Set([...(outdated ? (entry?.extraHead ?? []) : []), ...change.page.extraHead])];
  return elements.length > 0 ? elements : undefined;
}

type ItemToWrite = PlannedItem<"write"> & { node: Node };

/** A node's file, ready to write. */
interface PreparedFile extends Omit<RenderedFile, "text"> {
  path: string;
  bytes: Buffer;
  hash: string;
  extraHead: string[] | undefined;
}

function prepareFile(
  { context }: SyncBatch,
  item: ItemToWrite,
  path: string,
  files: Map<string, string>,
): PreparedFile {
  const extraHead = extraHeadOf(item);
  const { text, source, links } = renderNodeFile(
    item.node,
    { file: path, extraHead },
    files,
    context.options.serialisers,
  );
  const bytes = Buffer.from(text);
  return { path, bytes, hash: hashOf(bytes), source, links, extraHead };
}

/** Gives the file's signature. */
function put(
  batch: SyncBatch,
  { node, action, file: facts }: ItemToWrite,
  { path, bytes, hash }: PreparedFile,
): string {
  const { writer } = batch;
  // Even an empty file: an editor may have truncated it, and be about to write into what is now the copy.
  const kept = facts && action.keep && facts.hash !== hash ? writer.keep(facts) : undefined;
  // Moved before it is rewritten, so that a crash never leaves two files of one node.
  const file = facts && facts.path !== path ? writer.move(facts, path) : facts;
  const result = file?.hash === hash ? { signature: "", kept: undefined } : writer.write(path, bytes, file);
  for (const copy of [kept, result.kept]) {
    if (copy)
      batch.notify(
        node.uuid,
        path,
        "kept-copy",
        `it held an outside edit that is not in the node. The file as it was is kept as ${copy}.`,
      );
  }
  return result.signature;
}

function record(
  batch: SyncBatch,
  { node, entry, file }: ItemToWrite,
  prepared: PreparedFile,
  signature: string,
): void {
  const { path, hash, source, links, extraHead } = prepared;
  const { folder } = batch.writer;
  if (!source && (entry ? entry.source || entry.read : file) && folder.hadFolder(SOURCES_FOLDER))
    folder.remove(typedSourcePath(node.uuid));
  if (entry?.read && folder.hadFolder(SNAPSHOTS_FOLDER)) folder.remove(snapshotPath(entry.file));
  batch.written.push(path, ...(source ? [typedSourcePath(node.uuid)] : []));
  const state = {
    file: path,
    hash,
    signature,
    stamp: node.revision,
    stale: false,
    source: source !== undefined,
    extraHead,
  };
  batch.record(Object.assign(agreedFields(node, entry, versionHash(prepared)), state), entry, links);
}

/** A source that cannot be read, as after a conflict in git, may hold the only copy of what was typed. */
function keepDamagedSource(batch: SyncBatch, { uuid }: Node, path: string): void {
  const { writer } = batch;
  const damaged = isSourceDamaged(writer.folder, uuid) && readFileState(writer.folder, typedSourcePath(uuid));
  if (!damaged) return;
  const kept = writer.moveAside(damaged, "kept", path);
  batch.notify(uuid, path, "kept-copy", `its typed source could not be read, and is kept as ${kept}.`);
}

function writeFile(batch: SyncBatch, item: ItemToWrite, prepared: PreparedFile): void {
  const { writer, bulk } = batch;
  const finish = (signature?: string): void =>
    batch.attempt(item, () => record(batch, item, prepared, signature ?? put(batch, item, prepared)));
  if (item.entry ? !item.entry.source : item.file) keepDamagedSource(batch, item.node, prepared.path);
  if (prepared.source) writer.put(typedSourcePath(item.node.uuid), sidecarText(prepared.source));
  if (bulk && !item.file) bulk.create(writer.folder, prepared.path, prepared.bytes, finish);
  else finish();
}

/** The file that each link of these nodes leads to. */
async function linkedFiles(
  { context, pathIndex }: SyncBatch,
  items: ItemToWrite[],
  names: Map<string, string>,
): Promise<Map<string, string>> {
  const paths = [...pathsLinkedFrom(items.map(({ node }) => node))];
  const [only] = items;
  const entry = items.length === 1 ? only?.entry : undefined;
  // Most saves add no link. Had a target moved since the file was last written, the entry would be stale.
  if (
    entry?.links &&
    entry.links.length < 200 &&
    !entry.stale &&
    !entry.read &&
    entry.alias === only?.node.alias
  ) {
    const usual = new Map(paths.map((alias) => [alias, fileFor({ id: 0, alias })]));
    if ([...usual].every(([path, file]) => context.ledger.links.includes(entry.links ?? [], path, file)))
      return usual;
  }
  return pathIndex.filesAt(paths, names);
}

export async function writeNodeFiles(batch: SyncBatch, planned: PlannedItem<"write">[]): Promise<void> {
  const { context, pathIndex } = batch;
  const items = planned.flatMap((item) => (item.node ? [{ ...item, node: item.node }] : []));
  if (items.length === 0) return;
  const names = await chooseFileNames(batch, items);
  for (const { node, entry } of items)
    pathIndex.update(entry ? pathsOf(entry) : [], { alias: node.alias, file: names.get(node.uuid) ?? "" });
  const files = await linkedFiles(batch, items, names);
  for (const [index, item] of items.entries()) {
    if (index % 100 === 99) await yieldToEventLoop();
    const path = names.get(item.node.uuid);
    try {
      if (path !== undefined) writeFile(batch, item, prepareFile(batch, item, path, files));
    } catch (error) {
      batch.fail(item, error);
    }
  }
  await batch.bulk?.finish();
  await context.ledger.lastReads.forgetFrom(items.flatMap(({ node, entry }) => (entry?.read ? node : [])));
}

/** Moves the file of a deleted node, and its typed source, to the archive's trash. */
export function moveFileToTrash(batch: SyncBatch, item: PlannedItem<"retire">): void {
  const { entry, file } = item;
  const { writer } = batch;
  if (!entry || !file) return;
  batch.attempt(item, () => {
    const trashedAs = writer.moveAside(file, "trash");
    const source = readFileState(writer.folder, typedSourcePath(entry.uuid));
    if (source) writer.moveAside(source, "trash", file.path);
    writer.folder.remove(snapshotPath(entry.file));
    if (file.hash !== entry.hash || entry.keep) {
      batch.notify(
        entry.uuid,
        file.path,
        "kept-copy",
        `it held an outside edit when its node left the archive. It is kept as ${trashedAs}.`,
      );
    }
    batch.forget(entry);
  });
}
