import { readFile } from "node:fs/promises";
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { hashOf } from "../../../plugin/core/index.ts";
import { canonicalPath, nodeUrl, resolveSiteLink, urlOfPath } from "../../../plugin/format/index.ts";
import { htmlOf, type Node } from "../../../plugin/index.ts";
import {
  NOT_FOUND_URL,
  type NodeQuery,
  type OldFile,
  type RenderedPage,
  type RouteChanges,
  type SiteSource,
  type StaticRoute,
} from "../../../plugin/static-site/index.ts";
import { hasGuessedDate, ImportedAssetLog, uploadUrl } from "../../content/index.ts";
import { readCounter } from "../../database/index.ts";
import {
  createTheme,
  databaseCatalogue,
  menuUrls,
  PublicPages,
  type SiteWideData,
  THEME_CSS_PATH,
  type Theme,
  VIDEO_SCRIPT_PATH,
  videoScriptFile,
} from "../../theme/index.ts";
import { type AssetFinder, type FormerFile, findAsset } from "../assets.ts";
import type { Site } from "../site.ts";
import { cacheTeaser, catalogueFromIndex } from "./index-catalogue.ts";
import { PublishedIndexReader } from "./index-reader.ts";
import { publishedNodesById, queryPublishedNodes } from "./node-query.ts";
import { isUploadOfNoPage, listFormerFiles, type PublicOldFiles, publicOldFiles } from "./old-files.ts";
import { sitePathOfUrl } from "./paths.ts";
import type { XslVariantRenderer } from "./renderings.ts";
import { BUILT_IN_SITE_PATHS, RouteResolver } from "./route-map.ts";

const BATCH = 1000;
/** Rendering yields to the event loop this often, so that a running server can answer requests. */
const YIELD_EVERY_MS = 10;
const NO_PAGE: RenderedPage = { status: 404, type: "text/html", body: "" };

function isSearch(url: string): boolean {
  return /^\/search\/?\?(?:.*&)?q=/.test(url);
}

/** What `routes` prepared. It is valid until the settings or the menu change. */
interface BuildState {
  reader: PublishedIndexReader;
  map: RouteResolver;
  pages: PublicPages;
  frame: SiteWideData;
  /** Rises when an upload is deleted or restored. */
  uploadChanges: number;
}

/** Gives the static build this CMS's routes and pages. It renders with the same templates as the server. */
export class CmsBuildSource implements SiteSource {
  readonly #theme: Theme;
  readonly #importLog: ImportedAssetLog;
  #formerFiles: FormerFile[] = [];
  #oldFiles: PublicOldFiles = { files: [], queryRedirects: [] };
  #state: BuildState | undefined;

  constructor(
    readonly site: Site,
    readonly renderings: XslVariantRenderer,
    readonly assetSources: AssetFinder[],
  ) {
    this.#theme = createTheme(site.dir, site.config.theme);
    this.#importLog = new ImportedAssetLog(site.archiveDir);
  }

  async *routes(): AsyncGenerator<StaticRoute[]> {
    const { db, nodes } = this.site;
    const { current } = this.site.settings;
    this.#state = undefined;
    const uploadChanges = await readCounter(db, "uploads-changed");
    const reader = new PublishedIndexReader(db, current.pageSize);
    await reader.readAll();
    const pages = new PublicPages({
      catalogue: catalogueFromIndex(reader.index, databaseCatalogue(db, nodes), db),
      theme: this.#theme,
      settings: () => current,
      search: false,
      alternates: this.renderings.linksOf,
    });
    const frame = await pages.frame();
    const versions = await this.#versions(frame, current);
    this.#formerFiles = await listFormerFiles(this.assetSources);
    this.#oldFiles = await publicOldFiles(this.site, this.#formerFiles);
    const hasOldFeed = this.#oldFiles.files.some(({ path }) => path === "feed.xml");
    const map = new RouteResolver(
      reader.index,
      this.renderings,
      versions,
      this.#importLog.refresh(),
      hasOldFeed,
    );
    this.#state = { reader, map, pages, frame, uploadChanges };
    const paths = [
      ...this.#changedPaths(map, [...BUILT_IN_SITE_PATHS, ...this.#importLog.redirectedAddresses()]),
    ];
    for (let start = 0; start < paths.length; start += BATCH) {
      yield paths.slice(start, start + BATCH).flatMap((path) => map.at(path) ?? []);
      await yieldToEventLoop();
    }
  }

  async changes(): Promise<RouteChanges | undefined> {
    const nodes = await this.#state?.reader.readChanges();
    if (!this.#state || !nodes) return undefined;
    const { map, pages, frame, uploadChanges } = this.#state;
    if (uploadChanges !== (await readCounter(this.site.db, "uploads-changed"))) return undefined;
    const stylesheets = (): string => this.renderings.current.map(({ version }) => version).join();
    const before = stylesheets();
    const frameNow = nodes.length > 0 ? await pages.frame() : frame;
    const versions = await this.#versions(frameNow, this.site.settings.current);
    if (versions.frame !== map.versions.frame || stylesheets() !== before) return undefined;
    if (this.#importLog.version !== this.#importLog.refresh().version) return undefined;
    if (nodes.length > 0) this.#oldFiles = await publicOldFiles(this.site, this.#formerFiles);
    const changes: RouteChanges = { routes: [], gone: [], nodes };
    // An imported redirect comes and goes with its target.
    const extraPaths = nodes.length > 0 ? this.#importLog.redirectedAddresses() : [];
    if (versions.css !== map.versions.css) extraPaths.push(THEME_CSS_PATH);
    map.versions.css = versions.css;
    for (const path of this.#changedPaths(map, extraPaths)) {
      const route = map.at(path);
      if (route) changes.routes.push(route);
      else changes.gone.push(urlOfPath(path));
    }
    return changes;
  }

  async render(urls: string[]): Promise<(RenderedPage | Error)[]> {
    const state = this.#state;
    if (!state) throw new Error("The routes must be listed before any is rendered.");
    const paths = urls.map(sitePathOfUrl);
    const items = paths.map(
      (path) => state.map.index.nodeAt(path) ?? state.map.nodeAt(this.renderings.at(path)?.page ?? ""),
    );
    const ids = items.flatMap((item) => item?.id ?? []);
    const nodes = await publishedNodesById(this.site.db, ids);
    const pages: (RenderedPage | Error)[] = [];
    let yieldAt = performance.now() + YIELD_EVERY_MS;
    for (const [index, url] of urls.entries()) {
      const [path = "", item] = [paths[index], items[index]];
      const node = item && nodes.get(item.id);
      try {
        if (item && node) cacheTeaser(item, { ...node, guessed: Number(hasGuessedDate(node)) });
        if (url === NOT_FOUND_URL) pages.push(state.pages.notFound(state.frame));
        else if (!item || path === THEME_CSS_PATH || (path === "search" && isSearch(url)))
          pages.push(await this.#renderOther(state, url, path));
        else pages.push(node ? await this.#renderNode(state, node, path) : NO_PAGE);
      } catch (error) {
        pages.push(error instanceof Error ? error : new Error(String(error)));
      }
      if (performance.now() <= yieldAt) continue;
      await yieldToEventLoop();
      yieldAt = performance.now() + YIELD_EVERY_MS;
    }
    return pages;
  }

  canonical(url: string): string | undefined {
    const path = sitePathOfUrl(url);
    const item = this.#state?.map.index.nodeAt(path);
    if (item) return nodeUrl(item);
    return path.endsWith("/page/1") ? urlOfPath(path.slice(0, -"/page/1".length)) : undefined;
  }

  /** Assets are untrusted, since any editor can upload a file. The server sends them in a sandbox. */
  async asset(path: string): ReturnType<SiteSource["asset"]> {
    // As an asset, the theme's script is built only while a page has a video.
    if (path === VIDEO_SCRIPT_PATH) return { file: videoScriptFile() };
    const asset = await findAsset(this.assetSources, path);
    // An upload gets into the build through its own address, where the links to it are counted.
    if (asset && "file" in asset && asset.upload !== undefined) return { location: uploadUrl(asset.upload) };
    return asset && "file" in asset ? { file: asset.file, untrusted: true } : asset;
  }

  isPublicByItself(path: string): Promise<boolean> {
    return isUploadOfNoPage(this.site, path);
  }

  movedAssets(): [path: string, url: string][] {
    return this.#importLog.redirects();
  }

  queryRedirects(): [address: string, url: string][] {
    return [...(this.#state?.map.queryRedirects() ?? []), ...this.#oldFiles.queryRedirects];
  }

  oldFiles(): OldFile[] {
    return this.#oldFiles.files;
  }

  wasBroken(link: string, page: string): boolean {
    if (!link.includes("#")) return this.#importLog.wasBroken(resolveSiteLink(link, null)?.path ?? "");
    // Fragments are not checked on import, so none fails the build on a page that was once a file of an old site.
    const formerAliases = this.#state?.map.index.nodeAt(canonicalPath(page) || "index")?.formerAliases;
    return formerAliases?.some((alias) => /\.[sx]?html?$|\?.*=/i.test(alias)) ?? false;
  }

  async htmlOnceSaved(url: string): Promise<string | undefined> {
    const id = this.#state?.map.index.nodeAt(sitePathOfUrl(url))?.id;
    const node = id === undefined ? undefined : (await publishedNodesById(this.site.db, [id])).get(id);
    return node?.format === "markdown" ? (await htmlOf(node.body, "markdown")).html : undefined;
  }

  queryTarget(url: string): string | undefined {
    return this.#state?.map.queryTarget(url);
  }

  nodes(query: NodeQuery): AsyncIterable<Node[]> {
    return queryPublishedNodes(this.site.db, query);
  }

  published(): ReturnType<NonNullable<SiteSource["published"]>> {
    if (!this.#state) return undefined;
    const { reader, map, frame } = this.#state;
    const menu = map.idsAt(menuUrls(frame).map(sitePathOfUrl));
    return { ids: map.index.ids(), menu, version: reader.version };
  }

  reachOf(url: string, since: number): "own" | "menu" | "all" {
    return isSearch(url) ? "all" : (this.#state?.map.reachOf(sitePathOfUrl(url), since) ?? "all");
  }

  async #versions(frame: SiteWideData, settings: Site["settings"]["current"]) {
    const {
      baseUrl,
      pageSize,
      siteName,
      language,
      timeZone,
      menu,
      sectionMenus,
      tagline,
      logo,
      favicon,
      footer,
    } = settings;
    await this.renderings.refresh();
    const links = this.renderings.current.map((each) => [each.ending, each.stylesheet.output.mediaType]);
    const profile = [siteName, language, timeZone, menu, sectionMenus, tagline, logo, favicon, footer];
    const shared = JSON.stringify([frame, baseUrl, pageSize, profile, links]);
    return { frame: hashOf(shared).slice(0, 10), css: hashOf(this.#theme.css()) };
  }

  #changedPaths(map: RouteResolver, extraPaths: string[]): Set<string> {
    const paths = map.index.applyChanges();
    const endings = this.renderings.current.map(({ ending }) => ending);
    if (endings.length > 0)
      for (const path of [...paths]) for (const ending of endings) paths.add(path + ending);
    for (const path of extraPaths) paths.add(path);
    return paths;
  }

  async #renderNode({ map, pages, frame }: BuildState, node: Node, path: string): Promise<RenderedPage> {
    const rendering = map.index.nodeAt(path) ? undefined : this.renderings.at(path);
    if (!rendering) return { status: 200, type: "text/html", body: pages.renderNode(node, frame) };
    const { stylesheet } = rendering.alternative;
    const { text, mediaType, encoding } = await this.renderings.render(node, stylesheet);
    const otherEncoding = encoding === "UTF-8" ? undefined : encoding;
    return { status: 200, type: mediaType, body: text, encoding: otherEncoding };
  }

  async #renderOther({ map, pages, frame }: BuildState, url: string, path: string): Promise<RenderedPage> {
    const query = new URLSearchParams(url.slice(url.search(/\?|$/)));
    // A page rule may name the URL of a search, or of an asset.
    if (isSearch(url)) return pages.renderSearch(query.get("q") ?? "", frame);
    const reply = await pages.render(path, query, frame);
    if (reply.status === 301) return { ...NO_PAGE, status: 301 };
    const asset = reply.status === 404 && !map.at(path) ? await this.asset(path) : undefined;
    if (!asset || !("file" in asset)) return reply;
    const type = (await import("mime-types")).lookup(asset.file) || "application/octet-stream";
    return { status: 200, type, body: await readFile(asset.file) };
  }
}
