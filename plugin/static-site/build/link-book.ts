import { stat } from "node:fs/promises";
import { canonicalPath, encodePath } from "../../format/index.ts";
import { kindOf, typeOfName } from "../media-types.ts";
import type { SiteSource } from "../source.ts";
import { decodeUrlPath, withoutQuery } from "../url-paths.ts";
import { inertPlan } from "./inert/names.ts";
import type { Entry, Made, Table } from "./table.ts";

/** An internal address that pages link to. All pages with this link share one object. */
export interface Link {
  /** The canonical site path, with any query. */
  url: string;
  /** The target file, URL-encoded and relative to the root of the build. Undefined for a broken link. */
  href: string | undefined;
  entry: Entry | undefined;
  /** How many pages contain it. Assets do not count, since stylesheets may import each other. */
  uses: number;
  checked: number;
  /** It has never been resolved, so no built page contains an older `href`. */
  isNew: boolean;
  /** Its `href` changed in this process, so files that an earlier process built with it are outdated. */
  hasMoved: boolean;
}

/** A string cut from a page keeps the whole page in memory, unless it is copied. */
function detached(text: string): string {
  return Buffer.from(text).toString();
}

/** Tracks where every internal link leads, and so which pages to rebuild when a page is added, moved or removed. */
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

  /** Makes the new run check each linked asset on disk again. */
  startRun(): void {
    this.#run++;
  }

  /** Adds a link, by default one from the cache. `refresh` checks whether its `href` is still right. */
  remember(url: string, href: string | undefined, isNew = false): Link {
    const link: Link = { url, href, entry: undefined, uses: 0, checked: 0, isNew, hasMoved: false };
    this.links.set(url, link);
    return link;
  }

  /** If `isPending` is true afterwards, the link's `href` is not valid until `resolvePending` has run. */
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
    for (const link of this.#pending) this.#point(link, await this.asset(withoutQuery(link.url)));
    this.#pending.clear();
  }

  /** Records the file that was built for an entry, or that it has none, and updates the links' use counts. */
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
    const path = decodeUrlPath(withoutQuery(url));
    const plain = `/${encodePath(canonicalPath(path))}`.replace(/^\/index$/, "/");
    const spellings = path.endsWith("/") ? [`${plain}/`, plain] : [plain, `${plain}/`];
    for (const spelling of spellings) if (entries.has(spelling)) return entries.get(spelling);
    const named = this.#table.ownerOf(path.slice(1).replace(/(?<=^|\/)$/, "index.html"));
    return entries.get(this.#source.canonical(plain) ?? "") ?? (named?.claim.asset ? undefined : named);
  }

  /** Resolves all links again, and marks files outdated if a link in them has a new target. */
  async settle(afresh = false): Promise<void> {
    for (let first = afresh; first || this.#settledAt !== this.#table.moves; first = false) {
      this.#settledAt = this.#table.moves;
      const held = new Set([...this.#assets].flatMap(({ made }) => made?.links ?? []));
      // A cached stylesheet is restored only after a page has linked to it, so its links may have been
      // dropped.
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
    // Entries that lost their file are never rebuilt, so their old links would keep assets for ever.
    for (const entry of this.#table.nameless()) this.record(entry, undefined);
    const used = this.assetsOf();
    for (const asset of this.#assets) if (!used.has(asset)) this.remove(asset);
  }

  remove(entry: Entry): void {
    this.record(entry, undefined);
    this.#assets.delete(entry);
    this.#table.delete(entry);
  }

  /** Asks the source for the asset at a path, and adds, updates or removes its entry. Follows one redirect. */
  async asset(url: string, mayMove = true): Promise<Entry | undefined> {
    const key = `asset ${url}`;
    // An asset that cannot be read is reported later, as a broken link.
    const found = await this.#source.asset(decodeUrlPath(url).slice(1)).catch(() => undefined);
    const { file: asset, untrusted } = found && "file" in found ? found : {};
    const stats = asset === undefined ? undefined : await stat(asset).catch(() => undefined);
    if (asset === undefined || !stats?.isFile()) {
      const gone = this.#table.entries.get(key);
      if (gone) this.remove(gone);
      if (!found || !("location" in found) || !mayMove) return undefined;
      return this.#page(found.location) ?? this.asset(found.location, false);
    }
    const version = `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
    const type = typeOfName(url) ?? "";
    const inert = untrusted ? await inertPlan(url, asset) : undefined;
    // An HTML asset gets no type, so that its links and its file name are left as they are.
    const route = { url, version, asset, inert, type: kindOf(type) === "html" ? "" : type };
    const entry = this.#table.set(key, route);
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
      this.#page(link.url) ??
      (afresh ? undefined : this.#table.entries.get(`asset ${withoutQuery(link.url)}`));
    if (entry) this.#point(link, entry);
    else this.#pending.add(link);
  }

  #point(link: Link, entry: Entry | undefined): void {
    if (entry?.claim.asset) this.#toAssets.add(link);
    else this.#toAssets.delete(link);
    // If the query is part of the route, the route has its own file and the link needs no query.
    const query = entry?.key === link.url ? "" : link.url.slice(withoutQuery(link.url).length);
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
