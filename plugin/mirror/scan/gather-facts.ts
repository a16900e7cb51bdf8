import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { errorMessage, type Node, OffprintError, type Status } from "../../core/index.ts";
import {
  canonicalPath,
  fileMatchesAlias,
  filePathForNode,
  type ParsedPage,
  sitePathOfNode,
} from "../../format/index.ts";
import { type FileState, readFileState, versionHash } from "../archive/file-state.ts";
import type { ConfinedFolder } from "../archive/folder.ts";
import type { GitIndex } from "../archive/git.ts";
import { hasTypedSource, readSnapshot } from "../archive/sidecars.ts";
import type { ChecksumStore } from "../checksums/store.ts";
import type { MirrorContext } from "../options.ts";
import type { NewFile, SyncFacts } from "../sync-facts.ts";
import { createUnfilteredHtmlOf } from "../typed-body.ts";
import { describeEditedFile } from "./edited-file.ts";
import { describeNewFile } from "./new-file.ts";
import { isTypedSourceOf } from "./page-content.ts";
import type { NodeFilePair } from "./pair.ts";
import { type ParserName, parsePageFile } from "./parse-file.ts";
import { peekDeclaredIdentity } from "./peek-identity.ts";
import { type FileLinkContext, toHtmlWithSitePaths } from "./site-links.ts";
import { readCheckedSource } from "./typed-source-check.ts";

interface GatherOptions {
  context: MirrorContext;
  folder: ConfinedFolder;
  git: GitIndex;
  checksums: ChecksumStore;
  parser: ParserName;
  /** True if the pairs come from a full scan. Otherwise nothing is known about moves and copies. */
  afterScan: boolean;
  /** The host has just deleted these nodes, so their absence from the database needs no full scan. */
  afterDeletion: boolean;
  /** Nodes whose path in the ledger now holds another node's file. */
  displaced: Set<string>;
}

/** Returns true if a node's second file is not a copy, but was left behind when the node's alias changed. */
function isAtFormerPath(page: ParsedPage, file: FileState, { node, entry }: SyncFacts): boolean {
  if (!node) return false;
  const isAt = (alias: string | null): boolean => fileMatchesAlias(file.path, { id: node.id, alias });
  const alias = page.alias ? canonicalPath(page.alias) : null;
  const wasOnce = alias === null ? page.id === node.id : node.formerAliases.includes(alias);
  // An editor that opened the file before the change has saved it again.
  if (wasOnce && alias !== node.alias && isAt(alias)) return true;
  if (!entry) return false;
  // Offprint moved the file, and was cut off before it recorded the move.
  if (entry.alias !== node.alias && isAt(node.alias)) return true;
  // An earlier version of the file is back at one of the node's former paths.
  const version = versionHash(file);
  const isLive = version === entry.versions.at(-1) && entry.revision === node.revision;
  return !isLive && entry.versions.includes(version) && [...node.formerAliases, null].some(isAt);
}

function linkContextFor({ context, folder }: GatherOptions, node: Node | undefined): FileLinkContext {
  return {
    node,
    exists: (file) => folder.has(file),
    async pathsOf(files) {
      // Most file names spell their alias. Looking up only the others saves a restore one query for each file.
      const toLookUp = node ? files : files.filter((file) => /^node\/|~[0-9a-f]{8}[./]/.test(file));
      const entries = await context.ledger.entries.byFiles(toLookUp);
      return new Map([...entries].map(([file, entry]) => [file, sitePathOfNode(entry)]));
    },
  };
}

async function readChange(
  options: GatherOptions,
  facts: SyncFacts & { file: FileState },
  pair: NodeFilePair,
  original: SyncFacts,
): Promise<SyncFacts> {
  const { context, folder, parser, git } = options;
  const { file } = facts;
  try {
    const timeZone = context.host.scheduleTimeZone?.();
    const { page, extracted } = await parsePageFile(file, facts.entry, parser, context.options, timeZone);
    const atFormerPath = isAtFormerPath(page, file, original);
    const { node, entry } = atFormerPath ? original : facts;
    const siteHtml = await toHtmlWithSitePaths(page, file.path, linkContextFor(options, node));
    const sourceUuid = page.uuid ?? node?.uuid;
    const source = sourceUuid ? await readCheckedSource(folder, options.checksums, sourceUuid) : undefined;
    const contents = { page, extracted, file, siteHtml, source };
    if (node) {
      const change = await describeEditedFile(context, { ...contents, node, entry, atFormerPath, git });
      return { node, entry, file, change };
    }
    const uuid = pair.original ? undefined : (pair.uuid ?? page.uuid);
    const snapshot = readSnapshot(folder, file.path);
    const isDamaged = !source && uuid !== undefined && hasTypedSource(folder, uuid);
    const isEditedMarkdown =
      source?.format === "markdown" && source.body.includes("<") && !isTypedSourceOf(source, page);
    const unfilteredOf = isEditedMarkdown ? await createUnfilteredHtmlOf([source]) : undefined;
    return {
      ...facts,
      change: describeNewFile({
        ...contents,
        uuid,
        snapshot,
        unfilteredOf,
        timeZone,
        isSourceDamaged: isDamaged,
      }),
    };
  } catch (error) {
    if (!(error instanceof OffprintError)) throw error;
    return { ...facts, change: { kind: "unreadable", message: error.message } };
  }
}

/** Returns true if a node's file may have been moved, copied or swapped, which only a full scan can tell. */
function needsFullScan({ node, entry, file }: SyncFacts, { afterDeletion }: GatherOptions): boolean {
  if (!entry) return file !== undefined;
  if (!file || (!node && !afterDeletion)) return true;
  const claimed = file.hash === entry.hash || !file.bytes ? undefined : peekDeclaredIdentity(file.bytes).uuid;
  return ![undefined, entry.uuid, entry.declaredUuid].includes(claimed);
}

async function findAliasOwners({ host }: MirrorContext, items: SyncFacts[]): Promise<void> {
  const requested = items.flatMap(({ node, change }) => {
    if (!change || change.kind === "unreadable") return [];
    const { alias } = change.kind === "edited" ? change.content : change.input;
    return alias !== null && (alias !== node?.alias || node.trashed) ? [{ alias, node, change }] : [];
  });
  const owners = await host.locate(requested.map(({ alias }) => alias));
  for (const { alias, node, change } of requested) {
    const owner = owners.get(alias);
    if (owner?.alias === alias && owner.uuid !== node?.uuid) change.aliasOwner = owner;
  }
}

/** Sets each copy's `original`. `nodes` holds the originals as stored, and `items` what their own files say. */
function findOriginals(copies: NewFile[], nodes: Map<string, Node>, items: SyncFacts[]): void {
  if (copies.length === 0) return;
  const statuses = new Map<string, Status>();
  for (const { node, change } of items) {
    if (change?.kind === "edited" && node) statuses.set(node.uuid, change.content.status);
    if (change?.kind === "new") statuses.set(change.input.uuid, change.input.status ?? "published");
  }
  for (const copy of copies) {
    const { copyOf } = copy;
    copy.original = copyOf ? { node: nodes.get(copyOf), statusInFile: statuses.get(copyOf) } : {};
  }
}

/**
 * Reads each pair's node, ledger entry and file afresh. Needs a transaction. A pair is left out if it has changed
 * since the scan, or if it needs a full scan.
 */
export async function gatherSyncFacts(options: GatherOptions, pairs: NodeFilePair[]): Promise<SyncFacts[]> {
  const { context, folder, afterScan, displaced } = options;
  const { host, ledger } = context;
  const uuids = pairs.flatMap(({ uuid, original }) => uuid ?? original ?? []);
  const loading = host.load(uuids);
  // SQLite queries overlap well, as most of their time goes on thread hand-over. PostgreSQL takes one at a time.
  if (host.sql.dialect !== "sqlite") await loading;
  const [loaded, entries] = await Promise.all([loading, ledger.entries.byUuids(uuids)]);
  const nodes = new Map(loaded.map((node) => [node.uuid, node]));
  const owners = await ledger.entries.byFiles(
    pairs.flatMap(({ file, tracked }) => (file && file !== tracked ? file : [])),
  );
  const storedFacts = (uuid = ""): SyncFacts => ({ node: nodes.get(uuid), entry: entries.get(uuid) });
  const expectedPath = ({ node, entry }: SyncFacts): string | undefined => {
    if (entry) return displaced.has(entry.uuid) ? undefined : entry.file;
    return node && !afterScan ? filePathForNode(node) : undefined;
  };

  const gather = async (pair: NodeFilePair): Promise<SyncFacts | undefined> => {
    const { node, entry } = storedFacts(pair.uuid);
    const owner = owners.get(pair.file ?? "");
    if (afterScan && (entry?.file !== pair.tracked || (owner && !displaced.has(owner.uuid))))
      return undefined;
    const path = pair.file ?? expectedPath({ node, entry });
    let file: FileState | undefined;
    try {
      // Failing to open a file costs far more than finding that it is not there.
      if (path !== undefined && (!afterScan || pair.file || folder.stat(path)))
        file = readFileState(folder, path);
    } catch (error) {
      if (!entry && !pair.file) return { node }; // The writer will choose another name, or say why it cannot.
      return { node, entry, change: { kind: "unreadable", message: errorMessage(error), blocked: path } };
    }
    if (afterScan ? file?.path !== pair.file : needsFullScan({ node, entry, file }, options))
      return undefined;
    if (!file || (node && file.hash === entry?.hash && file.path === entry.file))
      return { node, entry, file };
    // Any write would have changed the signature. Read as an edit, the damage would go into the node.
    if (node && file.signature !== null && file.signature === entry?.signature && file.path === entry.file) {
      const message = `it is damaged: its content has changed, but not its size or times. Run ${context.remedies.repair}.`;
      return { node, entry, file, change: { kind: "unreadable", message } };
    }
    return readChange(options, { node, entry, file }, pair, storedFacts(pair.original));
  };

  const items: SyncFacts[] = [];
  const copies: NewFile[] = [];
  for (const [index, pair] of pairs.entries()) {
    if (index % 100 === 99) await yieldToEventLoop();
    const facts = await gather(pair);
    if (facts) items.push(facts);
    if (pair.original && facts?.change?.kind === "new") copies.push(facts.change);
  }
  findOriginals(copies, nodes, items);
  await findAliasOwners(context, items);
  return items;
}
