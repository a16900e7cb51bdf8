import type { Node } from "../core/index.ts";

/** One address that the host answers, and that the build should hold. */
export interface StaticRoute {
  /** As written in a link, from the root of the site: `/`, `/about/team`, `/caf%C3%A9`. */
  url: string;
  /** Changes whenever the response may have. */
  version: string;
  /** The media type, without parameters. Default: `text/html`. */
  type?: string;
  /** Makes this a redirect to another route. The host is not asked to render it. */
  redirect?: string;
  /** When several routes want one file name, the lowest rank gets it. Default: 0. */
  rank?: number;
}

/** The route whose response is the site's "not found" page. */
export const NOT_FOUND_URL = "/404.html";

export interface RenderedPage {
  /** Anything but 200 is never written, except 404 for `NOT_FOUND_URL`. */
  status: number;
  type: string;
  /** Links within the site are site paths. */
  body: string | Uint8Array;
  /** The encoding to write a text body in. Default: UTF-8. */
  encoding?: string;
}

export interface RouteChanges {
  /** New routes, and those whose version may have changed. */
  routes: StaticRoute[];
  gone: string[];
  /** The ids of the nodes that were saved or removed. */
  nodes: number[];
}

/** Every condition given must hold. */
export interface NodeQuery {
  ids?: number[];
  type?: string;
  author?: string;
  language?: string;
  /** A term for each vocabulary: `{ tags: "news" }`. */
  terms?: Record<string, string>;
  /** A folder that the alias lies in: `news`. */
  under?: string;
  /** Created on or after this date. */
  from?: string;
  /** Created before this date. */
  before?: string;
  limit?: number;
}

/** A file to build unchanged at a decoded site path, although no page may link to it there. */
export interface OldFile {
  path: string;
  file: string;
}

/** The nodes that pages may show, as of the last `routes` or `changes`. */
interface PublishedNodes {
  /** In rising order. */
  ids: Iterable<number>;
  /** Those that every page shows. */
  menu: number[];
  /** Rises with each change to a node. */
  version: number;
}

/** All that the build needs from a CMS. Nothing private may come through it. */
export interface SiteSource {
  /** Every route, in batches. */
  routes(): AsyncIterable<StaticRoute[]>;
  /** What has changed since the last call of this or `routes`. Return undefined to have all routes read again. */
  changes(): Promise<RouteChanges | undefined>;
  /** A visitor's response for each URL, in order. Page rules may ask for any URL, with a query. */
  render(urls: string[]): Promise<(RenderedPage | Error)[]>;
  /** The route that another address stands for, as `/node/12` does for `/about`. */
  canonical(url: string): string | undefined;
  /**
   * What is at a decoded site path that no route has, such as `files/logo.png`: a file, or a move.
   * An `untrusted` file is built so that neither a browser nor a web server runs it.
   */
  asset(path: string): Promise<{ file: string; untrusted?: boolean } | { location: string } | undefined>;
  /** Whether the asset at a decoded site path is public though no page links to it. An uploaded HTML page brings only those. */
  isPublicByItself?(path: string): Promise<boolean>;
  /** The decoded site paths that assets once had, each with its present URL. For the server rules. */
  movedAssets?(): [path: string, url: string][];
  /** The public files of imported sites, at the paths that they had. It is the same array for as long as nothing changes. */
  oldFiles?(): OldFile[];
  /** Whether a broken link in a page, or one with a fragment that leads nowhere, was so before the page was imported. */
  wasBroken?(link: string, page: string): boolean;
  /** The HTML that a page's text would give if it were saved today, where that may differ from what is stored. */
  htmlOnceSaved?(url: string): Promise<string | undefined>;
  /** Old addresses with a query, such as `index?p=440`, each with its present URL. For the server rules. */
  queryRedirects?(): [address: string, url: string][];
  /** The present URL of the page that a link with a query led to, as `/about` may be for `/?p=440`. */
  queryTarget?(url: string): string | undefined;
  /** Without this, a page that fails always keeps its old file, whatever that shows. */
  published?(): PublishedNodes | undefined;
  /** Which nodes a route may have shown since a version: only its current node, the menu's too, or any. */
  reachOf?(url: string, since: number): "own" | "menu" | "all";
  /** Published nodes, newest first, in batches. */
  nodes(query: NodeQuery): AsyncIterable<Node[]>;
}
