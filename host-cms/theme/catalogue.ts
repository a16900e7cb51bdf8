import type { Node } from "../../plugin/index.ts";
import type { NodeFilter, Teaser } from "../content/index.ts";
import type { TermCount } from "../database/index.ts";

export type PublicNodeFilter = Pick<NodeFilter, "term" | "folder" | "words">;
export type SitemapEntry = Pick<Node, "id" | "alias" | "modified">;

/** Read access to what visitors may see, from the database or from the archive alone. It never returns a draft. */
export interface PublicCatalogue {
  readonly canSearch: boolean;
  /** The published node that a site path leads to, perhaps by a former alias. */
  find(path: string): Promise<Node | undefined>;
  count(filter: PublicNodeFilter): Promise<number>;
  /** Newest first, or by alias for a folder. */
  list(filter: PublicNodeFilter, offset: number, limit: number): Promise<Teaser[]>;
  /** The terms in use, of one vocabulary or of all. */
  terms(vocabulary?: string): Promise<TermCount[]>;
  /** What the sitemap needs of each page, in order of id. */
  sitemapEntries(offset: number, limit: number): Promise<SitemapEntry[]>;
  /** The first top-level folders that hold pages, by name. */
  folders(limit: number): Promise<string[]>;
  /** The aliases of the oldest top-level pages, by id. */
  topPages(limit: number): Promise<string[]>;
  /** The published node that each path leads to, or null where a draft is. Other paths are left out. */
  pagesAt(paths: string[]): Promise<Map<string, Pick<Node, "id" | "alias"> | null>>;
  /** Those of the paths that led to a node which is now in the trash. Absent if the catalogue cannot tell. */
  deletedAt?(paths: string[]): Promise<string[]>;
  /** Whether a term, a folder or a vocabulary has a list at this path. */
  hasListAt(path: string): Promise<boolean>;
  /** The title of the published node that has each of these aliases. */
  titles(aliases: string[]): Promise<Map<string, string>>;
}
