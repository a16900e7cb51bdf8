import { stat } from "node:fs/promises";
import { canonicalPath, percentEncodePath } from "../../format/index.ts";
import { mediaTypeOfName, syntaxOfMediaType } from "../media-types.ts";
import type { OldFile, SiteSource } from "../source.ts";
import { decodeUrlPath, withoutQuery } from "../url-paths.ts";
import { oldFileKey, oldFileRoute } from "./old-files.ts";
import type { BuiltFile, RouteFileEntry, RouteFileTable } from "./route-table.ts";
import { planUntrustedAsset } from "./untrusted/plan-asset.ts";

/** An internal address that pages link to. All pages with this link share one object. */
export interface InternalLink {
  /** The canonical site path, with any query. */
  url: string;
  /** The target file, URL-encoded and relative to the root of the build. Undefined for a broken link. */
  href: string | undefined;
  entry: RouteFileEntry | undefined;
  /** How many pages contain it. Assets do not count, since stylesheets may import each other. */
  useCount: number;
  checkedInRun: number;
  /** It has never been resolved, so no built page contains an older `href`. */
  isNew: boolean;
  /** Its `href` changed in this process, so files that an earlier process built with it are outdated. */
  hasMoved: boolean;
}

/** A string cut from a page keeps the whole page in memory, unless it is copied. */
function copyString(text: string): string {
  return Buffer.from(text).toString();
}

/** Tracks where every internal link leads, and so which pages to rebuild when a page is added, moved or removed. */
export class LinkGraph {
  readonly #links = new Map<string, InternalLink>();
  readonly #table: RouteFileTable;
  readonly #source: SiteSource;
  readonly #assetLinks = new Set<InternalLink>();
  readonly #assets = new Set<RouteFileEntry>();
  readonly #changed = new Set<InternalLink>();
  /** Links that lead to no page, and may lead to an asset. */
  readonly #pending = new Set<InternalLink>();
  #oldFiles: OldFile[] | undefined;
  #run = 0;
  #refreshedAt = -1;

  constructor(table: RouteFileTable, source: SiteSource) {
    this.#table = table;
    this.#source = source;
  }

  /** Makes the new run check each linked asset on disk again. */
  startRun(): void {
    this.#run++;
  }

  /** Adds a link, by default one from the cache. `refresh` checks whether its `href` is still right. */
  add(url: string, href: string | undefined, isNew = false): InternalLink {
    const link = { url, href, entry: undefined, useCount: 0, checkedInRun: 0, isNew, hasMoved: false };
    this.#links.set(url, link);
    return link;
  }

  /** If `isPending` is true afterwards, the link's `href` is not valid until `resolvePending` has run. */
  get(url: string): InternalLink {
    const link =
      this.#links.get(url) ?? this.add(this.#table.entries.get(url)?.key ?? copyString(url), undefined, true);
    if (link.checkedInRun !== this.#run) this.#resolve(link, true);
    return link;
  }

  get isPending(): boolean {
    return this.#pending.size > 0;
  }

  async resolvePending(): Promise<void> {
    for (const link of this.#pending) this.#setTarget(link, await this.asset(withoutQuery(link.url)));
    this.#pending.clear();
  }

  /** Records the file that was built for an entry, or that it has none, and updates the links' use counts. */
  setBuilt(entry: RouteFileEntry, built: BuiltFile | undefined): void {
    if (!entry.route.asset) {
      for (const link of entry.built?.links ?? []) link.useCount--;
      for (const link of built?.links ?? []) link.useCount++;
    }
    entry.built = built;
  }

  /** The page that an address leads to, not following redirects. */
  find(url: string): RouteFileEntry | undefined {
    const { entries } = this.#table;
    const exact = entries.get(url) ?? entries.get(this.#source.queryTarget?.(url) ?? "");
    if (exact) return exact;
    const path = decodeUrlPath(withoutQuery(url));
    const plain = `/${percentEncodePath(canonicalPath(path))}`.replace(/^\/index$/, "/");
    const spellings = path.endsWith("/") ? [`${plain}/`, plain] : [plain, `${plain}/`];
    for (const spelling of spellings) if (entries.has(spelling)) return entries.get(spelling);
    const named = this.#table.ownerOf(path.slice(1).replace(/(?<=^|\/)$/, "index.html"));
    return entries.get(this.#source.canonical(plain) ?? "") ?? (named?.route.asset ? undefined : named);
  }

  /** Resolves all links again, and marks files outdated if a link in them has a new target. */
  async refresh(checkDisk = false): Promise<void> {
    for (let first = checkDisk; first || this.#refreshedAt !== this.#table.moveCount; first = false) {
      this.#refreshedAt = this.#table.moveCount;
      const inAssets = new Set([...this.#assets].flatMap(({ built }) => built?.links ?? []));
      // The links of a stylesheet restored from the cache may have been dropped as unused before.
      for (const link of inAssets) this.#links.set(link.url, link);
      for (const link of this.#links.values()) {
        if (link.useCount > 0 || inAssets.has(link)) this.#resolve(link, first);
        else {
          this.#links.delete(link.url);
          this.#assetLinks.delete(link);
        }
      }
      await this.resolvePending();
    }
    if (this.#changed.size === 0) return;
    for (const entry of this.#table.entries.values()) {
      if (entry.built?.links.some((link) => this.#changed.has(link))) this.#table.invalidate(entry);
    }
    this.#changed.clear();
  }

  /** The assets that these pages, or all pages, use: directly or through stylesheets. */
  assetsOf(pages?: RouteFileEntry[]): Set<RouteFileEntry> {
    const used = new Set<RouteFileEntry>();
    const follow = (links: InternalLink[] = []): void => {
      for (const { entry } of links) if (entry?.route.asset) used.add(entry);
    };
    if (pages) for (const page of pages) follow(page.built?.links);
    else {
      follow([...this.#assetLinks].filter(({ useCount }) => useCount > 0));
      for (const asset of this.#assets) if (asset.route.oldPath) used.add(asset);
    }
    for (const asset of used) follow(asset.built?.links);
    return used;
  }

  /** Adds and removes the entries of files at their old paths. Without `checkDisk`, those that it has stay as they are. */
  async refreshOldFiles(checkDisk: boolean): Promise<void> {
    const files = this.#source.oldFiles?.() ?? [];
    if (files === this.#oldFiles && !checkDisk) return;
    this.#oldFiles = files;
    const gone = new Set([...this.#assets].filter(({ route }) => route.oldPath));
    for (const file of files) {
      const key = oldFileKey(`/${percentEncodePath(file.path)}`);
      const route =
        (!checkDisk && this.#table.entries.get(key)?.route) || (await oldFileRoute(file, this.#table));
      if (!route) continue;
      const entry = this.#table.set(key, route);
      this.#assets.add(entry);
      gone.delete(entry);
    }
    for (const entry of gone) this.remove(entry);
  }

  dropUnusedAssets(): void {
    // Entries that lost their file are never rebuilt, so their old links would keep assets for ever.
    for (const entry of this.#table.entriesWithoutFile()) this.setBuilt(entry, undefined);
    const used = this.assetsOf();
    for (const asset of this.#assets) if (!used.has(asset)) this.remove(asset);
  }

  remove(entry: RouteFileEntry): void {
    this.setBuilt(entry, undefined);
    this.#assets.delete(entry);
    this.#table.delete(entry);
  }

  /** Asks the source for the asset at a path, and adds, updates or removes its entry. Follows one redirect. */
  async asset(url: string, mayRedirect = true): Promise<RouteFileEntry | undefined> {
    const key = `asset ${url}`;
    // An asset that cannot be read is reported later, as a broken link.
    const found = await this.#source.asset(decodeUrlPath(url).slice(1)).catch(() => undefined);
    const { file: asset, untrusted } = found && "file" in found ? found : {};
    const stats = asset === undefined ? undefined : await stat(asset).catch(() => undefined);
    if (asset === undefined || !stats?.isFile()) {
      const gone = this.#table.entries.get(key);
      if (gone) this.remove(gone);
      if (!found || !("location" in found) || !mayRedirect) return undefined;
      return this.#finalPage(found.location) ?? this.asset(found.location, false);
    }
    const version = `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
    const type = mediaTypeOfName(url) ?? "";
    const assetPlan = untrusted ? await planUntrustedAsset(url, asset) : undefined;
    // An HTML asset gets no type, so that its links and its file name are left as they are.
    const route = { url, version, asset, assetPlan, type: syntaxOfMediaType(type) === "html" ? "" : type };
    const entry = this.#table.set(key, route);
    this.#assets.add(entry);
    return entry;
  }

  #finalPage(url: string): RouteFileEntry | undefined {
    const entry = this.find(url);
    return entry?.route.redirect ? this.find(entry.route.redirect) : entry;
  }

  #resolve(link: InternalLink, checkDisk: boolean): void {
    if (checkDisk) link.checkedInRun = this.#run;
    const entry =
      this.#finalPage(link.url) ??
      (checkDisk ? undefined : this.#table.entries.get(`asset ${withoutQuery(link.url)}`));
    if (entry) this.#setTarget(link, entry);
    else this.#pending.add(link);
  }

  #setTarget(link: InternalLink, entry: RouteFileEntry | undefined): void {
    if (entry?.route.asset) this.#assetLinks.add(link);
    else this.#assetLinks.delete(link);
    // If the query is part of the route, the route has its own file and the link needs no query.
    const isUsedUp = entry?.key === link.url || this.#source.queryTarget?.(link.url) !== undefined;
    const query = isUsedUp ? "" : link.url.slice(withoutQuery(link.url).length);
    const href = entry?.file === undefined ? undefined : percentEncodePath(entry.file) + query;
    if (href !== link.href && !link.isNew) {
      link.hasMoved = true;
      this.#changed.add(link);
    }
    link.href = href;
    link.entry = entry;
    link.isNew = false;
  }
}
