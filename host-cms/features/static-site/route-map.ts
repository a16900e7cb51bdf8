import { hashOf } from "../../../plugin/core/index.ts";
import { nodeUrl, sitePathOfNode, urlOfPath } from "../../../plugin/format/index.ts";
import { queryAddressesFor } from "../../../plugin/import/index.ts";
import { NOT_FOUND_URL, type StaticRoute } from "../../../plugin/static-site/index.ts";
import type { ImportedAssetLog } from "../../content/index.ts";
import {
  MAX_FEED_ENTRIES,
  nameOfPathSegment,
  splitPageNumber,
  THEME_CSS_PATH,
  termAtPath,
  termPath,
  vocabularyPath,
} from "../../theme/index.ts";
import { type IndexedNode, indexedNodeVersion } from "./paged-list.ts";
import { sitePathOfUrl } from "./paths.ts";
import type { PublishedIndex } from "./published-index.ts";
import type { XslVariantRenderer } from "./renderings.ts";

/** The paths that every site has. */
export const BUILT_IN_SITE_PATHS = [
  "index",
  "page/1",
  "feed.xml",
  "sitemap.xml",
  "menu.json",
  THEME_CSS_PATH,
  NOT_FOUND_URL.slice(1),
];

/** If several routes need one file name, the lowest rank gets it. Web servers need 404.html and index.html. A node's rank is its id. */
const RANKS = { notFound: -2, front: -1, generated: 2 ** 31 };

/** `node?page=2.html` is none: it is the name under which a mirror saved that address. */
const isQueryAddress = (path: string): boolean => /\?.*=/s.test(path) && !path.endsWith(".html");

/** Finds the route at a site path, with the same precedence as the theme. A route's version changes whenever its page does. */
export class RouteResolver {
  constructor(
    readonly index: PublishedIndex,
    readonly renderings: XslVariantRenderer,
    /** `frame` is a hash of what every page shows or links to: the settings, the menu and the renderings. */
    readonly versions: { frame: string; css: string },
    readonly importLog: ImportedAssetLog,
    /** An old site has a file at `feed.xml`, which is sent instead of the generated feed. */
    readonly hasOldFeed = false,
  ) {}

  /** The node whose own page is at a path. */
  nodeAt(path: string): IndexedNode | undefined {
    const item = this.index.nodeAt(path);
    return item && sitePathOfNode(item) === path ? item : undefined;
  }

  at(path: string): StaticRoute | undefined {
    // No file can stand for an address such as `index?p=440`. It is left to the server rules.
    if (isQueryAddress(path) && !this.nodeAt(path)) return undefined;
    const route = this.#ownRoute(path);
    const redirect = route ? undefined : this.#importedRedirect(path);
    return redirect ? { url: urlOfPath(path), version: redirect, redirect } : route;
  }

  /** Each old address with a query, and the URL that it leads to. */
  queryRedirects(): [address: string, url: string][] {
    const imported = this.importLog.redirectedAddresses().filter((address) => address.includes("?"));
    return [...new Set([...this.index.formerAliasesWithQuery(), ...imported])]
      .filter((address) => !address.endsWith(".html"))
      .flatMap((address) => {
        const url = this.#movedTo(address);
        return url ? [[address, url]] : [];
      });
  }

  queryTarget(url: string): string | undefined {
    return queryAddressesFor(url).flatMap((address) => this.#movedTo(address) ?? [])[0];
  }

  #movedTo(address: string): string | undefined {
    const node = this.index.movedFrom(address);
    return node ? nodeUrl(node) : this.#importedRedirect(address);
  }

  /** Only while the target exists: a redirect to the list of a tag that only drafts have would reveal the tag. */
  #importedRedirect(address: string): string | undefined {
    const url = this.importLog.redirectFrom(address);
    const target = url === undefined ? undefined : this.#ownRoute(sitePathOfUrl(url));
    return target?.redirect ?? target?.url;
  }

  #ownRoute(path: string): StaticRoute | undefined {
    const { frame, css } = this.versions;
    const url = urlOfPath(path);
    if (path === THEME_CSS_PATH) return { url, version: css, type: "text/css", rank: RANKS.notFound };
    if (url === NOT_FOUND_URL) return { url, version: frame, rank: RANKS.notFound };
    const item = this.nodeAt(path);
    if (item)
      return { url, version: indexedNodeVersion(item, frame), rank: url === "/" ? RANKS.front : item.id };
    const moved = url === "/" ? undefined : this.index.movedFrom(path);
    if (moved) return { url, version: nodeUrl(moved), redirect: nodeUrl(moved) };
    const [version, type] = this.#rendering(path) ?? this.#generated(path) ?? [this.#listVersion(path)];
    const rank = url === "/" ? RANKS.front : RANKS.generated;
    return version === undefined ? undefined : { url, version: frame + version, type, rank };
  }

  /**
   * Whose content a file built at change counter `since` may show: only its "own" node's, the "menu"'s too, or "all".
   * A node saved after `since` may have taken its path from any other.
   */
  reachOf(path: string, since: number): "own" | "menu" | "all" {
    if (path === THEME_CSS_PATH) return "own";
    if (path === NOT_FOUND_URL.slice(1)) return "menu";
    const page = this.index.nodeAt(path);
    const item = page ?? this.nodeAt(this.renderings.at(path)?.page ?? "");
    if (!item || item.changed > since) return "all";
    return page ? "menu" : "own";
  }

  /** The ids of the nodes behind these menu paths. For a folder, that is its first node. */
  idsAt(paths: string[]): number[] {
    return paths.flatMap((path) => (this.nodeAt(path) ?? this.index.folders.get(path)?.items[0])?.id ?? []);
  }

  #rendering(path: string): [version: string, type: string] | undefined {
    const found = this.renderings.at(path);
    const item = found && this.nodeAt(found.page);
    if (!found || !item) return undefined;
    const { version, stylesheet } = found.alternative;
    return [indexedNodeVersion(item, version), stylesheet.output.mediaType];
  }

  #generated(path: string): [version: string, type: string] | undefined {
    const { newest, sitemap } = this.index;
    if (path === "menu.json") return ["", "application/json"];
    if (path === "feed.xml" && !this.hasOldFeed)
      return [newest.versionOf(1, MAX_FEED_ENTRIES), "application/atom+xml"];
    const parts = sitemap.pageCount;
    if (path === "sitemap.xml")
      return [parts > 1 ? `${parts} parts` : sitemap.versionOf(1), "application/xml"];
    const part = Number(/^sitemap-([1-9]\d{0,3})\.xml$/.exec(path)?.[1]);
    return parts > 1 && part <= parts ? [sitemap.versionOf(part), "application/xml"] : undefined;
  }

  #listVersion(fullPath: string): string | undefined {
    const { index } = this;
    const [path, number] = splitPageNumber(fullPath);
    const page = Number(number ?? 1);
    if (path === "") {
      const pages = index.newest.pageCount;
      return page === 1 || page <= pages ? `${pages} ${index.newest.versionOf(page)}` : undefined;
    }
    if (number === "1") return undefined;
    const term = termAtPath(path);
    const ofTerm =
      term && termPath(term) === path ? index.terms.get(term.vocabulary)?.get(term.name) : undefined;
    if (ofTerm && page <= ofTerm.pageCount) return `term ${ofTerm.pageCount} ${ofTerm.versionOf(page)}`;
    const folder = this.nodeAt(path) ? undefined : index.folders.get(path);
    if (folder && page <= folder.pageCount) return `${folder.pageCount} ${folder.versionOf(page)}`;
    if (term || page > 1 || vocabularyPath(nameOfPathSegment(path)) !== path) return undefined;
    const terms = index.termsOf(nameOfPathSegment(path));
    return terms.length > 0 ? hashOf(JSON.stringify(terms)) : undefined;
  }
}
