import { readFile } from "node:fs/promises";
import { setImmediate } from "node:timers/promises";
import { errorCode, OffprintError } from "../../core/index.ts";
import { fixedAddressFile } from "../../import/index.ts";
import { type CreatedFileStats, FileWriteWorker } from "../../mirror/index.ts";
import { syntaxOfMediaType } from "../media-types.ts";
import { isRenderedByHost, renderRulePages } from "../rules/render.ts";
import { errorSentence } from "../rules/rule-pages.ts";
import { NOT_FOUND_URL, type RenderedPage } from "../source.ts";
import { decodeUrlPath } from "../url-paths.ts";
import type { BuildContext } from "./context.ts";
import { decodeTextAsset, finaliseBuiltPage, redirectPage } from "./finalise-page.ts";
import type { FragmentLink } from "./fragment-links.ts";
import type { InternalLink } from "./link-graph.ts";
import { mayStayUnchanged } from "./old-files.ts";
import type { BuildRunOptions } from "./options.ts";
import type { WrittenFile } from "./output-folder.ts";
import type { BuildReport } from "./report.ts";
import type { RouteFileEntry } from "./route-table.ts";
import { removeScripts } from "./untrusted/remove-scripts.ts";
import { assetLinksOfUpload } from "./upload-links.ts";

const BATCH = 50;
/** With this many new files, a writing thread saves more time than it takes to start. */
const WORKER_THRESHOLD = 500;
/** The build yields to the event loop this often, so that a server in the same process can answer requests. */
const YIELD_EVERY_MS = 10;
/** Disk errors that stop the run, since every other file would fail too. */
const FATAL_CODES = ["ENOSPC", "EDQUOT", "EROFS"];

/** Renders entries and writes their files, for one run. A page that fails affects only itself. */
export class PageRenderer {
  /** Not tried again in this run. */
  readonly failed = new Set<RouteFileEntry>();
  readonly #context: BuildContext;
  readonly #report: BuildReport;
  readonly #runOptions: BuildRunOptions;
  #yieldAt = 0;
  #worker: FileWriteWorker | undefined;
  #fatal: unknown;

  constructor(context: BuildContext, report: BuildReport, runOptions: BuildRunOptions) {
    this.#context = context;
    this.#report = report;
    this.#runOptions = runOptions;
  }

  async build(entries: RouteFileEntry[]): Promise<void> {
    const total = this.#report.rendered + entries.length;
    const batchAt = (start: number): RouteFileEntry[] => entries.slice(start, start + BATCH);
    const { files } = this.#context.output.manifest;
    if (entries.filter(({ file = "" }) => !files.has(file)).length >= WORKER_THRESHOLD)
      this.#worker = new FileWriteWorker();
    let nextPages = this.#render(batchAt(0));
    try {
      for (let start = 0; start < entries.length; start += BATCH) {
        const [batch, pages] = [batchAt(start), await nextPages];
        // The host renders the next batch while this one is written.
        nextPages = this.#render(batchAt(start + BATCH));
        nextPages.catch(() => undefined);
        this.#context.output.reserve(batch.flatMap(({ file }) => file ?? []));
        for (const entry of batch) {
          await this.#buildEntry(entry, pages.get(entry));
          if (performance.now() > this.#yieldAt) await this.#yieldToEventLoop();
        }
        await this.#worker?.catchUp();
        if (this.#fatal) break;
        this.#runOptions.onProgress?.(this.#report.rendered, total);
      }
    } finally {
      await nextPages.catch(() => undefined);
      await this.#worker?.close();
      this.#worker = undefined;
    }
    if (this.#fatal) throw this.#fatal;
  }

  async #yieldToEventLoop(): Promise<void> {
    await setImmediate();
    this.#runOptions.signal?.throwIfAborted();
    this.#yieldAt = performance.now() + YIELD_EVERY_MS;
  }

  async #render(entries: RouteFileEntry[]): Promise<Map<RouteFileEntry, RenderedPage | Error | undefined>> {
    const { source, options } = this.#context;
    const ofRules = entries.filter(({ route: { rule } }) => rule && !isRenderedByHost(rule));
    const ofHost = entries.filter(({ route: { rule, asset, redirect } }) =>
      rule ? isRenderedByHost(rule) : !asset && !redirect,
    );
    const hostPages = ofHost.length > 0 ? await source.render(ofHost.map(({ route }) => route.url)) : [];
    const rulePages = ofRules.flatMap(({ route }) => route.rule ?? []);
    const pages = [...hostPages, ...(await renderRulePages(rulePages, source, options.renderer))];
    return new Map([...ofHost, ...ofRules].map((entry, index) => [entry, pages[index]]));
  }

  async #buildEntry(entry: RouteFileEntry, rendered: RenderedPage | Error | undefined): Promise<void> {
    const { table, options } = this.#context;
    // An earlier page of this batch may have taken its file name.
    if (!table.outdated.has(entry) || entry.file === undefined) return;
    const { asset, redirect } = entry.route;
    this.#report.rendered++;
    try {
      const kind = syntaxOfMediaType(entry.type);
      if (asset === undefined)
        await this.#write(entry, redirect ? redirectPage(redirect) : this.#checkResponse(entry, rendered));
      else if (kind === "css" || (kind === "js" && options.minify))
        await this.#write(entry, decodeTextAsset(await readFile(asset), entry.type));
      else await this.#copy(entry, entry.file, asset);
    } catch (error) {
      this.#fail(entry, error);
    }
  }

  async #copy(entry: RouteFileEntry, file: string, asset: string): Promise<void> {
    const { output } = this.#context;
    const { url, assetPlan, oldPath } = entry.route;
    const bytes = assetPlan?.clean && (await readFile(asset));
    const cleaned = bytes && assetPlan.clean && (await removeScripts(bytes, assetPlan.clean));
    const isUnchanged =
      !cleaned || (oldPath && !cleaned.wasActive && mayStayUnchanged(oldPath, asset, bytes));
    const written = isUnchanged ? await output.copy(file, asset) : output.write(file, cleaned.content);
    const isPage = bytes && assetPlan.clean === "html" && !oldPath;
    this.#recordFile(entry, file, written, isPage ? await assetLinksOfUpload(bytes, url, this.#context) : []);
    // An old site may bring dozens of an editor's dialogs, to which no page links.
    if (oldPath && !fixedAddressFile(oldPath, asset)) return;
    const notify = (message: string): void =>
      void this.#report.notices.push({ item: decodeUrlPath(url), code: "made-inert", message });
    if (cleaned?.wasActive) notify("built without its script, which would run as part of the site.");
    if (assetPlan && assetPlan.url !== url)
      notify(`built as ${file}, so that nothing runs it. Links to it follow.`);
  }

  #fail(entry: RouteFileEntry, error: unknown): void {
    if (FATAL_CODES.includes(errorCode(error))) this.#fatal = error;
    const remedy =
      error instanceof Error && "syscall" in error ? " Check the permissions, and build again." : "";
    const message = `not built: ${errorSentence(error)}${remedy}${this.#keepOrRemoveOldFile(entry)}`;
    this.#report.problems.push({ item: decodeUrlPath(entry.route.url), code: errorCode(error), message });
    this.failed.add(entry);
  }

  /** Keeps a failed page's old file, unless it may expose private content. Returns a sentence for the report. */
  #keepOrRemoveOldFile(entry: RouteFileEntry): string {
    const { output, graph, exposed } = this.#context;
    const { file, route } = entry;
    if (file === undefined || !output.has(file)) return "";
    // An earlier release may have built an untrusted file with its script.
    if (route.asset ? !route.assetPlan?.clean : exposed.mayStay(file, route.url))
      return ` Its last good file, ${file}, stays.`;
    const risk = route.asset ? "hold script" : "show a node that is no longer published";
    if (!output.tryToRemove(file, this.#report)) return ` Its old file, ${file}, may ${risk}.`;
    graph.setBuilt(entry, undefined);
    return ` Its old file, ${file}, was removed, since it may ${risk}.`;
  }

  #checkResponse(entry: RouteFileEntry, page: RenderedPage | Error | undefined): RenderedPage {
    const { table, graph, output } = this.#context;
    if (!page || page instanceof Error) throw page ?? new Error("the host gave no answer");
    const { url, rule } = entry.route;
    if (page.status === 200 || (page.status === 404 && url === NOT_FOUND_URL)) {
      if (rule) table.set(entry.key, entry.route, page.type.replace(/\s*;.*/s, "").toLowerCase());
      return page;
    }
    // After a server error the old file stays. After a 404 or the like it goes: the page may be private now.
    if (page.status < 500 && entry.file !== undefined) {
      output.remove(entry.file, this.#report);
      graph.setBuilt(entry, undefined);
    }
    const remedy = rule ? `Check ${rule.label}.` : "Build again.";
    throw new OffprintError("bad-status", `the answer was ${page.status}, not a page. ${remedy}`);
  }

  async #write(entry: RouteFileEntry, page: RenderedPage): Promise<void> {
    const { table, output } = this.#context;
    const { file } = entry;
    if (file === undefined) return;
    const { content, links, fragments, problem } = await finaliseBuiltPage(page, entry, this.#context);
    const done = (written: WrittenFile): void => {
      this.#recordFile(entry, file, written, links, fragments);
      if (!problem) return;
      // The entry stays outdated, so that the next build reports the problem too.
      this.#report.problems.push(problem);
      table.invalidate(entry);
      this.failed.add(entry);
    };
    const created = (stats: CreatedFileStats | Error): void =>
      stats instanceof Error ? this.#fail(entry, stats) : done({ stats, changed: true });
    if (!this.#worker || !output.create(file, content, this.#worker, created))
      done(output.write(file, content));
  }

  #recordFile(
    entry: RouteFileEntry,
    file: string,
    { stats, changed }: WrittenFile,
    links: InternalLink[],
    fragments?: FragmentLink[],
  ): void {
    const { table, graph, exposed } = this.#context;
    const { version, rule } = entry.route;
    const built = { version, file, size: stats.size, mtime: stats.mtimeMs, links, fragments };
    graph.setBuilt(entry, built);
    if (rule && !isRenderedByHost(rule)) exposed.recordRulePage(rule, built);
    if (entry.file === file) table.outdated.delete(entry);
    if (changed) this.#report.written.push(file);
  }
}
