import { setTimeout as sleep } from "node:timers/promises";
import { insertRows } from "../../plugin/core/index.ts";
import type { Sql } from "../../plugin/index.ts";
import { readCounter } from "./node-writer.ts";
import { plainText } from "./plain-text.ts";

/** PostgreSQL's limit on one indexed text is 1 MB. */
const INDEXED_CHARACTERS = 200_000;
const BATCH = 200;

/** Words, split alike for both databases. Scripts without spaces are indexed character by character. */
function wordsOf(text: string): string[] {
  const folded = text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .normalize("NFC")
    .toLowerCase();
  return (
    folded
      .replace(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/gu, " $& ")
      .match(/[\p{L}\p{N}\p{M}]{1,100}/gu) ?? []
  );
}

/** A condition on `nodes` that holds where every word that was typed starts some word of the node. */
export function matching(sql: Sql, typed: string): [string, ...string[]] {
  const phrases = typed
    .slice(0, 200)
    .split(/\s+/)
    .map(wordsOf)
    .filter((words) => words.length > 0);
  if (phrases.length === 0) return ["1 = 0"];
  if (sql.dialect === "sqlite") {
    return [
      "id IN (SELECT rowid FROM search WHERE search MATCH ?)",
      phrases.map((words) => `"${words.join(" ")}"*`).join(" "),
    ];
  }
  const query = phrases.map((words) => `${words.join(" <-> ")}:*`).join(" & ");
  return ["id IN (SELECT rowid FROM search WHERE words @@ to_tsquery('simple', ?))", query];
}

interface Row {
  id: number;
  title: string;
  alias: string | null;
  description: string;
  terms: string;
  html: string;
}

async function index(sql: Sql, rows: Row[]): Promise<void> {
  await sql.query("DELETE FROM search WHERE rowid IN (?)", [rows.map(({ id }) => id)]);
  const texts = rows.map(({ id, title, alias, description, terms, html }) => {
    const text = [title, alias, description, ...Object.values(JSON.parse(terms)), plainText(html)].join(" ");
    return { rowid: id, words: wordsOf(text.slice(0, INDEXED_CHARACTERS)).join(" ") };
  });
  if (sql.dialect === "sqlite") return insertRows(sql, "search", texts);
  for (const { rowid, words } of texts)
    await sql.query("INSERT INTO search VALUES (?, to_tsvector('simple', ?))", [rowid, words]);
}

/** Indexes one batch of changes, and says whether more may be left. */
function indexSome(sql: Sql): Promise<boolean> {
  return sql.transaction(async () => {
    const done = await readCounter(sql, "searched");
    const next = await sql.query<{ changed: number }>(
      "SELECT changed FROM nodes WHERE changed > ? ORDER BY changed LIMIT ?",
      [done, BATCH],
    );
    const upTo = next.at(-1)?.changed ?? (await readCounter(sql, "change"));
    const select =
      "SELECT id, title, alias, description, terms, html FROM nodes WHERE changed > ? AND changed <= ?";
    await index(sql, await sql.query<Row>(select, [done, upTo]));
    await sql.query("UPDATE counters SET value = ? WHERE name = 'searched'", [upTo]);
    return next.length > 0;
  });
}

/**
 * Brings the search index up to date. Saves do not, which keeps them and bulk jobs quick: a server calls
 * this in the background, and before it searches.
 */
export async function updateSearch(sql: Sql, signal?: AbortSignal): Promise<void> {
  if ((await readCounter(sql, "searched")) === (await readCounter(sql, "change"))) return;
  while (!signal?.aborted && (await indexSome(sql))) await sleep(3);
}
