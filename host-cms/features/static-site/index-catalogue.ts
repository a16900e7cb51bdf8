import type { Node, Sql } from "../../../plugin/index.ts";
import { OPENING_LENGTH, summaryOf, type Teaser } from "../../content/index.ts";
import type { Catalogue, PublicFilter } from "../../theme/index.ts";
import type { Item } from "./shelf.ts";
import type { SiteIndex } from "./site-index.ts";

export const PUBLIC = "trashed = 0 AND status = 'published'";
/** With ids to go by, this keeps SQLite from walking the index of all published nodes. */
export const PUBLIC_AMONG = "trashed + 0 = 0 AND status = 'published' AND id IN (?)";

type Opening = Pick<Node, "id" | "title" | "author" | "language" | "description" | "html">;

/** A node is in several lists, and is read for all of them once. */
export function keepTeaser(item: Item, { title, author, language, description, html }: Opening): void {
  const summary = summaryOf(description, html.slice(0, OPENING_LENGTH));
  // No text holds NUL or U+0001. One ellipsis would make the whole string take two bytes a character.
  item.teaser = Buffer.from([title, author, language, summary.replaceAll("…", "\x01")].join("\0")).toString();
}

function teaserOf({ id, alias, created, modified, teaser }: Item): Teaser[] {
  if (teaser === undefined) return [];
  const [title = "", author = "", language = "", summary = ""] = teaser.split("\0");
  return [
    { id, alias, created, modified, title, author, language, summary: summary.replaceAll("\x01", "…") },
  ];
}

/** Answers for lists from the index, where the database would count and skip its way to each page. */
export function indexCatalogue(index: SiteIndex, database: Catalogue, sql: Sql): Catalogue {
  const matching = ({ term, folder }: PublicFilter): Item[] => {
    if (term) return index.terms.get(term.vocabulary)?.get(term.name)?.items ?? [];
    return (folder === undefined ? index.newest : index.folders.get(folder))?.items ?? [];
  };
  return {
    ...database,
    find: async (path) => (index.itemAt(path) || index.movedFrom(path) ? database.find(path) : undefined),
    count: async (filter) => (filter.words === undefined ? matching(filter).length : database.count(filter)),
    async list(filter, offset, limit) {
      if (filter.words !== undefined) return database.list(filter, offset, limit);
      const items = matching(filter).slice(offset, offset + limit);
      const unread = new Map(items.flatMap((item) => (item.teaser === undefined ? [[item.id, item]] : [])));
      if (unread.size > 0) {
        // A node may have been unpublished since the index was read.
        const rows = await sql.query<Opening>(
          `SELECT id, title, author, language, description, substr(html, 1, ${OPENING_LENGTH}) AS html
           FROM nodes WHERE ${PUBLIC_AMONG}`,
          [[...unread.keys()]],
        );
        for (const row of rows) keepTeaser(unread.get(row.id) as Item, row);
      }
      return items.flatMap(teaserOf);
    },
    terms: async (vocabulary) => (vocabulary === undefined ? database.terms() : index.termsOf(vocabulary)),
    addresses: async (offset, limit) => index.addresses.items.slice(offset, offset + limit),
  };
}
