import type { SqlValue, Status } from "../../plugin/core/index.ts";
import type { Node, Sql } from "../../plugin/index.ts";
import { plainText } from "./plain-text.ts";
import { matching } from "./search.ts";

export interface Term {
  vocabulary: string;
  name: string;
}

export interface NodeFilter {
  /** Default: false, so the trash is left out. */
  trashed?: boolean;
  status?: Status;
  type?: string;
  term?: Term;
  /** Nodes whose alias is below this path. */
  folder?: string;
  /** Words to search for. Call `updateSearch` first. */
  words?: string;
  uuids?: string[];
  /** Further conditions on the `nodes` table. Even an empty list keeps SQLite off the index by date. */
  also?: Condition[];
}

/** Part of a WHERE clause, and its parameters. */
export type Condition = [string, ...(SqlValue | SqlValue[])[]];

/** A node as a list shows it. */
export type Teaser = Pick<Node, "id" | "alias" | "title" | "created" | "modified" | "author" | "language"> & {
  /** The description, or else the first words. */
  summary: string;
};

const ORDERS = {
  newest: "created DESC, id DESC",
  changed: "changed DESC, id DESC",
  id: "id",
  alias: "alias",
};

export interface Paging {
  order?: keyof typeof ORDERS;
  offset?: number;
  /** Start after this id. For `order: "id"`. */
  after?: number;
  limit: number;
}

const SUMMARY_LENGTH = 200;
/** How much of a body is looked at for its first words. */
export const OPENING_LENGTH = 1500;

export function summaryOf(description: string, opening: string): string {
  if (description) return description;
  // Most bodies have words enough at their very start. A cut tag or entity disturbs only the last few.
  const first = plainText(opening.slice(0, 2 * SUMMARY_LENGTH));
  const text = first.length > SUMMARY_LENGTH + 20 ? first : plainText(opening);
  if (text.length <= SUMMARY_LENGTH) return text;
  return `${text.slice(0, SUMMARY_LENGTH).replace(/\s\S{0,30}$|\p{Cs}$/u, "")}…`;
}

function where(sql: Sql, filter: NodeFilter): [string, (SqlValue | SqlValue[])[]] {
  const { trashed = false, status, type, term, folder, words, uuids } = filter;
  // Left to itself, SQLite would walk all nodes by date, though these name the few that matter.
  const unindexed = term || words !== undefined || uuids || filter.also ? " + 0" : "";
  const conditions: Condition[] = [[`trashed${unindexed} = ${Number(trashed)}`], ...(filter.also ?? [])];
  if (status) conditions.push([folder === undefined ? "status = ?" : "status || '' = ?", status]);
  if (type) conditions.push(["type = ?", type]);
  if (folder !== undefined) conditions.push(["alias > ? AND alias < ?", `${folder}/`, `${folder}0`]);
  if (uuids) conditions.push(["uuid IN (?)", uuids]);
  if (words !== undefined) conditions.push(matching(sql, words));
  if (term) {
    conditions.push([
      `id IN (SELECT node_id FROM node_terms WHERE term_id =
        (SELECT t.id FROM terms t JOIN vocabularies v ON v.id = t.vocabulary_id WHERE v.name = ? AND t.name = ?))`,
      term.vocabulary,
      term.name,
    ]);
  }
  return [conditions.map(([text]) => text).join(" AND "), conditions.flatMap(([, ...values]) => values)];
}

export async function countNodes(sql: Sql, filter: NodeFilter): Promise<number> {
  const [condition, values] = where(sql, filter);
  const [row] = await sql.query<{ total: number }>(
    `SELECT COUNT(*) AS total FROM nodes WHERE ${condition}`,
    values,
  );
  return Number(row?.total);
}

/** The ids of one page of a list, in order. */
export async function listIds(
  sql: Sql,
  filter: NodeFilter,
  { order = "newest", offset = 0, after, limit }: Paging,
): Promise<number[]> {
  const [condition, values] = where(sql, filter);
  const rows = await sql.query<{ id: number }>(
    `SELECT id FROM nodes WHERE ${condition} ${after ? "AND id > ?" : ""} ORDER BY ${ORDERS[order]} LIMIT ? OFFSET ?`,
    [...values, ...(after ? [after] : []), limit, offset],
  );
  return rows.map(({ id }) => id);
}

/** Teasers of these nodes, in the order given. */
export async function teasersOf(sql: Sql, ids: number[]): Promise<Teaser[]> {
  const rows = await sql.query<Omit<Teaser, "summary"> & { description: string; opening: string }>(
    `SELECT id, alias, title, created, modified, author, language, description,
     substr(html, 1, ${OPENING_LENGTH}) AS opening FROM nodes WHERE id IN (?)`,
    [ids],
  );
  const teasers = new Map(
    rows.map(({ description, opening, ...row }) => [
      row.id,
      { ...row, summary: summaryOf(description, opening) },
    ]),
  );
  return ids.flatMap((id) => teasers.get(id) ?? []);
}
