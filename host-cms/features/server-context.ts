import type { FastifyBaseLogger } from "fastify";
import type { Node } from "../../plugin/index.ts";
import type { LeaderTask } from "../database/index.ts";
import type { Alternate, Pages, Reply } from "../theme/index.ts";
import type { Site } from "./site.ts";

/** A file on disk to send as it is, or the site path that has taken the place of this one. */
export type Asset = { file: string } | { location: string };

/** Answers for a site path that no page has. `path` is decoded once, with no slash at its start. */
export type AssetSource = (path: string) => Promise<Asset | undefined> | Asset | undefined;

/** What the parts of the server share. They add to the lists while the server is being put together. */
export interface Web {
  site: Site;
  pages: Pages;
  log: FastifyBaseLogger;
  /** Aborted when the server begins to shut down. */
  closing: AbortSignal;
  /** Work for the one process that leads, started in this order before the server is ready. */
  duties: LeaderTask[];
  /** Asked in turn for files. The first serves uploads. */
  assetSources: AssetSource[];
  /** Asked in turn before a page is rendered. The answer is cached until content or settings change. */
  pageSources: ((path: string, query: URLSearchParams, url: string) => Promise<Reply | undefined>)[];
  /** Raise this to drop the cached pages, when a page source would answer differently now. */
  epoch: number;
  /** The other renderings that a node's page links to. */
  alternates: ((node: Node) => Alternate[])[];
}
