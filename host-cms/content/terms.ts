import { insertRows } from "../../plugin/core/index.ts";
import type { Node, Sql } from "../../plugin/index.ts";

export interface TermCount {
  vocabulary: string;
  name: string;
  /** Nodes that carry it. */
  count: number;
}

async function highestId(sql: Sql, table: string): Promise<number> {
  const [row] = await sql.query<{ id: number | null }>(`SELECT MAX(id) AS id FROM ${table}`);
  return row?.id ?? 0;
}

async function vocabularyIds(sql: Sql, names: string[]): Promise<Map<string, number>> {
  const rows = await sql.query<{ id: number; name: string }>(
    "SELECT id, name FROM vocabularies WHERE name IN (?)",
    [names],
  );
  const known = new Set(rows.map(({ name }) => name));
  const unknown = names.filter((name) => !known.has(name));
  const first = unknown.length > 0 ? (await highestId(sql, "vocabularies")) + 1 : 0;
  const added = unknown.map((name, index) => ({ id: first + index, name }));
  await insertRows(sql, "vocabularies", added);
  return new Map([...rows, ...added].map(({ id, name }) => [name, id]));
}

/** Links nodes that have no links yet to their terms, creating terms and vocabularies as needed. */
export async function indexTerms(sql: Sql, nodes: Node[]): Promise<void> {
  const uses = nodes.flatMap(({ id, terms }) =>
    Object.entries(terms).flatMap(([vocabulary, names]) => names.map((name) => ({ id, vocabulary, name }))),
  );
  if (uses.length === 0) return;
  const vocabularies = await vocabularyIds(sql, [...new Set(uses.map(({ vocabulary }) => vocabulary))]);
  type Row = { id: number; vocabulary_id: number; name: string };
  const known = await sql.query<Row>("SELECT * FROM terms WHERE name IN (?)", [
    [...new Set(uses.map(({ name }) => name))],
  ]);
  const ids = new Map(known.map((row) => [`${row.vocabulary_id} ${row.name}`, row.id]));
  const first = (await highestId(sql, "terms")) + 1;
  const added: Row[] = [];
  const links = uses.map(({ id, vocabulary, name }) => {
    const term: Row = { id: first + added.length, vocabulary_id: vocabularies.get(vocabulary) ?? 0, name };
    const key = `${term.vocabulary_id} ${name}`;
    if (!ids.has(key)) {
      ids.set(key, term.id);
      added.push(term);
    }
    return { node_id: id, term_id: ids.get(key) ?? term.id };
  });
  await insertRows(sql, "terms", added);
  await insertRows(sql, "node_terms", links);
}

/** The terms in use outside the trash, by vocabulary and name. Terms of drafts alone need `drafts`. */
export async function termsInUse(
  sql: Sql,
  { drafts = false, vocabulary }: { drafts?: boolean; vocabulary?: string } = {},
): Promise<TermCount[]> {
  const rows = await sql.query<TermCount>(
    `SELECT v.name AS vocabulary, t.name, COUNT(*) AS count
     FROM vocabularies v CROSS JOIN terms t CROSS JOIN node_terms nt
     WHERE t.vocabulary_id = v.id AND nt.term_id = t.id ${vocabulary === undefined ? "" : "AND v.name = ?"}
     AND nt.node_id + 0 IN (SELECT id FROM nodes WHERE trashed = 0 ${drafts ? "" : "AND status = 'published'"})
     GROUP BY v.name, t.name ORDER BY v.name, t.name`,
    vocabulary === undefined ? [] : [vocabulary],
  );
  return rows.map((row) => ({ ...row, count: Number(row.count) }));
}
