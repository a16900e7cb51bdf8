import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { messageOf, type Node, OffprintError } from "../../core/index.ts";
import { canonicalPath, fileFor, isHomeOf, type Page } from "../../format/index.ts";
import { type FileState, readFileState, versionHash } from "../archive/file-state.ts";
import type { ConfinedFolder } from "../archive/folder.ts";
import type { GitIndex } from "../archive/git.ts";
import { isSourceDamaged, readSnapshot, readTypedSource } from "../archive/sidecars.ts";
import type { LedgerEntry } from "../ledger/entries.ts";
import type { MirrorContext } from "../options.ts";
import type { NewFile, SyncFacts } from "../sync-facts.ts";
import { keepCopiesOfDraftsPrivate } from "./draft-copies.ts";
import { describeEditedFile } from "./edited-file.ts";
import { describeNewFile } from "./new-file.ts";
import type { NodeFilePair } from "./pair.ts";
import { type ParserName, parseFile } from "./parse-file.ts";
import { peekIdentity } from "./peek-identity.ts";
import { type LinkContext, toSiteHtml } from "./site-links.ts";

export interface GatherOptions {
  context: MirrorContext;
  folder: ConfinedFolder;
  git: GitIndex;
  parser: ParserName;
  /** False when the pairs are only nodes to check, so that nothing is known of moves and copies. */
  afterScan: boolean;
  /** Whether a tracked node may be absent from the database without a survey having counted it. */
  deleted: boolean;
  /** Nodes whose tracked path holds another node's file. */
  displaced: Set<string>;
}

/** True of a second file of a node that is no copy, but was left behind when the node's alias changed. */
function isAtFormerPath(page: Page, file: FileState, { node, entry }: SyncFacts): boolean {
  if (!node) return false;
  const isAt = (alias: string | null): boolean => isHomeOf(file.path, { id: node.id, alias });
  const alias = page.alias ? canonicalPath(page.alias) : null;
  const wasOnce = alias === null ? page.id === node.id : node.formerAliases.includes(alias);
  // Saved from an editor that had it open before the change.
  if (wasOnce && alias !== node.alias && isAt(alias)) return true;
  if (!entry) return false;
  // Left by a move that was cut off before the ledger heard of it.
  if (entry.alias !== node.alias && isAt(node.alias)) return true;
  const mark = versionHash(file);
  const isLive = mark === entry.versions.at(-1) && entry.revision === node.revision;
  return !isLive && entry.versions.includes(mark) && [...node.formerAliases, null].some(isAt);
}

function linkContextFor({ context, folder }: GatherOptions, node: Node | undefined): LinkContext {
  return {
    node,
    exists: (file) => folder.has(file),
    async pathsOf(files) {
      // Other names spell their alias, which spares a restore one query for each file.
      const toLookUp = node ? files : files.filter((file) => /^node\/|~[0-9a-f]{8}[./]/.test(file));
      const entries = await context.ledger.entries.byFiles(toLookUp);
      return new Map([...entries].map(([file, { id, alias }]) => [file, alias ?? `node/${id}`]));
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
    const { page, extracted } = await parseFile(file, facts.entry, parser, context.options);
    const atFormerPath = isAtFormerPath(page, file, original);
    const { node, entry } = atFormerPath ? original : facts;
    const site = await toSiteHtml(page, file.path, linkContextFor(options, node));
    const source = page.uuid
      ? readTypedSource(folder, page.uuid)
      : node && readTypedSource(folder, node.uuid);
    if (node)
      return {
        node,
        entry,
        file,
        change: await describeEditedFile(context, {
          page,
          extracted,
          node,
          entry,
          file,
          site,
          source,
          atFormerPath,
          git,
        }),
      };
    const uuid = pair.original ? undefined : (pair.uuid ?? page.uuid);
    const snapshot = readSnapshot(folder, file.path);
    const damaged = !source && uuid !== undefined && isSourceDamaged(folder, uuid);
    return {
      ...facts,
      change: describeNewFile({ page, extracted, file, site, uuid, source, damaged, snapshot }),
    };
  } catch (error) {
    if (!(error instanceof OffprintError)) throw error;
    return { ...facts, change: { kind: "unreadable", message: error.message } };
  }
}

/** Whether one look at a node's own file leaves a doubt that only a survey can settle. */
function needsFullScan({ node, entry, file }: SyncFacts, { deleted }: GatherOptions): boolean {
  if (!entry) return file !== undefined;
  if (!file || (!node && !deleted)) return true;
  const claimed = file.hash === entry.hash || !file.bytes ? undefined : peekIdentity(file.bytes).uuid;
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

/**
 * Gathers the facts of each pair afresh, under the lock. A pair that another process has overtaken, or
 * that needs a survey, is left out and sets `unsure`.
 */
export async function gatherFacts(
  options: GatherOptions,
  pairs: NodeFilePair[],
): Promise<{ items: SyncFacts[]; needsRescan: boolean }> {
  const { context, folder, afterScan, displaced } = options;
  const { host, ledger } = context;
  const uuids = pairs.flatMap(({ uuid, original }) => uuid ?? original ?? []);
  const loading = host.load(uuids);
  // A SQLite query spends longer between threads than at work, so two overlap well. PostgreSQL takes one at a time.
  if (host.sql.dialect !== "sqlite") await loading;
  const [loaded, entries] = await Promise.all([loading, ledger.entries.byUuids(uuids)]);
  const nodes = new Map(loaded.map((node) => [node.uuid, node]));
  const owners = await ledger.entries.byFiles(
    pairs.flatMap(({ file, tracked }) => (file && file !== tracked ? file : [])),
  );
  const storedFacts = (uuid = ""): { node?: Node; entry?: LedgerEntry } => ({
    node: nodes.get(uuid),
    entry: entries.get(uuid),
  });

  const gather = async (pair: NodeFilePair): Promise<SyncFacts | undefined> => {
    const { node, entry } = storedFacts(pair.uuid);
    const owner = owners.get(pair.file ?? "");
    if (afterScan && (entry?.file !== pair.tracked || (owner && !displaced.has(owner.uuid))))
      return undefined;
    const expected = entry
      ? displaced.has(entry.uuid)
        ? undefined
        : entry.file
      : afterScan
        ? undefined
        : node && fileFor(node);
    const path = pair.file ?? expected;
    let file: FileState | undefined;
    try {
      // Failing to open a file costs far more than finding that it is not there.
      file =
        path === undefined || (afterScan && !pair.file && !folder.stat(path))
          ? undefined
          : readFileState(folder, path);
    } catch (error) {
      if (!entry && !pair.file) return { node }; // The writer will choose another name, or say why it cannot.
      return { node, entry, change: { kind: "unreadable", message: messageOf(error), blocked: path } };
    }
    if (afterScan ? file?.path !== pair.file : needsFullScan({ node, entry, file }, options))
      return undefined;
    if (!file || (node && file.hash === entry?.hash && file.path === entry.file))
      return { node, entry, file };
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
  keepCopiesOfDraftsPrivate(copies, nodes, items);
  await findAliasOwners(context, items);
  return { items, needsRescan: items.length < pairs.length };
}
