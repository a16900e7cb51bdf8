import { nodeQueryFor } from "../../content/index.ts";
import {
  type Database,
  readCounter,
  selectChangedListingRows,
  selectPublishedListingRows,
} from "../../database/index.ts";
import { PublishedIndex } from "./published-index.ts";

const BATCH = 2000;

/** Fills a `PublishedIndex` from the database, and keeps it up to date with the saves of every process. */
export class PublishedIndexReader {
  readonly index: PublishedIndex;
  /** The change counter as of the last read. */
  version = 0;

  constructor(
    readonly db: Database,
    pageSize: number,
  ) {
    this.index = new PublishedIndex(pageSize);
  }

  async readAll(): Promise<void> {
    // Read first, so that a save made meanwhile is read again rather than missed.
    this.version = await readCounter(this.db, "change");
    for (let after: number | undefined = 0; after !== undefined; ) {
      const rows = await selectPublishedListingRows(this.db, after, BATCH);
      for (const row of rows) this.index.put(row);
      after = rows[BATCH - 1]?.id;
    }
  }

  /** Returns the ids of the nodes that changed, or undefined if everything should be read again. */
  async readChanges(): Promise<number[] | undefined> {
    const { db, index, version: since } = this;
    this.version = await readCounter(db, "change");
    if (this.version <= since) return this.version === since ? [] : undefined;
    const rows = await selectChangedListingRows(db, since, this.version, BATCH);
    if (rows.length === BATCH) return undefined;
    const ids: number[] = [];
    for (const row of rows) {
      const isPublic = row.trashed === 0 && row.status === "published";
      if (isPublic || index.nodes.has(row.id)) ids.push(row.id);
      if (isPublic) index.put(row);
      else index.remove(row.id);
    }
    // Each change should have a row. One that has none was overwritten by a later change, or was a purge.
    if (new Set(rows.map(({ changed }) => changed)).size === this.version - since) return ids;
    const published = nodeQueryFor(db, { status: "published" });
    const count = await published.getCount();
    // The count proves nothing if there was another save meanwhile: a new node could make up for a purged one.
    const isCurrent = (await readCounter(db, "change")) === this.version;
    if (isCurrent && count === index.nodes.size) return ids;
    const present = new Set((await published.select("id").getRawMany<{ id: number }>()).map(({ id }) => id));
    const gone = [...index.nodes.keys()].filter((id) => !present.has(id));
    for (const id of gone) index.remove(id);
    return [...ids, ...gone];
  }
}
