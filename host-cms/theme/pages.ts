import { readFile } from "node:fs/promises";
import type { SiteProfile } from "../../plugin/core/index.ts";
import { nodeUrl, percentEncodePath } from "../../plugin/format/index.ts";
import { filterHtml } from "../../plugin/html/index.ts";
import type { Head, Node } from "../../plugin/index.ts";
import type { Teaser } from "../content/index.ts";
import type { GeneralSettings } from "../settings/index.ts";
import type { PublicCatalogue, PublicNodeFilter } from "./catalogue.ts";
import { renderFeed, renderSitemap } from "./feeds.ts";
import { type AlternateLink, nodeHeadTags, siteHeadTags, THEME_CSS_PATH } from "./head.ts";
import { type Html, html } from "./html.ts";
import { buildMenus, sectionAt, titleOfPath } from "./menu.ts";
import { openGraphTags } from "./open-graph.ts";
import { nameOfPathSegment, termAtPath, termUrl } from "./term-paths.ts";
import type { ListData, SiteWideData, Theme } from "./theme.ts";
import { VIDEO_SCRIPT_PATH, videoScriptFile, videoScriptTag } from "./videos.ts";

/** A site path, and the node for which the mirror's view hooks ran when it was asked for. */
export interface ViewedPage {
  path: string;
  head: Head | undefined;
}

export type PageResponse =
  | {
      status: 200 | 404;
      type: string;
      body: string | Uint8Array;
      /** The node that the page shows. */
      node?: Pick<Node, "format">;
      /** True if the response must not be cached, because it depends on more than content and settings. */
      isVolatile?: boolean;
      /** For another rendering of a page, such as its print view: that page, whose view hooks still have to run. */
      viewed?: ViewedPage;
    }
  | { status: 301; location: string };

export interface PublicPagesOptions {
  catalogue: PublicCatalogue;
  theme: Theme;
  settings(): SiteProfile &
    Pick<GeneralSettings, "siteName" | "language" | "timeZone" | "baseUrl" | "pageSize">;
  /** The site's address where the settings give none. */
  origin?: () => string;
  /** False leaves the search box out, for a static site. Default: true. */
  search?: boolean;
  alternates?: (node: Node) => AlternateLink[];
}

/** Which pages a list shows, and its site path. The list of all pages has the path "". */
export interface ListDefinition {
  path: string;
  filter: PublicNodeFilter;
}

const HTML = "text/html; charset=utf-8";

/** Where a page of a list is served. `/` may be a node, so the list of all starts at `/page/1`. */
export function listUrl({ path, filter }: ListDefinition, page: number): string {
  if (filter.words !== undefined)
    return `/search?q=${encodeURIComponent(filter.words)}${page > 1 ? `&page=${page}` : ""}`;
  if (path === "") return `/page/${page}`;
  return `/${percentEncodePath(path)}${page > 1 ? `/page/${page}` : ""}`;
}

/** Splits `tags/news/page/2` into `tags/news` and `2`. */
export function splitPageNumber(whole: string): [path: string, page: string | undefined] {
  const [, path = "", page] =
    /^(.*?)(?:(?:^|\/)page\/([1-9]\d*))?$/s.exec(whole === "index" ? "" : whole) ?? [];
  return [path, page];
}

/** The public site as a function from paths to pages. It knows nothing of HTTP, so a build can call it too. */
export class PublicPages {
  readonly options: PublicPagesOptions;

  constructor(options: PublicPagesOptions) {
    this.options = options;
  }

  async frame(): Promise<SiteWideData> {
    const { catalogue, settings, search = true } = this.options;
    const { siteName, language, timeZone, tagline = "", logo = "", favicon = "", footer = "" } = settings();
    return {
      ...{ siteName, language, timeZone, tagline, logo, favicon },
      ...(await buildMenus(catalogue, settings())),
      footer: footer && filterHtml(footer, "filtered_html").html,
      search: search && catalogue.canSearch,
    };
  }

  /** `path` is canonical, and "index" for the root. A node's alias wins over every other meaning of a path. */
  async render(path: string, query = new URLSearchParams(), given?: SiteWideData): Promise<PageResponse> {
    const { catalogue, theme } = this.options;
    if (path === THEME_CSS_PATH)
      return { status: 200, type: "text/css; charset=utf-8", body: theme.css(), isVolatile: true };
    const frame = given ?? (await this.frame());
    // An imported page with the alias "search" must not hide the results of the search box.
    const node = path === "search" && frame.search && query.has("q") ? undefined : await catalogue.find(path);
    if (node && (node.alias === path || path === `node/${node.id}`)) {
      return { status: 200, type: HTML, body: this.renderNode(node, frame), node };
    }
    if (path === VIDEO_SCRIPT_PATH)
      return { status: 200, type: "text/javascript; charset=utf-8", body: await readFile(videoScriptFile()) };
    // The root stays the front page, even when a node once had it.
    if (node && path !== "index") return { status: 301, location: nodeUrl(node) };
    return (
      (await this.#feedOrSitemap(path, frame)) ??
      (await this.#listPage(path, query, frame)) ??
      this.notFound(frame)
    );
  }

  renderNode(node: Node, frame: SiteWideData): string {
    const alternates = this.options.alternates?.(node) ?? [];
    const content = this.options.theme.render("node", { node, alternates }, frame);
    return this.#layout(
      frame,
      { title: node.title, url: nodeUrl(node), content, node },
      nodeHeadTags(node, alternates),
    );
  }

  renderList(
    listed: ListDefinition,
    { items, page, total }: { items: Teaser[]; page: number; total: number },
    frame: SiteWideData,
  ): string {
    const { term, folder, words } = listed.filter;
    const pages = Math.max(1, Math.ceil(total / this.options.settings().pageSize));
    const title =
      term?.name ??
      (words !== undefined ? "Search" : folder === undefined ? "Latest pages" : titleOfPath(folder));
    const [previous, next] = [page - 1, page + 1].map((other) =>
      other >= 1 && other <= pages ? listUrl(listed, other) : undefined,
    );
    const list: ListData = {
      title,
      kind: term?.vocabulary,
      query: words,
      items,
      page,
      pages,
      previous,
      next,
    };
    const content = this.options.theme.render("list", list, frame);
    const url = words === undefined ? listUrl(listed, page) : "/search";
    return this.#layout(frame, { title: page > 1 ? `${title}, page ${page}` : title, url, content });
  }

  /** Search results for a static site: all on one page and with no form, since no server answers there. */
  async renderSearch(given: string, frame: SiteWideData): Promise<PageResponse & { status: 200 }> {
    const { catalogue, theme } = this.options;
    const words = given.trim();
    const items = await catalogue.list({ words }, 0, await catalogue.count({ words }));
    const list: ListData = { title: words, kind: "search", items, page: 1, pages: 1 };
    const content = theme.render("list", list, frame);
    return { status: 200, type: HTML, body: this.#layout(frame, { title: words, url: "", content }) };
  }

  notFound(frame: SiteWideData): PageResponse & { status: 404; body: string } {
    const content = this.options.theme.render("notFound", frame, frame);
    return {
      status: 404,
      type: HTML,
      body: this.#layout(frame, { title: "Page not found", url: "", content }),
    };
  }

  #layout(
    frame: SiteWideData,
    page: { title: string; url: string; content: Html; node?: Node },
    more?: Html,
  ): string {
    const base = this.options.settings().baseUrl?.replace(/\/$/, "");
    const canonical = base && page.url ? base + page.url : undefined;
    const sharing = page.url !== "" && openGraphTags(page, frame, base || undefined);
    const head = html`${siteHeadTags(frame, canonical)}${more}${sharing}${videoScriptTag(page.content)}`;
    const section = sectionAt(frame.sections, page.url, page.node);
    return this.options.theme.render("layout", { ...frame, ...page, head, section }, frame).markup;
  }

  async #feedOrSitemap(path: string, frame: SiteWideData): Promise<PageResponse | undefined> {
    const { catalogue, settings, origin } = this.options;
    const base = (settings().baseUrl ?? origin?.() ?? "").replace(/\/$/, "");
    const reply = (type: string, body?: string): PageResponse | undefined =>
      body ? { status: 200, type: `${type}; charset=utf-8`, body } : undefined;
    if (path === "menu.json") return reply("application/json", `${JSON.stringify(frame.menu, null, 2)}\n`);
    if (path === "feed.xml")
      return reply("application/atom+xml", await renderFeed(catalogue, frame.siteName, base));
    const sitemap = /^sitemap(?:-([1-9]\d{0,3}))?\.xml$/.exec(path);
    return sitemap
      ? reply("application/xml", await renderSitemap(catalogue, base, Number(sitemap[1]) || undefined))
      : undefined;
  }

  async #listPage(
    whole: string,
    query: URLSearchParams,
    frame: SiteWideData,
  ): Promise<PageResponse | undefined> {
    const { catalogue, settings } = this.options;
    const [path, number = query.get("page") ?? "1"] = splitPageNumber(whole);
    if (!/^[1-9]\d{0,5}$/.test(number)) return undefined;
    const [page, size, term] = [Number(number), settings().pageSize, termAtPath(path)];
    const isSearch = path === "search" && frame.search;
    const filters: PublicNodeFilter[] = isSearch
      ? [{ words: (query.get("q") ?? "").trim() }]
      : path === ""
        ? [{}]
        : [...(term ? [{ term }] : []), { folder: path }];
    for (const filter of filters) {
      const total = await catalogue.count(filter);
      if (total <= (page - 1) * size && !(page === 1 && (isSearch || path === ""))) continue;
      const items = await catalogue.list(filter, (page - 1) * size, size);
      return {
        status: 200,
        type: HTML,
        body: this.renderList({ path, filter }, { items, page, total }, frame),
      };
    }
    return term || page > 1 ? undefined : this.#vocabularyPage(path, frame);
  }

  async #vocabularyPage(path: string, frame: SiteWideData): Promise<PageResponse | undefined> {
    const terms = (await this.options.catalogue.terms(nameOfPathSegment(path))).map((term) => ({
      title: term.name,
      url: termUrl(term),
      count: term.count,
    }));
    if (terms.length === 0) return undefined;
    const title = titleOfPath(path);
    const content = this.options.theme.render("terms", { title, terms }, frame);
    return {
      status: 200,
      type: HTML,
      body: this.#layout(frame, { title, url: `/${percentEncodePath(path)}`, content }),
    };
  }
}
