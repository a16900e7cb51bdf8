import { readFile } from "node:fs/promises";
import { setImmediate as breathe } from "node:timers/promises";
import { hashOf } from "../../../plugin/core/index.ts";
import { canonicalPath, urlOf, urlOfPath } from "../../../plugin/format/index.ts";
import type { Node } from "../../../plugin/index.ts";
import {
  type Changes,
  NOT_FOUND,
  type NodeQuery,
  type Page,
  type Route,
  type SiteSource,
} from "../../../plugin/static-site/index.ts";
import { databaseCatalogue, type Frame, Pages, STYLESHEET, type Theme, themeFor } from "../../theme/index.ts";
import { findAsset } from "../assets.ts";
import { importedRedirects } from "../legacy/index.ts";
import type { AssetSource } from "../server-context.ts";
import type { Site } from "../site.ts";
import { indexCatalogue, keepTeaser } from "./index-catalogue.ts";
import { IndexReader } from "./index-reader.ts";
import { publishedByIds, queryNodes } from "./node-query.ts";
import type { Renderings } from "./renderings.ts";
import { FIXED, RouteMap, type Versions } from "./route-map.ts";

const BATCH = 1000;
/** The longest that a server's requests wait for their turn, unless one page takes longer. */
const TURN_MS = 10;
const GONE: Page = { status: 404, type: "text/html", body: "" };

function sitePath(url: string): string {
  return canonicalPath(url.slice(1, url.search(/\?|$/))) || "index";
}

function isSearch(url: string): boolean {
  return /^\/search\/?\?(?:.*&)?q=/.test(url);
}

/** The site as of one reading of the settings and the menu. */
interface View {
  reader: IndexReader;
  map: RouteMap;
  pages: Pages;
  frame: Frame;
}

/** The public site, as the build asks for it. The same templates answer the server's visitors. */
export class CmsSource implements SiteSource {
  readonly #site: Site;
  readonly #renderings: Renderings;
  readonly #assets: AssetSource[];
  readonly #theme: Theme;
  #view: View | undefined;

  constructor(site: Site, renderings: Renderings, assets: AssetSource[]) {
    this.#site = site;
    this.#renderings = renderings;
    this.#assets = assets;
    this.#theme = themeFor(site.dir, site.config.theme);
  }

  async *routes(): AsyncGenerator<Route[]> {
    const { db, nodes, settings } = this.#site;
    const current = settings.current;
    this.#view = undefined;
    const reader = new IndexReader(db, current.pageSize);
    await reader.readAll();
    const pages = new Pages({
      catalogue: indexCatalogue(reader.index, databaseCatalogue(db, nodes), db),
      theme: this.#theme,
      settings: () => current,
      search: false,
      alternates: this.#renderings.linksOf,
    });
    const frame = await pages.frame();
    const map = new RouteMap(reader.index, this.#renderings, await this.#versions(frame, current));
    this.#view = { reader, map, pages, frame };
    const paths = [...this.#changedPaths(map, FIXED)];
    for (let start = 0; start < paths.length; start += BATCH) {
      yield paths.slice(start, start + BATCH).flatMap((path) => map.at(path) ?? []);
      await breathe();
    }
  }

  async changes(): Promise<Changes | undefined> {
    const nodes = await this.#view?.reader.readChanges();
    if (!this.#view || !nodes) return undefined;
    const { map, pages, frame } = this.#view;
    const stylesheets = (): string => this.#renderings.current.map(({ version }) => version).join();
    const before = stylesheets();
    const menu = nodes.length > 0 ? (await pages.frame()).menu : frame.menu;
    const versions = await this.#versions({ ...frame, menu }, this.#site.settings.current);
    if (versions.frame !== map.versions.frame || stylesheets() !== before) return undefined;
    const changes: Changes = { routes: [], gone: [], nodes };
    const more = versions.css === map.versions.css ? [] : [STYLESHEET];
    map.versions.css = versions.css;
    for (const path of this.#changedPaths(map, more)) {
      const route = map.at(path);
      if (route) changes.routes.push(route);
      else changes.gone.push(urlOfPath(path));
    }
    return changes;
  }

  async render(urls: string[]): Promise<(Page | Error)[]> {
    const view = this.#view;
    if (!view) throw new Error("The routes must be listed before any is rendered.");
    const paths = urls.map(sitePath);
    const items = paths.map(
      (path) => view.map.index.itemAt(path) ?? view.map.itemAt(this.#renderings.at(path)?.page ?? ""),
    );
    const nodes = await publishedByIds(
      this.#site.db,
      items.flatMap((item) => item?.id ?? []),
    );
    const pages: (Page | Error)[] = [];
    let turnEnds = performance.now() + TURN_MS;
    for (const [index, url] of urls.entries()) {
      const [path = "", item] = [paths[index], items[index]];
      const node = item && nodes.get(item.id);
      try {
        if (item && node) keepTeaser(item, node);
        if (url === NOT_FOUND) pages.push(view.pages.notFound(view.frame));
        else if (!item || path === STYLESHEET || (path === "search" && isSearch(url)))
          pages.push(await this.#renderOther(view, url, path));
        else pages.push(node ? await this.#renderNode(view, node, path) : GONE);
      } catch (error) {
        pages.push(error instanceof Error ? error : new Error(String(error)));
      }
      if (performance.now() > turnEnds) turnEnds = await breathe().then(() => performance.now() + TURN_MS);
    }
    return pages;
  }

  canonical(url: string): string | undefined {
    const path = sitePath(url);
    const item = this.#view?.map.index.itemAt(path);
    if (item) return urlOf(item);
    return path.endsWith("/page/1") ? urlOfPath(path.slice(0, -"/page/1".length)) : undefined;
  }

  /** Any editor can upload a file, and the server sends every asset in a sandbox. */
  async asset(path: string): ReturnType<SiteSource["asset"]> {
    const asset = await findAsset(this.#assets, path);
    return asset && "file" in asset ? { ...asset, untrusted: true } : asset;
  }

  movedAssets(): [path: string, url: string][] {
    return importedRedirects(this.#site);
  }

  nodes(query: NodeQuery): AsyncIterable<Node[]> {
    return queryNodes(this.#site.db, query);
  }

  published(): ReturnType<NonNullable<SiteSource["published"]>> {
    if (!this.#view) return undefined;
    const { reader, map, frame } = this.#view;
    const menu = map.idsAt(frame.menu.map(({ url }) => sitePath(url)));
    return { ids: map.index.ids(), menu, version: reader.version };
  }

  reachOf(url: string, since: number): "own" | "menu" | "all" {
    return isSearch(url) ? "all" : (this.#view?.map.reachOf(sitePath(url), since) ?? "all");
  }

  async #versions(
    frame: Frame,
    { baseUrl, pageSize, siteName, language, menu }: Site["settings"]["current"],
  ): Promise<Versions> {
    await this.#renderings.refresh();
    const links = this.#renderings.current.map(({ ending, stylesheet }) => [
      ending,
      stylesheet.output.mediaType,
    ]);
    const shared = JSON.stringify([frame, baseUrl, pageSize, siteName, language, menu, links]);
    return { frame: hashOf(shared).slice(0, 10), css: hashOf(this.#theme.css()) };
  }

  #changedPaths(map: RouteMap, more: string[]): Set<string> {
    const paths = map.index.settle();
    const endings = this.#renderings.current.map(({ ending }) => ending);
    if (endings.length > 0)
      for (const path of [...paths]) for (const ending of endings) paths.add(path + ending);
    for (const path of more) paths.add(path);
    return paths;
  }

  async #renderNode({ map, pages, frame }: View, node: Node, path: string): Promise<Page> {
    const rendering = map.index.itemAt(path) ? undefined : this.#renderings.at(path);
    if (!rendering) return { status: 200, type: "text/html", body: pages.renderNode(node, frame) };
    const { text, mediaType, encoding } = await this.#renderings.render(node, rendering.alternative);
    return {
      status: 200,
      type: mediaType,
      body: text,
      encoding: encoding === "UTF-8" ? undefined : encoding,
    };
  }

  async #renderOther({ map, pages, frame }: View, url: string, path: string): Promise<Page> {
    const query = new URLSearchParams(url.slice(url.search(/\?|$/)));
    // A page rule may capture a search, or a file.
    if (isSearch(url)) return pages.renderSearch(query.get("q") ?? "", frame);
    const reply = await pages.render(path, query, frame);
    if (reply.status === 301) return { ...GONE, status: 301 };
    const asset = reply.status === 404 && !map.at(path) ? await this.asset(path) : undefined;
    if (!asset || !("file" in asset)) return reply;
    const type = (await import("mime-types")).lookup(asset.file) || "application/octet-stream";
    return { status: 200, type, body: await readFile(asset.file) };
  }
}
