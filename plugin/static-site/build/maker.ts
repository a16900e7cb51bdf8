import { readFile } from "node:fs/promises";
import { setImmediate as breathe } from "node:timers/promises";
import { codeOf, OffprintError } from "../../core/index.ts";
import { type CreatedFile, FileWriteWorker } from "../../mirror/index.ts";
import { kindOf } from "../media-types.ts";
import { sentence } from "../rules/expand.ts";
import { isCaptured, renderRulePages } from "../rules/render.ts";
import { NOT_FOUND, type Page, type SiteSource } from "../source.ts";
import { decodeUrlPath } from "../url-paths.ts";
import { assetPage, finish, redirectPage } from "./finish.ts";
import { makeInert } from "./inert/index.ts";
import type { Link, LinkBook } from "./link-book.ts";
import type { BuildOptions } from "./options.ts";
import type { Output, Written } from "./output.ts";
import { type BuildReport, notRemoved } from "./report.ts";
import type { Shown } from "./shown.ts";
import type { Entry, Table } from "./table.ts";

export interface Workshop {
  source: SiteSource;
  options: BuildOptions;
  table: Table;
  book: LinkBook;
  output: Output;
  shown: Shown;
}

export interface Watching {
  onProgress?(done: number, total: number): void;
  signal?: AbortSignal;
}

const BATCH = 50;
/** From this many files, a thread to write them repays its start. */
const MANY = 500;
/** The longest that a server's requests wait for their turn, unless one page takes longer. */
const TURN_MS = 10;
/** With one of these, every other file would fail too. */
const FATAL = ["ENOSPC", "EDQUOT", "EROFS"];

/** Renders entries and writes their files, for one run. A page that fails affects only itself. */
export class Maker {
  /** Not to be tried again in this run. */
  readonly failed = new Set<Entry>();
  readonly #shop: Workshop;
  readonly #report: BuildReport;
  readonly #watching: Watching;
  #turnEnds = 0;
  #scribe: FileWriteWorker | undefined;
  #fatal: unknown;

  constructor(shop: Workshop, report: BuildReport, watching: Watching) {
    this.#shop = shop;
    this.#report = report;
    this.#watching = watching;
  }

  async make(entries: Entry[]): Promise<void> {
    const total = this.#report.rendered + entries.length;
    const batchAt = (start: number): Entry[] => entries.slice(start, start + BATCH);
    const { files } = this.#shop.output.manifest;
    if (entries.filter(({ file = "" }) => !files.has(file)).length >= MANY)
      this.#scribe = new FileWriteWorker();
    let coming = this.#render(batchAt(0));
    try {
      for (let start = 0; start < entries.length; start += BATCH) {
        const [batch, pages] = [batchAt(start), await coming];
        // The host reads the next batch while this one is written.
        coming = this.#render(batchAt(start + BATCH));
        coming.catch(() => undefined);
        this.#shop.output.reserve(batch.flatMap(({ file }) => file ?? []));
        for (const entry of batch) {
          await this.#makeOne(entry, pages.get(entry));
          if (performance.now() > this.#turnEnds) await this.#giveWay();
        }
        await this.#scribe?.catchUp();
        if (this.#fatal) break;
        this.#watching.onProgress?.(this.#report.rendered, total);
      }
    } finally {
      await coming.catch(() => undefined);
      await this.#scribe?.close();
      this.#scribe = undefined;
    }
    if (this.#fatal) throw this.#fatal;
  }

  async #giveWay(): Promise<void> {
    await breathe();
    this.#watching.signal?.throwIfAborted();
    this.#turnEnds = performance.now() + TURN_MS;
  }

  async #render(entries: Entry[]): Promise<Map<Entry, Page | Error | undefined>> {
    const { source, options } = this.#shop;
    const own = entries.filter(({ claim: { rule } }) => rule && !isCaptured(rule));
    const hosts = entries.filter(({ claim: { rule, asset, redirect } }) =>
      rule ? isCaptured(rule) : !asset && !redirect,
    );
    const pages = [
      ...(hosts.length > 0 ? await source.render(hosts.map(({ claim }) => claim.url)) : []),
      ...(await renderRulePages(
        own.flatMap(({ claim }) => claim.rule ?? []),
        source,
        options.renderer,
      )),
    ];
    return new Map([...hosts, ...own].map((entry, index) => [entry, pages[index]]));
  }

  async #makeOne(entry: Entry, rendered: Page | Error | undefined): Promise<void> {
    const { table, options } = this.#shop;
    // An earlier page of this batch may have displaced it.
    if (!table.outdated.has(entry) || entry.file === undefined) return;
    const { asset, redirect } = entry.claim;
    this.#report.rendered++;
    try {
      const kind = kindOf(entry.type);
      if (asset === undefined)
        await this.#write(entry, redirect ? redirectPage(redirect) : this.#checked(entry, rendered));
      else if (kind === "css" || (kind === "js" && options.minify))
        await this.#write(entry, assetPage(await readFile(asset), entry.type));
      else await this.#copy(entry, entry.file, asset);
    } catch (error) {
      this.#fail(entry, error);
    }
  }

  async #copy(entry: Entry, file: string, asset: string): Promise<void> {
    const { output } = this.#shop;
    const { url, inert } = entry.claim;
    const cleaned = inert?.clean && (await makeInert(await readFile(asset), inert.clean));
    this.#note(
      entry,
      file,
      cleaned ? output.write(file, cleaned.content) : await output.copy(file, asset),
      [],
    );
    const tell = (message: string): void =>
      void this.#report.notices.push({ item: decodeUrlPath(url), code: "made-inert", message });
    if (cleaned?.wasActive) tell("built without its script, which would run as part of the site.");
    if (inert && inert.url !== url) tell(`built as ${file}, so that nothing runs it. Links to it follow.`);
  }

  #fail(entry: Entry, error: unknown): void {
    if (FATAL.includes(codeOf(error))) this.#fatal = error;
    const remedy =
      error instanceof Error && "syscall" in error ? " Check the permissions, and build again." : "";
    const message = `not built: ${sentence(error)}${remedy}${this.#dealWithOldFile(entry)}`;
    this.#report.problems.push({ item: decodeUrlPath(entry.claim.url), code: codeOf(error), message });
    this.failed.add(entry);
  }

  /** Keeps a failed page's last good file unless that could leak, and says which. */
  #dealWithOldFile(entry: Entry): string {
    const { output, shown, book } = this.#shop;
    const { file, claim } = entry;
    if (file === undefined || !output.has(file)) return "";
    // An earlier release may have built an untrusted file with its script.
    if (claim.asset ? !claim.inert?.clean : shown.mayStay(file, claim.url))
      return ` Its last good file, ${file}, stays.`;
    const risk = claim.asset ? "hold script" : "show a node that is no longer published";
    try {
      if (output.remove(file)) this.#report.removed.push(file);
      book.record(entry, undefined);
      return ` Its old file, ${file}, was removed, since it may ${risk}.`;
    } catch (error) {
      this.#report.problems.push(notRemoved(file, error));
      return ` Its old file, ${file}, may ${risk}.`;
    }
  }

  #checked(entry: Entry, page: Page | Error | undefined): Page {
    const { table, book, output } = this.#shop;
    if (!page || page instanceof Error) throw page ?? new Error("the host gave no answer");
    const { url, rule } = entry.claim;
    if (page.status === 200 || (page.status === 404 && url === NOT_FOUND)) {
      if (rule) table.set(entry.key, entry.claim, page.type.replace(/\s*;.*/s, "").toLowerCase());
      return page;
    }
    // After a fault, the last good file stays. But what is gone may have been unpublished.
    if (page.status < 500 && entry.file !== undefined) {
      if (output.remove(entry.file)) this.#report.removed.push(entry.file);
      book.record(entry, undefined);
    }
    const remedy = rule ? `Check ${rule.label}.` : "Build again.";
    throw new OffprintError("bad-status", `the answer was ${page.status}, not a page. ${remedy}`);
  }

  async #write(entry: Entry, page: Page): Promise<void> {
    const { book, options, output } = this.#shop;
    const { file } = entry;
    if (file === undefined) return;
    const { content, links, problem } = await finish(page, entry, book, options);
    const done = (written: Written): void => {
      this.#note(entry, file, written, links);
      if (!problem) return;
      // Left outdated, so that the next build tells of it too.
      this.#report.problems.push(problem);
      this.#shop.table.invalidate(entry);
      this.failed.add(entry);
    };
    const created = (stats: CreatedFile | Error): void =>
      stats instanceof Error ? this.#fail(entry, stats) : done({ stats, changed: true });
    if (!this.#scribe || !output.create(file, content, this.#scribe, created))
      done(output.write(file, content));
  }

  #note(entry: Entry, file: string, { stats, changed }: Written, links: Link[]): void {
    const { version, rule } = entry.claim;
    const made = { version, file, size: stats.size, mtime: stats.mtimeMs, links };
    this.#shop.book.record(entry, made);
    if (rule && !isCaptured(rule)) this.#shop.shown.note(rule, made);
    if (entry.file === file) this.#shop.table.outdated.delete(entry);
    if (changed) this.#report.written.push(file);
  }
}
