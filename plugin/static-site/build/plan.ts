import type { Problem } from "../../core/index.ts";
import { HTML, typeOfName } from "../media-types.ts";
import { Expansion, type RulePage } from "../rules/expand.ts";
import { isCaptured } from "../rules/render.ts";
import type { Changes, Route, SiteSource } from "../source.ts";
import type { CachedFiles } from "./cache.ts";
import type { Workshop } from "./context.ts";
import type { LinkBook } from "./link-book.ts";
import { fileOfRoute } from "./names.ts";
import type { Layout } from "./options.ts";
import type { Claim, Table } from "./table.ts";

/** The version of a rule's page whose inputs are unknown. It is rebuilt whenever they may have changed. */
export const UNKNOWN = "?";

/**
 * Fills the route table from the host's routes and the page rules. A rule's page replaces the host's at that
 * address.
 */
export class Plan {
  readonly #table: Table;
  readonly #book: LinkBook;
  readonly #source: SiteSource;
  readonly #layout: Layout;
  readonly #rules: Expansion[];
  #ruled = new Map<string, RulePage>();
  /** The host's routes that rules have replaced. One comes back if its rule's page goes. */
  readonly #hidden = new Map<string, Route>();

  constructor({ table, book, source, options: { pages = [], providers = {}, layout } }: Workshop) {
    this.#layout = layout;
    this.#table = table;
    this.#book = book;
    this.#source = source;
    this.#rules = pages.map((rule, index) => new Expansion(rule, index, source, providers));
  }

  problems(): Problem[] {
    return [...this.#rules.flatMap(({ problems }) => problems), ...this.#table.clashes()];
  }

  /** Whether a rule could not list its pages. */
  hasFailed(label: string | undefined): boolean {
    return this.#rules.some((rule) => rule.failed && rule.label === label);
  }

  /** Reads all routes again. The cache gives the media types of rules' pages, which decide their file names. */
  async survey(earlier: CachedFiles): Promise<void> {
    const unseen = new Set(this.#hidden.keys());
    for (const { key, claim } of this.#table.entries.values())
      if (!claim.asset && !claim.rule) unseen.add(key);
    for await (const routes of this.#source.routes()) {
      for (const route of routes) {
        unseen.delete(route.url);
        this.#put(route);
      }
    }
    for (const url of unseen) this.#drop(url);
    await this.#applyRules(undefined, earlier);
  }

  async follow({ routes, gone, nodes }: Changes): Promise<void> {
    for (const url of gone) this.#drop(url);
    for (const route of routes) this.#put(route);
    await this.#applyRules(nodes);
  }

  #put(route: Route): void {
    if (this.#ruled.has(route.url)) this.#hidden.set(route.url, route);
    else this.#table.set(route.url, route);
  }

  #drop(url: string): void {
    const entry = this.#table.entries.get(url);
    this.#hidden.delete(url);
    if (entry && !entry.claim.rule) this.#book.remove(entry);
  }

  async #applyRules(changed?: number[], earlier?: CachedFiles): Promise<void> {
    for (const rule of this.#rules) await rule.refresh(changed);
    const before = this.#ruled;
    this.#ruled = this.#keyed();
    for (const key of before.keys()) {
      const [entry, route] = [this.#table.entries.get(key), this.#hidden.get(key)];
      if (this.#ruled.has(key) || !entry) continue;
      this.#book.remove(entry);
      this.#hidden.delete(key);
      if (route) this.#put(route);
    }
    const isAnyChange = !changed || changed.length > 0;
    for (const [key, page] of this.#ruled) {
      const entry = this.#table.entries.get(key);
      if (entry && !entry.claim.rule) this.#hidden.set(key, entry.claim);
      const shown = isCaptured(page) ? this.#hostRoute(page) : undefined;
      const version = shown ? [shown.version, page.rule.encoding, page.rule.minify].join(" ") : UNKNOWN;
      const isNew = before.get(key) !== page;
      const isOpen = !shown && (isNew || (isAnyChange && (page.readsContent || isCaptured(page))));
      if (!isNew && !isOpen && entry?.claim.version === version) continue;
      const claim: Claim = { url: urlOf(page), version, rank: page.order, rule: page };
      const guess = shown?.type ?? earlier?.get(key)?.rule?.type ?? typeOfName(page.output ?? page.path);
      const updated = this.#table.set(key, claim, entry?.claim.rule ? undefined : guess);
      if (isOpen) this.#table.invalidate(updated);
    }
  }

  /** The host's route that a captured page is a copy of. */
  #hostRoute({ path, query }: RulePage): Route | undefined {
    const url = this.#source.canonical(path) ?? path;
    const claim: Claim | undefined = this.#hidden.get(url) ?? this.#table.entries.get(url)?.claim;
    return query !== "" || claim?.rule || claim?.redirect ? undefined : claim;
  }

  /** The rules' pages by address. A copy, or a second page at one address, gets a unique key with a `#` in it. */
  #keyed(): Map<string, RulePage> {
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

  /**
   * Undefined for a copy of a host's page under another file name, since links should still lead to the
   * original.
   */
  #addressOf(page: RulePage): string | undefined {
    const { path, query, output } = page;
    if (output === undefined) return path;
    if (query !== "" || !isCaptured(page)) return urlOf(page);
    const own = this.#source.canonical(path) ?? path;
    return fileOfRoute(own, typeOfName(output) ?? HTML, this.#layout) === output ? own : undefined;
  }
}

function urlOf({ path, query }: RulePage): string {
  return query === "" ? path : `${path}?${query}`;
}
