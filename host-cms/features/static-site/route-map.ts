import { hashOf } from "../../../plugin/core/index.ts";
import { urlOf, urlOfPath } from "../../../plugin/format/index.ts";
import { NOT_FOUND, type Route } from "../../../plugin/static-site/index.ts";
import {
  FEED_ENTRIES,
  nameOf,
  STYLESHEET,
  splitListPath,
  termAt,
  termPath,
  vocabularyPath,
} from "../../theme/index.ts";
import { pathOf, type Renderings } from "./renderings.ts";
import { type Item, stampOf } from "./shelf.ts";
import type { SiteIndex } from "./site-index.ts";

/** The paths that every site has. */
export const FIXED = [
  "index",
  "page/1",
  "feed.xml",
  "sitemap.xml",
  "menu.json",
  STYLESHEET,
  NOT_FOUND.slice(1),
];

/** Who keeps a file name that several want. Servers look for the first two by name. Nodes rank by their id. */
const RANKS = { notFound: -2, front: -1, generated: 2 ** 31 };

export interface Versions {
  /** Of what every page shows or links to: the settings, the menu and the renderings. */
  frame: string;
  css: string;
}

/** What is at each site path, in the order in which `Pages` looks, with a version that covers all that it shows. */
export class RouteMap {
  constructor(
    readonly index: SiteIndex,
    readonly renderings: Renderings,
    readonly versions: Versions,
  ) {}

  /** The node whose own page is at a path. */
  itemAt(path: string): Item | undefined {
    const item = this.index.itemAt(path);
    return item && pathOf(item) === path ? item : undefined;
  }

  at(path: string): Route | undefined {
    const { frame, css } = this.versions;
    const url = urlOfPath(path);
    if (path === STYLESHEET) return { url, version: css, type: "text/css", rank: RANKS.notFound };
    if (url === NOT_FOUND) return { url, version: frame, rank: RANKS.notFound };
    const item = this.itemAt(path);
    if (item)
      return {
        url,
        version: stampOf(item, frame),
        rank: url === "/" ? RANKS.front : item.id,
      };
    const moved = url === "/" ? undefined : this.index.movedFrom(path);
    if (moved) return { url, version: urlOf(moved), redirect: urlOf(moved) };
    const [version, type] = this.#rendering(path) ?? this.#generated(path) ?? [this.#list(path)];
    const rank = url === "/" ? RANKS.front : RANKS.generated;
    return version === undefined ? undefined : { url, version: frame + version, type, rank };
  }

  /** What a path has shown since a count of changes. A node saved later may have taken it from another. */
  reachOf(path: string, since: number): "own" | "menu" | "all" {
    if (path === STYLESHEET) return "own";
    if (path === NOT_FOUND.slice(1)) return "menu";
    const page = this.index.itemAt(path);
    const item = page ?? this.itemAt(this.renderings.at(path)?.page ?? "");
    if (!item || item.changed > since) return "all";
    return page ? "menu" : "own";
  }

  /** The nodes that a menu stands for. A folder is there for the sake of its first. */
  idsAt(paths: string[]): number[] {
    return paths.flatMap((path) => (this.itemAt(path) ?? this.index.folders.get(path)?.items[0])?.id ?? []);
  }

  #rendering(path: string): [string, string] | undefined {
    const found = this.renderings.at(path);
    const item = found && this.itemAt(found.page);
    if (!found || !item) return undefined;
    const { version, stylesheet } = found.alternative;
    return [stampOf(item, version), stylesheet.output.mediaType];
  }

  #generated(path: string): [string, string] | undefined {
    const { newest, addresses } = this.index;
    if (path === "menu.json") return ["", "application/json"];
    if (path === "feed.xml") return [newest.versionOf(1, FEED_ENTRIES), "application/atom+xml"];
    const parts = addresses.pages;
    if (path === "sitemap.xml")
      return [parts > 1 ? `${parts} parts` : addresses.versionOf(1), "application/xml"];
    const part = Number(/^sitemap-([1-9]\d{0,3})\.xml$/.exec(path)?.[1]);
    return parts > 1 && part <= parts ? [addresses.versionOf(part), "application/xml"] : undefined;
  }

  #list(whole: string): string | undefined {
    const { index } = this;
    const [path, number] = splitListPath(whole);
    const page = Number(number ?? 1);
    if (path === "") {
      const { pages } = index.newest;
      return page === 1 || page <= pages ? `${pages} ${index.newest.versionOf(page)}` : undefined;
    }
    if (number === "1") return undefined;
    const term = termAt(path);
    const ofTerm =
      term && termPath(term) === path ? index.terms.get(term.vocabulary)?.get(term.name) : undefined;
    if (ofTerm && page <= ofTerm.pages) return `term ${ofTerm.pages} ${ofTerm.versionOf(page)}`;
    const folder = this.itemAt(path) ? undefined : index.folders.get(path);
    if (folder && page <= folder.pages) return `${folder.pages} ${folder.versionOf(page)}`;
    if (term || page > 1 || vocabularyPath(nameOf(path)) !== path) return undefined;
    const terms = index.termsOf(nameOf(path));
    return terms.length > 0 ? hashOf(JSON.stringify(terms)) : undefined;
  }
}
