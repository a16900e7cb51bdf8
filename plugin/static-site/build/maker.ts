import { readFile } from "node:fs/promises";
import { setImmediate } from "node:timers/promises";
import { codeOf, OffprintError } from "../../core/index.ts";
import { type CreatedFile, FileWriteWorker } from "../../mirror/index.ts";
import { kindOf } from "../media-types.ts";
import { sentence } from "../rules/expand.ts";
import { isCaptured, renderRulePages } from "../rules/render.ts";
import { NOT_FOUND, type Page } from "../source.ts";
import { decodeUrlPath } from "../url-paths.ts";
import type { Workshop } from "./context.ts";
import { assetPage, finish, redirectPage } from "./finish.ts";
import { makeInert } from "./inert/index.ts";
import type { Link } from "./link-book.ts";
import type { BuildRunOptions } from "./options.ts";
import type { Written } from "./output.ts";
import type { BuildReport } from "./report.ts";
import type { Shown } from "./shown.ts";
import type { Entry } from "./table.ts";

const BATCH = 50;
/** With this many new files, a writing thread saves more time than it takes to start. */
const MANY = 500;
/** The build yields to the event loop this often, so that a server in the same process can answer requests. */
const TURN_MS = 10;
/** Disk errors that stop the run, since every other file would fail too. */
const FATAL = ["ENOSPC", "EDQUOT", "EROFS"];

/** Renders entries and writes their files, for one run. A page that fails affects only itself. */
export class Maker {
  readonly failed = new Set<Entry>();
  readonly #shop: Workshop;
  readonly #report: BuildReport;
  readonly #shown: Shown;
  readonly #watching: BuildRunOptions;
  #turnEnds = 0;
  #scribe: FileWriteWorker | undefined;
  #fatal: unknown;

  constructor(shop: Workshop, shown: Shown, report: BuildReport, watching: BuildRunOptions) {
    this.#shown = shown;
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
        // The host renders the next batch while this one is written.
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
    await setImmediate();
    this.#watching.signal?.throwIfAborted();
    this.#turnEnds = performance.now() + TURN_MS;
  }

  async #render(entries: Entry[]): Promise<Map<Entry, Page | Error | undefined>> {
    const { source, options } = this.#shop;
    const ofRules = entries.filter(({ claim: { rule } }) => rule && !isCaptured(rule));
    const ofHost = entries.filter(({ claim: { rule, asset, redirect } }) =>
      rule ? isCaptured(rule) : !asset && !redirect,
    );
    const hostPages = ofHost.length > 0 ? await source.render(ofHost.map(({ claim }) => claim.url)) : [];
    const rulePages = ofRules.flatMap(({ claim }) => claim.rule ?? []);
    const pages = [...hostPages, ...(await renderRulePages(rulePages, source, options.renderer))];
    return new Map([...ofHost, ...ofRules].map((entry, index) => [entry, pages[index]]));
  }

  async #makeOne(entry: Entry, rendered: Page | Error | undefined): Promise<void> {
    const { table, options } = this.#shop;
    // An earlier page of this batch may have taken its file name.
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
    const written = cleaned ? output.write(file, cleaned.content) : await output.copy(file, asset);
    this.#note(entry, file, written, []);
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

  /** Keeps a failed page's old file, unless it may expose private content. Returns a sentence for the report. */
  #dealWithOldFile(entry: Entry): string {
    const { output, book } = this.#shop;
    const { file, claim } = entry;
    if (file === undefined || !output.has(file)) return "";
    // An earlier release may have built an untrusted file with its script.
    if (claim.asset ? !claim.inert?.clean : this.#shown.mayStay(file, claim.url))
      return ` Its last good file, ${file}, stays.`;
    const risk = claim.asset ? "hold script" : "show a node that is no longer published";
    if (!output.tryToRemove(file, this.#report)) return ` Its old file, ${file}, may ${risk}.`;
    book.record(entry, undefined);
    return ` Its old file, ${file}, was removed, since it may ${risk}.`;
  }

  #checked(entry: Entry, page: Page | Error | undefined): Page {
    const { table, book, output } = this.#shop;
    if (!page || page instanceof Error) throw page ?? new Error("the host gave no answer");
    const { url, rule } = entry.claim;
    if (page.status === 200 || (page.status === 404 && url === NOT_FOUND)) {
      if (rule) table.set(entry.key, entry.claim, page.type.replace(/\s*;.*/s, "").toLowerCase());
      return page;
    }
    // After a server error the old file stays. After a 404 or the like it goes: the page may be private now.
    if (page.status < 500 && entry.file !== undefined) {
      output.remove(entry.file, this.#report);
      book.record(entry, undefined);
    }
    const remedy = rule ? `Check ${rule.label}.` : "Build again.";
    throw new OffprintError("bad-status", `the answer was ${page.status}, not a page. ${remedy}`);
  }

  async #write(entry: Entry, page: Page): Promise<void> {
    const { table, output } = this.#shop;
    const { file } = entry;
    if (file === undefined) return;
    const { content, links, problem } = await finish(page, entry, this.#shop);
    const done = (written: Written): void => {
      this.#note(entry, file, written, links);
      if (!problem) return;
      // The entry stays outdated, so that the next build reports the problem too.
      this.#report.problems.push(problem);
      table.invalidate(entry);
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
    if (rule && !isCaptured(rule)) this.#shown.note(rule, made);
    if (entry.file === file) this.#shop.table.outdated.delete(entry);
    if (changed) this.#report.written.push(file);
  }
}
