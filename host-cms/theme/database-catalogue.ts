import { isPublic } from "../../plugin/core/index.ts";
import type { Node } from "../../plugin/index.ts";
import {
  countNodes,
  listNodeIds,
  loadTeasers,
  nodeForVisitors,
  nodeQueryFor,
  updateSearchIndex,
} from "../content/index.ts";
import {
  type Database,
  databaseFaultOf,
  FormerAliasEntity,
  menuFolders,
  menuTitles,
  menuTopPages,
  type NodeReader,
  pathsOfTrashedNodes,
  publishedTerms,
} from "../database/index.ts";
import type { PublicCatalogue } from "./catalogue.ts";
import { isListPath } from "./menu.ts";

export function databaseCatalogue(db: Database, nodes: NodeReader): PublicCatalogue {
  /** A draft that takes over an alias leaves the redirect from it in place, until the draft is published. */
  const formerOwner = async (alias: string): Promise<Node | undefined> => {
    const redirects = await db.repository(FormerAliasEntity).findBy({ alias });
    return (await nodes.byIds(redirects.map(({ node_id }) => node_id))).findLast(isPublic);
  };
  const catalogue: PublicCatalogue = {
    canSearch: true,
    async find(path) {
      const head = (await nodes.locate([path])).get(path);
      const node = head && (await (isPublic(head) ? nodes.get(head.id) : formerOwner(path)));
      return node && isPublic(node) ? nodeForVisitors(node) : undefined;
    },
    async count(filter) {
      // If the database cannot be written, search the index as it is.
      if (filter.words !== undefined)
        await updateSearchIndex(db).catch((error) =>
          databaseFaultOf(error) ? undefined : Promise.reject(error),
        );
      return countNodes(db, { ...filter, status: "published" });
    },
    async list(filter, offset, limit) {
      const order = filter.folder === undefined ? "newest" : "alias";
      const ids = await listNodeIds(db, { ...filter, status: "published" }, { order, offset, limit });
      return loadTeasers(db, ids);
    },
    terms: (vocabulary) => publishedTerms(db, vocabulary),
    sitemapEntries(offset, limit) {
      const query = nodeQueryFor(db, { status: "published" }).select("id, alias, modified");
      return query.orderBy("id").limit(limit).offset(offset).getRawMany();
    },
    folders: (limit) => menuFolders(db, limit),
    topPages: (limit) => menuTopPages(db, limit),
    async pagesAt(paths) {
      const pages = new Map<string, Pick<Node, "id" | "alias"> | null>();
      for (const [path, head] of await nodes.locate(paths))
        pages.set(path, isPublic(head) ? head : ((await formerOwner(path)) ?? null));
      return pages;
    },
    deletedAt: (paths) => pathsOfTrashedNodes(db, paths),
    hasListAt: (path) => isListPath(catalogue, path),
    titles: (aliases) => menuTitles(db, aliases),
  };
  return catalogue;
}
