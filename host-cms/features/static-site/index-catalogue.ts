import type { Node } from "../../../plugin/index.ts";
import { SUMMARY_SOURCE_LENGTH, type Teaser, teaserImage, teaserSummary } from "../../content/index.ts";
import { type Database, type NodeTeaserRow, selectPublishedTeaserRows } from "../../database/index.ts";
import type { PublicCatalogue, PublicNodeFilter } from "../../theme/index.ts";
import type { IndexedNode } from "./paged-list.ts";
import type { PublishedIndex } from "./published-index.ts";

/** Caches what lists show of a node, so that it is read once for all the lists that it is in. */
export function cacheTeaser(
  item: IndexedNode,
  row: Omit<NodeTeaserRow, "fields"> & Pick<Node, "fields">,
): void {
  const { title, author, language, description, fields, guessed } = row;
  const html = row.html.slice(0, SUMMARY_SOURCE_LENGTH);
  const summary = teaserSummary(description, html);
  const { image } = teaserImage({ id: item.id, alias: item.alias, html, fields });
  // No text holds NUL or U+0001. The ellipsis is replaced because V8 would then store two bytes a character.
  const parts = [title, author, language, summary.replaceAll("…", "\x01"), guessed || ""];
  if (image) parts.push(JSON.stringify(image));
  item.teaser = Buffer.from(parts.join("\0")).toString();
}

function teaserOf({ id, alias, created, modified, teaser }: IndexedNode): Teaser[] {
  if (teaser === undefined) return [];
  const [title = "", author = "", language = "", packed = "", guessed, image] = teaser.split("\0");
  const summary = packed.replaceAll("\x01", "…");
  return [
    {
      id,
      alias,
      created,
      modified,
      title,
      author,
      language,
      summary,
      ...(image && { image: JSON.parse(image) }),
      ...(guessed && { isDateGuessed: true }),
    },
  ];
}

/** A catalogue that answers list queries from the index. The database would need a COUNT and an OFFSET for each page. */
export function catalogueFromIndex(
  index: PublishedIndex,
  fallback: PublicCatalogue,
  db: Database,
): PublicCatalogue {
  const matching = ({ term, folder }: PublicNodeFilter): IndexedNode[] => {
    if (term) return index.terms.get(term.vocabulary)?.get(term.name)?.items ?? [];
    return (folder === undefined ? index.newest : index.folders.get(folder))?.items ?? [];
  };
  return {
    ...fallback,
    find: async (path) => (index.nodeAt(path) || index.movedFrom(path) ? fallback.find(path) : undefined),
    count: async (filter) => (filter.words === undefined ? matching(filter).length : fallback.count(filter)),
    async list(filter, offset, limit) {
      if (filter.words !== undefined) return fallback.list(filter, offset, limit);
      const items = matching(filter).slice(offset, offset + limit);
      const unread = new Map(items.flatMap((item) => (item.teaser === undefined ? [[item.id, item]] : [])));
      if (unread.size > 0) {
        // A node may have been unpublished since the index was read.
        const rows = await selectPublishedTeaserRows(db, [...unread.keys()], SUMMARY_SOURCE_LENGTH);
        for (const row of rows)
          cacheTeaser(unread.get(row.id) as IndexedNode, { ...row, fields: JSON.parse(row.fields) });
      }
      return items.flatMap(teaserOf);
    },
    terms: async (vocabulary) => (vocabulary === undefined ? fallback.terms() : index.termsOf(vocabulary)),
    sitemapEntries: async (offset, limit) => index.sitemap.items.slice(offset, offset + limit),
  };
}
