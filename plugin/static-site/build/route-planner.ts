import type { Problem } from "../../core/index.ts";
import { HTML_MEDIA_TYPE, mediaTypeOfName } from "../media-types.ts";
import { isRenderedByHost } from "../rules/render.ts";
import { type RulePage, RulePageList } from "../rules/rule-pages.ts";
import type { RouteChanges, SiteSource, StaticRoute } from "../source.ts";
import type { CachedBuiltFiles } from "./build-cache.ts";
import type { BuildContext } from "./context.ts";
import { fileOfRoute } from "./file-names.ts";
import type { LinkGraph } from "./link-graph.ts";
import type { FileLayout } from "./options.ts";
import type { BuildRoute, RouteFileTable } from "./route-table.ts";

/** The version of a rule's page whose inputs are unknown. It is rebuilt whenever they may have changed. */
export const UNKNOWN_ROUTE_VERSION = "?";

/** Fills the route table from the host's routes and the page rules. At one address, a rule's page wins. */
export class RoutePlanner {
  readonly #table: RouteFileTable;
  readonly #graph: LinkGraph;
  readonly #source: SiteSource;
  readonly #layout: FileLayout;
  readonly #rules: RulePageList[];
  #rulePages = new Map<string, RulePage>();
  /** The host's routes that rules have replaced. One comes back if its rule's page goes. */
  readonly #replaced = new Map<string, StaticRoute>();

  constructor({ table, graph, source, options: { pages = [], providers = {}, layout } }: BuildContext) {
    this.#layout = layout;
    this.#table = table;
    this.#graph = graph;
    this.#source = source;
    this.#rules = pages.map((rule, index) => new RulePageList(rule, index, source, providers));
  }

  problems(): Problem[] {
    return [...this.#rules.flatMap(({ problems }) => problems), ...this.#table.clashes()];
  }

  /** Whether a rule could not list its pages. */
  hasFailed(label: string | undefined): boolean {
    return this.#rules.some((rule) => rule.failed && rule.label === label);
  }

  /** Reads all routes again. The cache gives the media types of rules' pages, which decide their file names. */
  async loadAll(cached: CachedBuiltFiles): Promise<void> {
    const unseen = new Set(this.#replaced.keys());
    for (const { key, route } of this.#table.entries.values())
      if (!route.asset && !route.rule) unseen.add(key);
    for await (const routes of this.#source.routes()) {
      for (const route of routes) {
        unseen.delete(route.url);
        this.#put(route);
      }
    }
    for (const url of unseen) this.#drop(url);
    await this.#applyRules(undefined, cached);
  }

  async applyChanges({ routes, gone, nodes }: RouteChanges): Promise<void> {
    for (const url of gone) this.#drop(url);
    for (const route of routes) this.#put(route);
    await this.#applyRules(nodes);
  }

  #put(route: StaticRoute): void {
    if (this.#rulePages.has(route.url)) this.#replaced.set(route.url, route);
    else this.#table.set(route.url, route);
  }

  #drop(url: string): void {
    const entry = this.#table.entries.get(url);
    this.#replaced.delete(url);
    if (entry && !entry.route.rule) this.#graph.remove(entry);
  }

  async #applyRules(changed?: number[], cached?: CachedBuiltFiles): Promise<void> {
    for (const rule of this.#rules) await rule.refresh(changed);
    const before = this.#rulePages;
    this.#rulePages = this.#pagesByKey();
    for (const key of before.keys()) {
      const [entry, route] = [this.#table.entries.get(key), this.#replaced.get(key)];
      if (this.#rulePages.has(key) || !entry) continue;
      this.#graph.remove(entry);
      this.#replaced.delete(key);
      if (route) this.#put(route);
    }
    const isAnyChange = !changed || changed.length > 0;
    for (const [key, page] of this.#rulePages) {
      const entry = this.#table.entries.get(key);
      if (entry && !entry.route.rule) this.#replaced.set(key, entry.route);
      const captured = isRenderedByHost(page) ? this.#hostRoute(page) : undefined;
      const version = captured
        ? [captured.version, page.rule.encoding, page.rule.minify].join(" ")
        : UNKNOWN_ROUTE_VERSION;
      const isNew = before.get(key) !== page;
      const mayHaveChanged =
        !captured && (isNew || (isAnyChange && (page.readsContent || isRenderedByHost(page))));
      if (!isNew && !mayHaveChanged && entry?.route.version === version) continue;
      const route: BuildRoute = { url: urlOf(page), version, rank: page.order, rule: page };
      const guess =
        captured?.type ?? cached?.get(key)?.rule?.type ?? mediaTypeOfName(page.output ?? page.path);
      const updated = this.#table.set(key, route, entry?.route.rule ? undefined : guess);
      if (mayHaveChanged) this.#table.invalidate(updated);
    }
  }

  /** The host's route that a captured page is a copy of. */
  #hostRoute({ path, query }: RulePage): StaticRoute | undefined {
    const url = this.#source.canonical(path) ?? path;
    const route: BuildRoute | undefined = this.#replaced.get(url) ?? this.#table.entries.get(url)?.route;
    return query !== "" || route?.rule || route?.redirect ? undefined : route;
  }

  /** The rules' pages by address. A copy, or a second page at one address, gets a unique key with a `#` in it. */
  #pagesByKey(): Map<string, RulePage> {
    const pages = new Map<string, RulePage>();
    for (const page of this.#rules.flatMap((rule) => rule.pages)) {
      const address = this.#addressOf(page);
      const first = address === undefined ? undefined : pages.get(address);
      // A rule may list a page many times: `/archive/:year` does so once for each node of that year.
      if (first?.rule === page.rule && first.output === page.output && first.query === page.query) continue;
      const key =
        first || address === undefined
          ? `${address ?? page.path}#${page.order} ${page.query} ${page.output}`
          : address;
      if (!pages.has(key)) pages.set(key, page);
    }
    return pages;
  }

  /** Undefined for a copy of a host's page under another name, since links should lead to the original. */
  #addressOf(page: RulePage): string | undefined {
    const { path, query, output } = page;
    if (output === undefined) return path;
    if (query !== "" || !isRenderedByHost(page)) return urlOf(page);
    const own = this.#source.canonical(path) ?? path;
    return fileOfRoute(own, mediaTypeOfName(output) ?? HTML_MEDIA_TYPE, this.#layout) === output
      ? own
      : undefined;
  }
}

function urlOf({ path, query }: RulePage): string {
  return query === "" ? path : `${path}?${query}`;
}
