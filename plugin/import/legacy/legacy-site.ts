import { realpath, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { codeOf, messageOf, OffprintError, type Problem } from "../../core/index.ts";
import { filterHtml, rewriteLinks, serialise } from "../../html/index.ts";
import { prefixOf } from "../aliases.ts";
import { generatorAbove } from "../detect-generator.ts";
import { refuseFile } from "../inspect-file.ts";
import { type Changes, changesBetween, needsLearning } from "./folder/changes.ts";
import { isPlainDownload } from "./folder/downloads.ts";
import { isPageName, rulesFor } from "./folder/file-filter.ts";
import { type Folder, type Inventory, takeInventory } from "./folder/inventory.ts";
import { type Learned, learn } from "./folder/learn-layout.ts";
import { unreadable } from "./folder/list-files.ts";
import { locate, pathBelow } from "./folder/locate.ts";
import { readPageText } from "./folder/read-page.ts";
import { newLink } from "./folder/rewrite-link.ts";
import { extract } from "./page/extract.ts";
import { parseMarkup } from "./page/parse.ts";
import { optionalSelector } from "./page/selector.ts";
import { type LegacyReport, type PageSummary, summaryOf } from "./report.ts";
import type { LegacyAsset, LegacyOptions, LegacyPage, ServableAsset } from "./types.ts";

const DRAWING = /^(.+)\.drawing-(\d+)\.svg$/;

/** Throws for a bad prefix or selector. */
export function checkOptions({ prefix, selector }: LegacyOptions): void {
  prefixOf(prefix);
  optionalSelector(selector);
}

/** A folder of legacy pages, or one file of it. Never writes there, and keeps no page's content. */
export class LegacySite {
  readonly #folder: Folder;
  readonly #options: LegacyOptions;
  readonly #taken = new Map<string, PageSummary>();
  readonly #failed = new Map<string, Problem>();
  #inventory: Inventory;
  #learned: Learned;

  private constructor(folder: Folder, options: LegacyOptions, inventory: Inventory, learned: Learned) {
    this.#folder = folder;
    this.#options = options;
    this.#inventory = inventory;
    this.#learned = learned;
  }

  /** Lists `path` and learns its templates. Throws for a missing path, a generator's source, or a bad option. */
  static async open(path: string, options: LegacyOptions = {}): Promise<LegacySite> {
    checkOptions(options);
    const real = await realpath(path).catch((cause) => {
      throw new OffprintError("missing", `${path}: not found or not readable. Check the path.`, { cause });
    });
    const place = (await stat(real)).isDirectory()
      ? { root: real }
      : { root: dirname(real), only: basename(real) };
    const { prefix, exclude, without, holderOf, isShown } = options;
    const rules = rulesFor(exclude, without);
    const folder = { ...place, prefix: prefixOf(prefix), rules, holderOf, isShown };
    const inventory = await takeInventory(folder);
    return new LegacySite(folder, options, inventory, await learnFrom(folder, inventory));
  }

  /** The files that become nodes, as paths from the folder. */
  get sources(): readonly string[] {
    return this.#inventory.pages;
  }

  /** The uuid of a page's node. It depends only on the prefix and the page's path. */
  uuidOf(source: string): string {
    return this.#inventory.addresses.identityOf(source).uuid;
  }

  /** Extracts pages one at a time. One that fails goes into the report, and the rest go on. */
  async *pages(sources: readonly string[] = this.sources): AsyncGenerator<LegacyPage> {
    for (const source of sources) {
      await setImmediate();
      this.#forget(source);
      const page = await this.page(source).catch((error) => {
        const isSystemError = error instanceof Error && "syscall" in error;
        const problem = { item: source, code: codeOf(error), message: `not read: ${messageOf(error)}` };
        this.#failed.set(source, isSystemError ? unreadable(source, error) : problem);
      });
      if (!page) continue;
      this.#taken.set(source, summaryOf(page));
      yield page;
    }
  }

  /** One page as it is on disk now, outside the report. Throws an error that does not name it. */
  async page(source: string, selector = this.#options.selector): Promise<LegacyPage> {
    const { addresses } = this.#inventory;
    const text = this.#read(source);
    text.notes.push(...addresses.notesOn(source));
    const inPlace = this.#options.assets === "in-place";
    return extract(text, {
      ...this.#learned,
      identity: addresses.identityOf(source),
      selector: optionalSelector(selector),
      transform: this.#options.transform,
      link: (url, base) => this.#link(url, source, base),
      drawingPath: (number) =>
        `${inPlace ? addresses.oldPath(source) : addresses.pathUnderFiles(source)}.drawing-${number}.svg`,
    });
  }

  /** A page's whole body beside what is taken from it. Both are filtered, and so safe to show. */
  async preview(source: string, selector?: string): Promise<{ before: string; after: LegacyPage }> {
    const body = serialise(parseMarkup(this.#read(source).text).body.childNodes);
    const linked = rewriteLinks(body, (url) => this.#link(url, source).url);
    return { before: filterHtml(linked, "filtered_html").html, after: await this.page(source, selector) };
  }

  /** Looks at the folder again, reading only pages that changed. Call it, one at a time, on any file event. */
  async rescan(): Promise<Changes> {
    const before = this.#inventory;
    const now = await takeInventory(this.#folder, before);
    const mended = (source: string) =>
      this.#taken.get(source)?.brokenLinks.some((url) => !this.#link(url, source).broken);
    const relearn = needsLearning(before, now, this.#learned);
    if (relearn) this.#learned = await learnFrom(this.#folder, now);
    this.#inventory = now;
    const changes = changesBetween(before, now, (source) => relearn || mended(source) === true);
    for (const { source } of changes.removed) this.#forget(source);
    return changes;
  }

  /** The files to copy. For a single page they are those it links to, known once it has been extracted. */
  assets(): LegacyAsset[] {
    return this.#inventory.addresses.assets().map(([source]) => this.#asset(source));
  }

  /**
   * What to send for a request's path (as it came, still percent-encoded), going by the disk as it is now.
   * Send it with `Content-Security-Policy: sandbox`, or an SVG file can run script.
   */
  async findAsset(requestPath: string): Promise<ServableAsset | undefined> {
    const { root, rules, prefix, only } = this.#folder;
    const path = pathBelow(prefix, requestPath);
    if (!path) return undefined;
    const found = locate(root, path);
    if (found) {
      const refused = this.#inventory.downloads.has(found.source)
        ? !isPlainDownload(found)
        : [found.source, found.real].some((each) => rules(each) || isPageName(each));
      const unlinked = only && !this.assets().some(({ source }) => source === found.source);
      const isSource = () => refuseFile(found.file) ?? (!only && generatorAbove(root, found.real));
      return refused || unlinked || isSource() ? undefined : { file: found.file };
    }
    const [, name, number] = DRAWING.exec(path) ?? [];
    const source = name && this.#inventory.lookup(name);
    const page = source ? await this.page(source).catch(() => undefined) : undefined;
    const drawing = page?.drawings[Number(number) - 1];
    return drawing && { content: drawing.svg };
  }

  /** The alias of the page that an old URL named, in any letter case, for a 301. */
  findPage(requestPath: string): string | undefined {
    const { lookup, surveys, forwards, addresses } = this.#inventory;
    const path = pathBelow(this.#folder.prefix, requestPath);
    const source = path === undefined ? undefined : lookup(path);
    return source && surveys.has(source) ? addresses.aliasOf(forwards.get(source) ?? source) : undefined;
  }

  report(): LegacyReport {
    const { skipped, failed, addresses } = this.#inventory;
    return {
      pages: [...this.#taken.values()],
      assets: addresses.assets().length,
      skipped,
      failed: [...failed, ...this.#failed.values()],
    };
  }

  #forget(source: string): void {
    this.#taken.delete(source);
    this.#failed.delete(source);
  }

  #read(source: string) {
    if (this.#inventory.surveys.has(source))
      return readPageText(this.#folder.root, source, this.#folder.rules);
    throw new OffprintError("missing", "it is not one of the folder's pages.");
  }

  #link(url: string, from: string, base?: string) {
    const link = newLink(url, { from, base, inPlace: this.#options.assets === "in-place" }, this.#inventory);
    return { ...link, asset: link.asset === undefined ? undefined : this.#asset(link.asset) };
  }

  #asset(source: string): LegacyAsset {
    const { addresses } = this.#inventory;
    const file = join(this.#folder.root, source);
    return { source, file, path: addresses.assetPath(source), oldPath: addresses.oldPath(source) };
  }
}

function learnFrom({ root, rules }: Folder, { pages }: Inventory): Promise<Learned> {
  return learn(pages, (source) => readPageText(root, source, rules).text);
}
