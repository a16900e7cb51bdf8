/** The static build's bulk reads. `trashed + 0` makes SQLite go by id, and not through the index of all published nodes. */
import type { Database } from "../database.ts";
import type { NodeRow } from "../entities/index.ts";
import { GUESSED_DATE } from "./node-reader.ts";

const PUBLISHED = "trashed + 0 = 0 AND status = 'published'";
const LISTING_COLUMNS = "id, alias, created, modified, changed, terms, former_aliases";

/** What decides where a node is listed. */
export type NodeIndexRow = Pick<
  NodeRow,
  "id" | "alias" | "created" | "modified" | "changed" | "terms" | "former_aliases"
>;

/** What a list shows of a node. `html` is only the start of the body. */
export type NodeTeaserRow = Pick<
  NodeRow,
  "id" | "title" | "author" | "language" | "description" | "html" | "fields"
> & {
  guessed: number;
};

export function selectPublishedListingRows(db: Database, afterId: number, limit: number) {
  const select = `SELECT ${LISTING_COLUMNS} FROM nodes WHERE id > ? AND ${PUBLISHED} ORDER BY id LIMIT ${limit}`;
  return db.query<NodeIndexRow>(select, [afterId]);
}

/** The nodes, published or not, that last changed after one value of the change counter and up to another. */
export function selectChangedListingRows(db: Database, after: number, upTo: number, limit: number) {
  return db.query<NodeIndexRow & Pick<NodeRow, "trashed" | "status">>(
    `SELECT ${LISTING_COLUMNS}, trashed, status FROM nodes WHERE changed > ? AND changed <= ? LIMIT ${limit}`,
    [after, upTo],
  );
}

export function selectPublishedTeaserRows(db: Database, ids: number[], htmlLength: number) {
  const columns = `id, title, author, language, description, fields, ${GUESSED_DATE}, substr(html, 1, ${htmlLength}) AS html`;
  return db.query<NodeTeaserRow>(`SELECT ${columns} FROM nodes WHERE ${PUBLISHED} AND id IN (?)`, [ids]);
}

export function selectPublishedNodeRows(db: Database, ids: number[]) {
  return db.query<NodeRow>(`SELECT * FROM nodes WHERE ${PUBLISHED} AND id IN (?)`, [ids]);
}
