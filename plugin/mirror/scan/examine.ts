import { setImmediate as breathe } from "node:timers/promises";
import { messageOf, type Node, OffprintError } from "../../core/index.ts";
import { canonicalPath, fileFor, isHomeOf, type Page } from "../../format/index.ts";
import type { Folder } from "../archive/folder.ts";
import type { GitIndex } from "../archive/git.ts";
import { type FileState, observe, versionMark } from "../archive/observe.ts";
import { isSourceDamaged, readNote, readSource } from "../archive/sidecars.ts";
import type { Arrival, Case } from "../case.ts";
import type { Entry } from "../ledger/entries.ts";
import type { Context } from "../options.ts";
import { arrivalOf } from "./arrival.ts";
import { keepCopiesOfDraftsPrivate } from "./draft-copies.ts";
import { editOf } from "./edit.ts";
import type { Pair } from "./pair.ts";
import { peek } from "./peek.ts";
import { type Parser, readFile } from "./read-page.ts";
import { type Surroundings, toSiteHtml } from "./site-links.ts";

export interface Examination {
  context: Context;
  folder: Folder;
  git: GitIndex;
  parser: Parser;
  /** False when the pairs are only nodes to check, so that nothing is known of moves and copies. */
  surveyed: boolean;
  /** Whether a tracked node may be absent from the database without a survey having counted it. */
  deleted: boolean;
  /** Nodes whose tracked path holds another node's file. */
  displaced: Set<string>;
}

/** True of a second file of a node that is no copy, but was left behind when the node's alias changed. */
function isStray(page: Page, file: FileState, { node, entry }: Case): boolean {
  if (!node) return false;
  const isAt = (alias: string | null): boolean => isHomeOf(file.path, { id: node.id, alias });
  const alias = page.alias ? canonicalPath(page.alias) : null;
  const wasOnce = alias === null ? page.id === node.id : node.formerAliases.includes(alias);
  // Saved from an editor that had it open before the change.
  if (wasOnce && alias !== node.alias && isAt(alias)) return true;
  if (!entry) return false;
  // Left by a move that was cut off before the ledger heard of it.
  if (entry.alias !== node.alias && isAt(node.alias)) return true;
  const mark = versionMark(file);
  const isLive = mark === entry.versions.at(-1) && entry.revision === node.revision;
  return !isLive && entry.versions.includes(mark) && [...node.formerAliases, null].some(isAt);
}

function surroundings({ context, folder }: Examination, node: Node | undefined): Surroundings {
  return {
    node,
    exists: (file) => folder.has(file),
    async pathsOf(files) {
      // Other names spell their alias, which spares a restore one query for each file.
      const obscure = node ? files : files.filter((file) => /^node\/|~[0-9a-f]{8}[./]/.test(file));
      const entries = await context.ledger.entries.byFiles(obscure);
      return new Map([...entries].map(([file, { id, alias }]) => [file, alias ?? `node/${id}`]));
    },
  };
}

async function read(
  examination: Examination,
  found: Case & { file: FileState },
  pair: Pair,
  original: Case,
): Promise<Case> {
  const { context, folder, parser, git } = examination;
  const { file } = found;
  try {
    const { page, extracted } = await readFile(file, found.entry, parser, context.options);
    const stray = isStray(page, file, original);
    const { node, entry } = stray ? original : found;
    const site = await toSiteHtml(page, file.path, surroundings(examination, node));
    const source = page.uuid ? readSource(folder, page.uuid) : node && readSource(folder, node.uuid);
    if (node)
      return {
        node,
        entry,
        file,
        reading: await editOf(context, { page, extracted, node, entry, file, site, source, stray, git }),
      };
    const uuid = pair.original ? undefined : (pair.uuid ?? page.uuid);
    const note = readNote(folder, file.path);
    const damaged = !source && uuid !== undefined && isSourceDamaged(folder, uuid);
    return { ...found, reading: arrivalOf({ page, extracted, file, site, uuid, source, damaged, note }) };
  } catch (error) {
    if (!(error instanceof OffprintError)) throw error;
    return { ...found, reading: { kind: "refusal", message: error.message } };
  }
}

/** Whether one look at a node's own file leaves a doubt that only a survey can settle. */
function needsSurvey({ node, entry, file }: Case, { deleted }: Examination): boolean {
  if (!entry) return file !== undefined;
  if (!file || (!node && !deleted)) return true;
  const claimed = file.hash === entry.hash || !file.bytes ? undefined : peek(file.bytes).uuid;
  return ![undefined, entry.uuid, entry.declaredUuid].includes(claimed);
}

async function findRivals({ host }: Context, cases: Case[]): Promise<void> {
  const wishes = cases.flatMap(({ node, reading }) => {
    if (!reading || reading.kind === "refusal") return [];
    const { alias } = reading.kind === "edit" ? reading.content : reading.input;
    return alias !== null && (alias !== node?.alias || node.trashed) ? [{ alias, node, reading }] : [];
  });
  const owners = await host.locate(wishes.map(({ alias }) => alias));
  for (const { alias, node, reading } of wishes) {
    const owner = owners.get(alias);
    if (owner?.alias === alias && owner.uuid !== node?.uuid) reading.rival = owner;
  }
}

/**
 * Gathers the facts of each pair afresh, under the lock. A pair that another process has overtaken, or
 * that needs a survey, is left out and sets `unsure`.
 */
export async function examine(
  examination: Examination,
  pairs: Pair[],
): Promise<{ cases: Case[]; unsure: boolean }> {
  const { context, folder, surveyed, displaced } = examination;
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
  const caseOf = (uuid = ""): { node?: Node; entry?: Entry } => ({
    node: nodes.get(uuid),
    entry: entries.get(uuid),
  });

  const look = async (pair: Pair): Promise<Case | undefined> => {
    const { node, entry } = caseOf(pair.uuid);
    const owner = owners.get(pair.file ?? "");
    if (surveyed && (entry?.file !== pair.tracked || (owner && !displaced.has(owner.uuid)))) return undefined;
    const expected = entry
      ? displaced.has(entry.uuid)
        ? undefined
        : entry.file
      : surveyed
        ? undefined
        : node && fileFor(node);
    const path = pair.file ?? expected;
    let file: FileState | undefined;
    try {
      // Failing to open a file costs far more than finding that it is not there.
      file =
        path === undefined || (surveyed && !pair.file && !folder.stat(path))
          ? undefined
          : observe(folder, path);
    } catch (error) {
      if (!entry && !pair.file) return { node }; // The writer will choose another name, or say why it cannot.
      return { node, entry, reading: { kind: "refusal", message: messageOf(error), blocked: path } };
    }
    if (surveyed ? file?.path !== pair.file : needsSurvey({ node, entry, file }, examination))
      return undefined;
    if (!file || (node && file.hash === entry?.hash && file.path === entry.file))
      return { node, entry, file };
    return read(examination, { node, entry, file }, pair, caseOf(pair.original));
  };

  const cases: Case[] = [];
  const copies: Arrival[] = [];
  for (const [index, pair] of pairs.entries()) {
    if (index % 100 === 99) await breathe();
    const found = await look(pair);
    if (found) cases.push(found);
    if (pair.original && found?.reading?.kind === "arrival") copies.push(found.reading);
  }
  keepCopiesOfDraftsPrivate(copies, nodes, cases);
  await findRivals(context, cases);
  return { cases, unsure: cases.length < pairs.length };
}
