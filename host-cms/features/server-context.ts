import type { FastifyBaseLogger } from "fastify";
import type { Node } from "../../plugin/index.ts";
import type { LeaderTask } from "../database/index.ts";
import type { AlternateLink, PageResponse, PublicPages } from "../theme/index.ts";
import type { AssetFinder } from "./assets.ts";
import type { Site } from "./site.ts";

/** Answers a request in place of the theme, or returns undefined to pass it on. */
export type PageRequestHandler = (
  path: string,
  query: URLSearchParams,
  url: string,
) => Promise<PageResponse | undefined>;

/** What the parts of a running server share. Features add to its lists before the server starts. */
export interface ServerContext {
  site: Site;
  pages: PublicPages;
  log: FastifyBaseLogger;
  /** Aborted when the server begins to shut down. */
  closing: AbortSignal;
  /** Background work for only one of a site's servers. Started in this order, before the server is ready. */
  leaderTasks: LeaderTask[];
  /** Tried in order. The first serves uploads. */
  assetSources: AssetFinder[];
  /** Tried in order before a page is rendered. The answer is cached until content or settings change. */
  pageSources: PageRequestHandler[];
  /** Increment this to empty the page cache, when a page source would now answer differently. */
  pageCacheVersion: number;
  /** Each gives links from a node's page to its other formats, such as a print version. */
  alternates: ((node: Node) => AlternateLink[])[];
}
