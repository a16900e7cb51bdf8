import { setTimeout as sleep } from "node:timers/promises";
import {
  CounterEntity,
  type Database,
  fullTextCondition,
  NodeEntity,
  type NodeRow,
  type NodeSqlCondition,
  readCounter,
  replaceSearchRows,
} from "../database/index.ts";
import { visibleTextOfHtml } from "./plain-text.ts";

/** PostgreSQL's limit on one indexed text is 1 MB. */
const INDEXED_CHARACTERS = 200_000;
const BATCH = 200;

/** Words in lower case and without accents, alike for both databases. In scripts without spaces, each character is one. */
function searchWords(text: string): string[] {
  const spaced = text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .normalize("NFC")
    .toLowerCase()
    .replace(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/gu, " $& ");
  return spaced.match(/[\p{L}\p{N}\p{M}]{1,100}/gu) ?? [];
}

/** Matches the nodes in which every typed word is the start of some word. */
export function searchCondition(db: Database, typed: string): NodeSqlCondition {
  const phrases = typed.slice(0, 200).split(/\s+/).map(searchWords);
  const nonEmpty = phrases.filter((words) => words.length > 0);
  return fullTextCondition(db, nonEmpty);
}

function searchRow({ id, title, alias, description, terms, html }: NodeRow) {
  const text = [title, alias, description, ...Object.values(JSON.parse(terms)), visibleTextOfHtml(html)].join(
    " ",
  );
  return { rowid: id, words: searchWords(text.slice(0, INDEXED_CHARACTERS)).join(" ") };
}

/** Indexes one batch of changed nodes, and returns true if more may be left. Needs a transaction. */
async function indexNextBatch(db: Database): Promise<boolean> {
  const done = await readCounter(db, "searched");
  const pending = db.repository(NodeEntity).createQueryBuilder().where("changed > :done", { done });
  const next = await pending.clone().select("changed").orderBy("changed").limit(BATCH).getRawMany<NodeRow>();
  // Nodes saved together share a value of `changed`, so the batch takes all that have the last one.
  const upTo = next.at(-1)?.changed ?? (await readCounter(db, "change"));
  pending.select("id, title, alias, description, terms, html").andWhere("changed <= :upTo", { upTo });
  await replaceSearchRows(db, (await pending.getRawMany<NodeRow>()).map(searchRow));
  await db.repository(CounterEntity).update({ name: "searched" }, { value: upTo });
  return next.length > 0;
}

/**
 * Brings the search index up to date. Saves do not, which keeps them and bulk jobs quick: a server calls
 * this in the background, and before it searches. The pause between batches lets other writers in.
 */
export async function updateSearchIndex(db: Database, signal?: AbortSignal): Promise<void> {
  if ((await readCounter(db, "searched")) === (await readCounter(db, "change"))) return;
  while (!signal?.aborted && (await db.transaction(() => indexNextBatch(db)))) await sleep(3);
}
