import { insertRows, type SqlValue } from "../../../plugin/core/index.ts";
import type { Node, Sql } from "../../../plugin/index.ts";
import type { NodeSqlCondition } from "./search.ts";

export interface Term {
  vocabulary: string;
  name: string;
}

export interface TermCount extends Term {
  /** How many nodes have it. */
  count: number;
}

/** Returns the id of each row, by its key, after inserting the rows that the table lacks. */
async function findOrInsert<Row extends Record<string, SqlValue> & { name: string }>(
  sql: Sql,
  table: string,
  rows: Row[],
  keyOf: (row: Row) => string,
): Promise<Map<string, number>> {
  const names = [...new Set(rows.map(({ name }) => name))];
  const known = await sql.query<Row & { id: number }>(`SELECT * FROM ${table} WHERE name IN (?)`, [names]);
  const ids = new Map(known.map((row) => [keyOf(row), row.id]));
  const missing = new Map(rows.filter((row) => !ids.has(keyOf(row))).map((row) => [keyOf(row), row]));
  if (missing.size === 0) return ids;
  const [last] = await sql.query<{ id: number | null }>(`SELECT MAX(id) AS id FROM ${table}`);
  const added = [...missing.values()].map((row, index) => ({ id: (last?.id ?? 0) + 1 + index, ...row }));
  await insertRows(sql, table, added);
  for (const row of added) ids.set(keyOf(row), row.id);
  return ids;
}

/** Fills `node_terms` for nodes that have no rows there, creating terms and vocabularies as needed. */
export async function linkNodesToTerms(sql: Sql, nodes: Node[]): Promise<void> {
  const uses = nodes.flatMap(({ id, terms }) =>
    Object.entries(terms).flatMap(([vocabulary, names]) => names.map((name) => ({ id, vocabulary, name }))),
  );
  if (uses.length === 0) return;
  const vocabularies = uses.map(({ vocabulary }) => ({ name: vocabulary }));
  const vocabularyIds = await findOrInsert(sql, "vocabularies", vocabularies, ({ name }) => name);
  const terms = uses.map(({ vocabulary, name }) => ({
    vocabulary_id: vocabularyIds.get(vocabulary) ?? 0,
    name,
  }));
  const termIds = await findOrInsert(sql, "terms", terms, (term) => `${term.vocabulary_id} ${term.name}`);
  const links = uses.map(({ id, vocabulary, name }) => ({
    node_id: id,
    term_id: termIds.get(`${vocabularyIds.get(vocabulary)} ${name}`) ?? 0,
  }));
  await insertRows(sql, "node_terms", links);
}

/** Matches the nodes that have a term. `key` keeps the parameters of several such conditions apart. */
export function termCondition({ vocabulary, name }: Term, key: number): NodeSqlCondition {
  const where = `nodes.id IN (SELECT node_id FROM node_terms WHERE term_id = (SELECT t.id FROM terms t
    JOIN vocabularies v ON v.id = t.vocabulary_id WHERE v.name = :vocabulary${key} AND t.name = :term${key}))`;
  return [where, { [`vocabulary${key}`]: vocabulary, [`term${key}`]: name }];
}

/** The terms of published nodes, in one vocabulary or all, sorted. `CROSS JOIN` fixes SQLite's join order. */
export async function publishedTerms(sql: Sql, vocabulary?: string): Promise<TermCount[]> {
  const rows = await sql.query<TermCount>(
    `SELECT v.name AS vocabulary, t.name, COUNT(*) AS count
     FROM vocabularies v CROSS JOIN terms t CROSS JOIN node_terms nt
     WHERE t.vocabulary_id = v.id AND nt.term_id = t.id ${vocabulary === undefined ? "" : "AND v.name = ?"}
     AND nt.node_id + 0 IN (SELECT id FROM nodes WHERE trashed = 0 AND status = 'published')
     GROUP BY v.name, t.name ORDER BY v.name, t.name`,
    vocabulary === undefined ? [] : [vocabulary],
  );
  return rows.map((row) => ({ ...row, count: Number(row.count) }));
}
