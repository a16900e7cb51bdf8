import type { Node, Sql } from "../../../plugin/index.ts";
import type { FileStatus } from "../../../plugin/mirror/index.ts";
import type { Condition, Term } from "../../content/index.ts";
import type { Site } from "../../features/index.ts";
import type { Settings } from "../../settings/index.ts";

export async function nodeTypes(sql: Sql): Promise<string[]> {
  const rows = await sql.query<{ type: string }>("SELECT DISTINCT type FROM nodes WHERE trashed + 0 = 0");
  return [...new Set(["page", ...rows.map(({ type }) => type)])].sort();
}

const IN_USE = "EXISTS (SELECT 1 FROM node_terms WHERE term_id = t.id)";
const TERMS = `SELECT v.name AS vocabulary, t.name FROM terms t JOIN vocabularies v ON v.id = t.vocabulary_id WHERE ${IN_USE}`;

export async function vocabularies(sql: Sql): Promise<string[]> {
  const rows = await sql.query<{ name: string }>(
    `SELECT name FROM vocabularies v WHERE EXISTS (SELECT 1 FROM terms t WHERE vocabulary_id = v.id AND ${IN_USE})`,
  );
  return rows.map(({ name }) => name);
}

export function someTerms(sql: Sql, limit: number): Promise<Term[]> {
  return sql.query(`${TERMS} ORDER BY v.name, t.name LIMIT ?`, [limit]);
}

/** Compared here, because SQLite knows the cases of ASCII letters only. */
export async function termsStarting(sql: Sql, vocabulary: string, start: string): Promise<string[]> {
  const [first = ""] = start;
  const terms = await sql.query<Term>(
    `${TERMS} AND v.name = ? ${first && "AND substr(t.name, 1, 1) IN (?)"} ORDER BY t.name`,
    [vocabulary, ...(first ? [[first.toLowerCase(), first.toUpperCase()]] : [])],
  );
  return terms.map(({ name }) => name).filter((name) => name.toLowerCase().startsWith(start.toLowerCase()));
}

export type Row = Omit<Node, "body" | "html" | "fields" | "formerAliases" | "description" | "format">;

/** Nodes without their bodies, in the order given. */
export async function rowsOf(sql: Sql, ids: number[]): Promise<Row[]> {
  const rows = await sql.query<Omit<Row, "terms" | "trashed"> & { terms: string; trashed: number }>(
    `SELECT id, uuid, alias, type, status, revision, managed_by AS "managedBy", trashed, created, modified, title,
     author, language, terms FROM nodes WHERE id IN (?)`,
    [ids],
  );
  return rows
    .map((row) => ({ ...row, terms: JSON.parse(row.terms), trashed: row.trashed === 1 }))
    .sort((one, other) => ids.indexOf(one.id) - ids.indexOf(other.id));
}

/** Holds for the nodes that the settings give a file. */
export function archivedCondition({ types, drafts }: Settings): Condition {
  const parts = ["COALESCE(managed_by, '') NOT LIKE 'legacy:%'", ...(drafts ? [] : ["status <> 'draft'"])];
  if (types?.length === 0) return ["1 = 0"];
  return types ? [[...parts, "type IN (?)"].join(" AND "), types] : [parts.join(" AND ")];
}

const CONFLICTS_AT_ONCE = 200;

/** A file that is not in sync. */
export interface Trouble extends FileStatus {
  file: string;
  uuid: string | null;
}

/** Every report and open conflict. */
export async function troubles({ offprint }: Pick<Site, "offprint">): Promise<Trouble[]> {
  if (!offprint) return [];
  const found: Trouble[] = await offprint.reports();
  for (let after: number | undefined = 0; after !== undefined; ) {
    const some = await offprint.conflicts({ after, limit: CONFLICTS_AT_ONCE });
    for (const { id, uuid, file } of some) found.push({ state: "conflict", conflictId: id, uuid, file });
    after = some[CONFLICTS_AT_ONCE - 1]?.id;
  }
  return found;
}

export function uuidsOf(found: Trouble[]): string[] {
  return [...new Set(found.flatMap(({ uuid }) => uuid ?? []))];
}

/** Holds for the nodes whose file is in this state. */
export async function stateConditions(site: Site, state: string): Promise<Condition[]> {
  const [archived, ...values] = archivedCondition(site.settings.current);
  if (state === "not-archived") return [[`NOT (${archived})`, ...values]];
  const found = await troubles(site);
  if (state !== "in-sync") return [["uuid IN (?)", uuidsOf(found.filter((one) => one.state === state))]];
  const others: Condition[] = uuidsOf(found).length > 0 ? [["NOT (uuid IN (?))", uuidsOf(found)]] : [];
  return [[archived, ...values], ...others];
}
