import { setImmediate as breathe } from "node:timers/promises";
import { hashOf, type Node } from "../../core/index.ts";
import { fileFor, pathsOf } from "../../format/index.ts";
import { observe, versionMark } from "../archive/observe.ts";
import { isSourceDamaged, NOTES, notePath, SOURCES, sidecarText, sourcePath } from "../archive/sidecars.ts";
import type { Case } from "../case.ts";
import type { Entry } from "../ledger/entries.ts";
import type { Batch, Planned } from "./batch.ts";
import { chooseNames } from "./names.ts";
import { pathsLinkedFrom, type Rendered, render } from "./render.ts";

const VERSIONS_REMEMBERED = 1000;

/** The part of an entry that follows from a node, and from the mark of the version that is now live. */
export function agreement(node: Node, before: Entry | undefined, mark: string | undefined) {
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
  } satisfies Partial<Entry>;
}

/** The head elements that people have added. An outdated copy cannot remove ones that it never had. */
export function extraHeadOf({ entry, reading }: Case): string[] | undefined {
  if (!reading || reading.kind === "refusal") return entry?.extraHead;
  const outdated = reading.kind === "edit" && reading.outdated;
  const elements = [...new Set([...(outdated ? (entry?.extraHead ?? []) : []), ...reading.page.extraHead])];
  return elements.length > 0 ? elements : undefined;
}

type Writing = Planned<"write"> & { node: Node };

/** A node's file, ready to write. */
interface Draft extends Omit<Rendered, "text"> {
  path: string;
  bytes: Buffer;
  hash: string;
  extraHead: string[] | undefined;
}

function draftOf({ context }: Batch, item: Writing, path: string, files: Map<string, string>): Draft {
  const extraHead = extraHeadOf(item);
  const { text, source, links } = render(
    item.node,
    { file: path, extraHead },
    files,
    context.options.serialisers,
  );
  const bytes = Buffer.from(text);
  return { path, bytes, hash: hashOf(bytes), source, links, extraHead };
}

/** Gives the file's signature. */
function put(batch: Batch, { node, action, file: found }: Writing, { path, bytes, hash }: Draft): string {
  const { writer } = batch;
  // Even an empty file: an editor may have truncated it, and be about to write into what is now the copy.
  const kept = found && action.keep && found.hash !== hash ? writer.keep(found) : undefined;
  // Moved before it is rewritten, so that a crash never leaves two files of one node.
  const file = found && found.path !== path ? writer.move(found, path) : found;
  const result = file?.hash === hash ? { signature: "", kept: undefined } : writer.write(path, bytes, file);
  for (const copy of [kept, result.kept]) {
    if (copy)
      batch.tell(
        node.uuid,
        path,
        "kept-copy",
        `it held an outside edit that is not in the node. The file as it was is kept as ${copy}.`,
      );
  }
  return result.signature;
}

function record(batch: Batch, { node, entry, file }: Writing, draft: Draft, signature: string): void {
  const { path, hash, source, links, extraHead } = draft;
  const { folder } = batch.writer;
  if (!source && (entry ? entry.source || entry.read : file) && folder.hadFolder(SOURCES))
    folder.remove(sourcePath(node.uuid));
  if (entry?.read && folder.hadFolder(NOTES)) folder.remove(notePath(entry.file));
  batch.written.push(path, ...(source ? [sourcePath(node.uuid)] : []));
  const state = {
    file: path,
    hash,
    signature,
    stamp: node.revision,
    stale: false,
    source: source !== undefined,
    extraHead,
  };
  batch.record(Object.assign(agreement(node, entry, versionMark(draft)), state), entry, links);
}

/** A source that cannot be read, as after a conflict in git, may hold the only copy of what was typed. */
function keepDamagedSource(batch: Batch, { uuid }: Node, path: string): void {
  const { writer } = batch;
  const damaged = isSourceDamaged(writer.folder, uuid) && observe(writer.folder, sourcePath(uuid));
  if (!damaged) return;
  const kept = writer.shelve(damaged, "kept", path);
  batch.tell(uuid, path, "kept-copy", `its typed source could not be read, and is kept as ${kept}.`);
}

function writeFile(batch: Batch, item: Writing, draft: Draft): void {
  const { writer, bulk } = batch;
  const finish = (signature?: string): void =>
    batch.attempt(item, () => record(batch, item, draft, signature ?? put(batch, item, draft)));
  if (item.entry ? !item.entry.source : item.file) keepDamagedSource(batch, item.node, draft.path);
  if (draft.source) writer.put(sourcePath(item.node.uuid), sidecarText(draft.source));
  if (bulk && !item.file) bulk.create(writer.folder, draft.path, draft.bytes, finish);
  else finish();
}

/** The file that each link of these nodes leads to. */
async function linkedFiles(
  { context, places }: Batch,
  items: Writing[],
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
    if ([...usual].every(([path, file]) => context.ledger.links.holds(entry.links ?? [], path, file)))
      return usual;
  }
  return places.filesAt(paths, names);
}

export async function writeFiles(batch: Batch, planned: Planned<"write">[]): Promise<void> {
  const { context, places } = batch;
  const items = planned.flatMap((item) => (item.node ? [{ ...item, node: item.node }] : []));
  if (items.length === 0) return;
  const names = await chooseNames(batch, items);
  for (const { node, entry } of items)
    places.moved(entry ? pathsOf(entry) : [], { alias: node.alias, file: names.get(node.uuid) ?? "" });
  const files = await linkedFiles(batch, items, names);
  for (const [index, item] of items.entries()) {
    if (index % 100 === 99) await breathe();
    const path = names.get(item.node.uuid);
    try {
      if (path !== undefined) writeFile(batch, item, draftOf(batch, item, path, files));
    } catch (error) {
      batch.fail(item, error);
    }
  }
  await batch.bulk?.finish();
  await context.ledger.readings.forgetFrom(items.flatMap(({ node, entry }) => (entry?.read ? node : [])));
}

/** Moves the file of a deleted node, and its typed source, to the archive's trash. */
export function retireFile(batch: Batch, item: Planned<"retire">): void {
  const { entry, file } = item;
  const { writer } = batch;
  if (!entry || !file) return;
  batch.attempt(item, () => {
    const shelved = writer.shelve(file, "trash");
    const source = observe(writer.folder, sourcePath(entry.uuid));
    if (source) writer.shelve(source, "trash", file.path);
    writer.folder.remove(notePath(entry.file));
    if (file.hash !== entry.hash || entry.keep) {
      batch.tell(
        entry.uuid,
        file.path,
        "kept-copy",
        `it held an outside edit when its node left the archive. It is kept as ${shelved}.`,
      );
    }
    batch.forget(entry);
  });
}
