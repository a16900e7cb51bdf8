import { stat } from "node:fs/promises";
import { canonicalPath, encodePath } from "../../format/index.ts";
import { kindOf, typeOfName } from "../media-types.ts";
import type { SiteSource } from "../source.ts";
import { decodeUrlPath } from "../url-paths.ts";
import { inertPlan } from "./inert/index.ts";
import type { Entry, Made, Table } from "./table.ts";

/** One address that pages link to. All of them share the one object. */
export interface Link {
  /** A site path in its one spelling, with any query. */
  url: string;
  /** Where it leads in the build, from its root and ready for an `href`. Undefined when it is broken. */
  href: string | undefined;
  entry: Entry | undefined;
  /** The pages that hold it. Assets do not count, since stylesheets may import each other. */
  uses: number;
  /** The last run that looked for it on disk. */
  checked: number;
  /** Not yet resolved, so no page holds an older `href`. */
  isNew: boolean;
  /** Its `href` has changed in this process, so what an earlier one made with it is out of date. */
  hasMoved: boolean;
}

/** A string cut from a page keeps the whole page in memory, unless it is copied. */
function detached(text: string): string {
  return Buffer.from(text).toString();
}

/** Knows where every internal link leads, and so which pages a move or a new page affects. */
export class LinkBook {
  readonly links = new Map<string, Link>();
  readonly #table: Table;
  readonly #source: SiteSource;
  readonly #toAssets = new Set<Link>();
  readonly #assets = new Set<Entry>();
  readonly #changed = new Set<Link>();
  /** Links that lead to no page, and may lead to an asset. */
  readonly #pending = new Set<Link>();
  #run = 0;
  #settledAt = -1;

  constructor(table: Table, source: SiteSource) {
    this.#table = table;
    this.#source = source;
  }

  /** After this, each asset that a page links to is looked for once more. */
  startRun(): void {
    this.#run++;
  }

  /** For an earlier build's links, which `settle` then compares with the present. */
  remember(url: string, href: string | undefined, isNew = false): Link {
    const link: Link = { url, href, entry: undefined, uses: 0, checked: 0, isNew, hasMoved: false };
    this.links.set(url, link);
    return link;
  }

  /** Where `isPending` is then true, the link is not right until `lookUp` has run. */
  get(url: string): Link {
    const link =
      this.links.get(url) ??
      this.remember(this.#table.entries.get(url)?.key ?? detached(url), undefined, true);
    if (link.checked !== this.#run) this.#resolve(link, true);
    return link;
  }

  get isPending(): boolean {
    return this.#pending.size > 0;
  }

  async lookUp(): Promise<void> {
    for (const link of this.#pending) this.#point(link, await this.asset(pathOf(link.url)));
    this.#pending.clear();
  }

  /** Notes what an entry's file now is, or that it has none. */
  record(entry: Entry, made: Made | undefined): void {
    if (!entry.claim.asset) {
      for (const link of entry.made?.links ?? []) link.uses--;
      for (const link of made?.links ?? []) link.uses++;
    }
    entry.made = made;
  }

  /** The page that an address leads to, not following redirects. */
  find(url: string): Entry | undefined {
    const { entries } = this.#table;
    const exact = entries.get(url);
    if (exact) return exact;
    const path = decodeUrlPath(pathOf(url));
    const plain = `/${encodePath(canonicalPath(path))}`.replace(/^\/index$/, "/");
    const spellings = path.endsWith("/") ? [`${plain}/`, plain] : [plain, `${plain}/`];
    for (const spelling of spellings) if (entries.has(spelling)) return entries.get(spelling);
    const named = this.#table.ownerOf(path.slice(1).replace(/(?<=^|\/)$/, "index.html"));
    return entries.get(this.#source.canonical(plain) ?? "") ?? (named?.claim.asset ? undefined : named);
  }

  /** Marks as outdated whatever holds a link that leads elsewhere now. `afresh` looks at assets on disk too. */
  async settle(afresh = false): Promise<void> {
    for (let first = afresh; first || this.#settledAt !== this.#table.moves; first = false) {
      this.#settledAt = this.#table.moves;
      const held = new Set([...this.#assets].flatMap(({ made }) => made?.links ?? []));
      // A stylesheet from an earlier build is taken up only once a page's link has led to it.
      for (const link of held) this.links.set(link.url, link);
      for (const link of this.links.values()) {
        if (link.uses > 0 || held.has(link)) this.#resolve(link, first);
        else {
          this.links.delete(link.url);
          this.#toAssets.delete(link);
        }
      }
      await this.lookUp();
    }
    if (this.#changed.size === 0) return;
    for (const entry of this.#table.entries.values()) {
      if (entry.made?.links.some((link) => this.#changed.has(link))) this.#table.invalidate(entry);
    }
    this.#changed.clear();
  }

  /** The assets that these pages, or all pages, use: directly or through stylesheets. */
  assetsOf(pages?: Entry[]): Set<Entry> {
    const used = new Set<Entry>();
    const follow = (links: Link[] = []): void => {
      for (const { entry } of links) if (entry?.claim.asset) used.add(entry);
    };
    if (pages) for (const page of pages) follow(page.made?.links);
    else follow([...this.#toAssets].filter(({ uses }) => uses > 0));
    for (const asset of used) follow(asset.made?.links);
    return used;
  }

  dropUnusedAssets(): void {
    // These are not made again, so their old links would count for ever.
    for (const entry of this.#table.nameless()) this.record(entry, undefined);
    const used = this.assetsOf();
    for (const asset of this.#assets) if (!used.has(asset)) this.remove(asset);
  }

  remove(entry: Entry): void {
    this.record(entry, undefined);
    this.#assets.delete(entry);
    this.#table.delete(entry);
  }

  /** The entry for what the host has at a path that is no route, as it is on disk now. */
  async asset(url: string, mayMove = true): Promise<Entry | undefined> {
    const key = `asset ${url}`;
    // What cannot be looked at is reported, as a broken link.
    const found = await this.#source.asset(decodeUrlPath(url).slice(1)).catch(() => undefined);
    const asset = found && "file" in found ? found.file : undefined;
    const stats = asset === undefined ? undefined : await stat(asset).catch(() => undefined);
    if (!stats?.isFile()) {
      const gone = this.#table.entries.get(key);
      if (gone) this.remove(gone);
      if (!found || !("location" in found) || !mayMove) return undefined;
      return this.#page(found.location) ?? this.asset(found.location, false);
    }
    const version = `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
    const type = typeOfName(url) ?? "";
    const inert =
      asset && found && "untrusted" in found && found.untrusted ? await inertPlan(url, asset) : undefined;
    // An HTML file among the assets keeps its links, and is not named by the layout.
    const entry = this.#table.set(key, {
      url,
      version,
      asset,
      inert,
      type: kindOf(type) === "html" ? "" : type,
    });
    this.#assets.add(entry);
    return entry;
  }

  #page(url: string): Entry | undefined {
    const entry = this.find(url);
    return entry?.claim.redirect ? this.find(entry.claim.redirect) : entry;
  }

  #resolve(link: Link, afresh: boolean): void {
    if (afresh) link.checked = this.#run;
    const entry =
      this.#page(link.url) ?? (afresh ? undefined : this.#table.entries.get(`asset ${pathOf(link.url)}`));
    if (entry) this.#point(link, entry);
    else this.#pending.add(link);
  }

  #point(link: Link, entry: Entry | undefined): void {
    if (entry?.claim.asset) this.#toAssets.add(link);
    else this.#toAssets.delete(link);
    // Where a query is part of a route, the file stands for both.
    const query = entry?.key === link.url ? "" : link.url.slice(pathOf(link.url).length);
    const href = entry?.file === undefined ? undefined : encodePath(entry.file) + query;
    if (href !== link.href && !link.isNew) {
      link.hasMoved = true;
      this.#changed.add(link);
    }
    link.href = href;
    link.entry = entry;
    link.isNew = false;
  }
}

function pathOf(url: string): string {
  const cut = url.indexOf("?");
  return cut < 0 ? url : url.slice(0, cut);
}
