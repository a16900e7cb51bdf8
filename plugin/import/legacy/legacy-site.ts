import { realpath, stat } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { setImmediate } from "node:timers/promises";
import { errorCode, errorMessage, OffprintError, type Problem } from "../../core/index.ts";
import { percentEncodePath } from "../../format/index.ts";
import { filterHtml, rewriteLinks, serialiseHtml } from "../../html/index.ts";
import { normaliseAliasPrefix } from "../aliases.ts";
import { compareInventories, isLayoutOutdated, type LegacyChanges } from "./folder/changes.ts";
import { createFileFilter } from "./folder/file-filter.ts";
import { describeAsset, findAssetFile } from "./folder/find-asset.ts";
import { withFramedPages } from "./folder/framed-pages.ts";
import { type LegacyInventory, scanLegacyFolder } from "./folder/inventory.ts";
import { type LearnedLayout, learnLayout, sampleOf } from "./folder/learn-layout.ts";
import { type LegacyFolder, unreadableFileProblem } from "./folder/list-files.ts";
import { pathBelowPrefix } from "./folder/locate.ts";
import { readLegacyPageText } from "./folder/read-page.ts";
import { rewriteLegacyLink } from "./folder/rewrite-link.ts";
import { CollectedTemplates } from "./navigation/collected-templates.ts";
import { leftOutNotes } from "./navigation/left-out.ts";
import { linkResolverOf } from "./navigation/link-blocks.ts";
import { extractPage } from "./page/extract.ts";
import { parseLegacyPage } from "./page/parse.ts";
import { compileOptionalSelector } from "./page/selector.ts";
import { type LegacyPageSummary, type LegacyReport, summariseLegacyPage } from "./report.ts";
import { findSiteProfile, homePageOf } from "./site-profile.ts";
import type { LegacyAsset, LegacyAssetContent, LegacyOptions, LegacyPage, LegacyProfile } from "./types.ts";

const DRAWING = /^(.+)\.drawing-(\d+)\.svg$/;

/** Throws for a bad prefix or selector. */
export function checkLegacyOptions({ prefix, selector }: LegacyOptions): void {
  normaliseAliasPrefix(prefix);
  compileOptionalSelector(selector);
}

/** Reads a folder of legacy pages, or one file in it. It never writes there, and caches no page's content. */
export class LegacySite {
  readonly #folder: LegacyFolder;
  readonly #options: LegacyOptions;
  readonly #summaries = new Map<string, LegacyPageSummary>();
  readonly #failed = new Map<string, Problem>();
  readonly #templates = new CollectedTemplates();
  #inventory: LegacyInventory;
  #layout: LearnedLayout;

  private constructor(
    folder: LegacyFolder,
    options: LegacyOptions,
    inventory: LegacyInventory,
    learned: LearnedLayout,
  ) {
    this.#folder = folder;
    this.#options = options;
    this.#inventory = inventory;
    this.#layout = learned;
  }

  /** Lists `path` and learns its templates. Throws for a missing path, a generator's source, or a bad option. */
  static async open(path: string, options: LegacyOptions = {}): Promise<LegacySite> {
    checkLegacyOptions(options);
    const real = await realpath(path).catch((cause) => {
      throw new OffprintError("missing", `${path}: not found or not readable. Check the path.`, { cause });
    });
    const place = (await stat(real)).isDirectory()
      ? { root: real }
      : { root: dirname(real), only: basename(real) };
    const { prefix, exclude, excludeFolders, aliasOwnerOf, isShown } = options;
    const refusalFor = createFileFilter(exclude, excludeFolders);
    const folder = { ...place, prefix: normaliseAliasPrefix(prefix), refusalFor, aliasOwnerOf, isShown };
    const inventory = await scanLegacyFolder(folder);
    return new LegacySite(folder, options, inventory, await learnLayout(folder, inventory));
  }

  /** The files that become nodes, as paths from the folder. */
  get sources(): readonly string[] {
    return this.#inventory.pages;
  }

  /** The uuid of a page's node. It depends only on the prefix and the page's path. */
  uuidOf(source: string): string {
    return this.#inventory.aliases.identityOf(source).uuid;
  }

  /** Extracts pages one at a time. One that fails goes into the report, and the rest go on. */
  async *pages(sources: readonly string[] = this.sources): AsyncGenerator<LegacyPage> {
    for (const source of sources) {
      await setImmediate();
      this.#forget(source);
      const page = await this.page(source).catch((error) => {
        const isSystemError = error instanceof Error && "syscall" in error;
        const problem = { item: source, code: errorCode(error), message: `not read: ${errorMessage(error)}` };
        this.#failed.set(source, isSystemError ? unreadableFileProblem(source, error) : problem);
      });
      if (!page) continue;
      this.#summaries.set(source, summariseLegacyPage(page));
      this.#templates.add(source, page.template, page.node);
      yield page;
    }
  }

  /** Extracts one page from disk, without adding it to the report. Its errors do not name the page. */
  async page(source: string, selector = this.#options.selector): Promise<LegacyPage> {
    const extract = (each: string) => this.#extract(each, selector);
    return withFramedPages(await extract(source), this.#inventory, extract);
  }

  async #extract(source: string, selector: string | undefined): Promise<LegacyPage> {
    const { aliases } = this.#inventory;
    const text = this.#read(source);
    text.notes.push(...aliases.notesOn(source));
    const inPlace = this.#options.assets === "in-place";
    return extractPage(text, {
      ...this.#layout,
      usualLanguage: this.#inventory.language,
      identity: aliases.identityOf(source),
      selector: compileOptionalSelector(selector),
      transform: this.#options.transform,
      link: (url, base) => this.#link(url, source, base),
      drawingPath: (number) =>
        `${inPlace ? aliases.oldPath(source) : aliases.pathUnderFiles(source)}.drawing-${number}.svg`,
    });
  }

  /** A page's whole body, and the content extracted from it. Both are filtered, so they are safe to show. */
  async preview(source: string, selector?: string): Promise<{ before: string; after: LegacyPage }> {
    const body = serialiseHtml(parseLegacyPage(this.#read(source).text).body.childNodes);
    const linked = rewriteLinks(body, (url) => this.#link(url, source).url);
    return { before: filterHtml(linked, "filtered_html").html, after: await this.page(source, selector) };
  }

  /**
   * The site's name, menus, logo and footer. It is complete once `pages` has gone through all pages, and before
   * that it comes from a sample. A single file has none.
   */
  async profile(): Promise<LegacyProfile | undefined> {
    const [folder, inventory, collected] = [this.#folder, this.#inventory, this.#templates];
    const home = homePageOf(inventory) ?? inventory.pages[0];
    if (folder.only || home === undefined) return undefined;
    for (const source of [home, ...sampleOf(inventory.pages)]) {
      if (collected.get(source) || this.#failed.has(source)) continue;
      await setImmediate();
      const page = await this.page(source).catch(() => undefined);
      if (page) collected.add(source, page.template, page.node);
    }
    const resolverFor = (source: string) => linkResolverOf((url) => this.#link(url, source), null);
    const { titlePatterns } = this.#layout;
    const { profile, notes } = findSiteProfile({ folder, inventory, collected, titlePatterns, resolverFor });
    notes.push(...leftOutNotes(inventory.pages, collected, profile));
    const named = JSON.stringify(profile);
    const assets = this.assets().filter(({ path }) => named.includes(`"/${percentEncodePath(path)}`));
    return { profile, key: this.uuidOf(home), assets, notes };
  }

  /** Scans the folder again, reading only the pages that changed. Calls must not overlap. */
  async rescan(): Promise<LegacyChanges> {
    const before = this.#inventory;
    const now = await scanLegacyFolder(this.#folder, before);
    const hasFixedLink = (source: string) =>
      this.#summaries.get(source)?.brokenLinks.some((url) => !this.#link(url, source).broken);
    const { edited, removed, hasMovedPage } = compareInventories(before, now);
    const relearn = isLayoutOutdated(this.#layout, now.pages.length, edited.size + removed.length);
    if (relearn) this.#layout = await learnLayout(this.#folder, now);
    this.#inventory = now;
    for (const source of removed) this.#forget(source);
    return {
      // Any page may link to one that has moved.
      changed: now.pages.filter((page) => relearn || hasMovedPage || edited.has(page) || hasFixedLink(page)),
      removed: removed.map((source) => ({ source, uuid: before.aliases.identityOf(source).uuid })),
    };
  }

  /** The files to copy. For a single page, these are the files that it links to, known once it is extracted. */
  assets(): LegacyAsset[] {
    return this.#inventory.aliases.assetSources().map((source) => this.#asset(source));
  }

  /**
   * Finds the asset on disk for a request's path, which is still percent-encoded. Send it with
   * `Content-Security-Policy: sandbox`, or an SVG file can run script.
   */
  async findAsset(requestPath: string): Promise<LegacyAssetContent | undefined> {
    const path = pathBelowPrefix(this.#folder.prefix, requestPath);
    if (!path) return undefined;
    const found = findAssetFile(this.#folder, this.#inventory, path);
    if (found !== undefined) return found ?? undefined;
    const [, name, number] = DRAWING.exec(path) ?? [];
    const source = name && this.#inventory.lookup(name);
    const page = source ? await this.page(source).catch(() => undefined) : undefined;
    const drawing = page?.drawings[Number(number) - 1];
    return drawing && { content: drawing.svg };
  }

  /** The alias of the page that an old URL named, in any letter case, for a 301. */
  findPage(requestPath: string): string | undefined {
    const { lookup, prescans, forwards, aliases } = this.#inventory;
    const path = pathBelowPrefix(this.#folder.prefix, requestPath);
    const source = path === undefined ? undefined : lookup(path);
    return source && prescans.has(source) ? aliases.aliasOf(forwards.get(source) ?? source) : undefined;
  }

  report(): LegacyReport {
    const { skipped, failed, aliases } = this.#inventory;
    return {
      pages: [...this.#summaries.values()],
      assets: aliases.assetSources().length,
      skipped,
      failed: [...failed, ...this.#failed.values()],
    };
  }

  #forget(source: string): void {
    this.#summaries.delete(source);
    this.#failed.delete(source);
    this.#templates.delete(source);
  }

  #read(source: string) {
    if (this.#inventory.prescans.has(source)) return readLegacyPageText(this.#folder, source);
    throw new OffprintError("missing", "it is not one of the folder's pages.");
  }

  #link(url: string, from: string, base?: string) {
    const inPlace = this.#options.assets === "in-place";
    const link = rewriteLegacyLink(url, { from, base, inPlace }, this.#inventory);
    return { ...link, asset: link.asset === undefined ? undefined : this.#asset(link.asset) };
  }

  #asset(source: string): LegacyAsset {
    return describeAsset(this.#folder, this.#inventory, source);
  }
}
