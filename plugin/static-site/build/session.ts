import { OffprintError, problemFrom } from "../../core/index.ts";
import type { SiteSource } from "../source.ts";
import { type CachedFiles, type Remembered, readCache, writeCache } from "./cache.ts";
import type { Workshop } from "./context.ts";
import { LinkBook } from "./link-book.ts";
import { Maker } from "./maker.ts";
import type { BuildOptions, BuildRunOptions } from "./options.ts";
import { Output } from "./output.ts";
import { siteUrl } from "./page-links.ts";
import { Plan, UNKNOWN } from "./plan.ts";
import { type BuildReport, brokenLinksIn, emptyReport } from "./report.ts";
import { RULE_FILES, serverRules } from "./server-rules.ts";
import { Shown } from "./shown.ts";
import { inTheWayOf, sweep } from "./sweep.ts";
import { type Entry, Table } from "./table.ts";

/** Runs builds into one folder, each redoing only what changed. Discard it if another process builds there. */
export class Session {
  readonly context: Workshop;
  readonly #shown: Shown;
  readonly #plan: Plan;
  #earlier: CachedFiles | undefined;
  /** Cached pages of rules that now fail to list their pages. Their files stay, and so do their assets. */
  readonly #orphans: CachedFiles = new Map();
  /** The state of the route table when the server rules were last written. */
  #rulesAt = "";

  constructor(source: SiteSource, options: BuildOptions) {
    const table = new Table(options.layout);
    const [book, output] = [new LinkBook(table, source), new Output(options.out)];
    this.context = { source, options, table, book, output };
    this.#shown = new Shown(this.context);
    this.#plan = new Plan(this.context);
  }

  async run(runOptions: BuildRunOptions): Promise<BuildReport> {
    const { make = "all", quick, force } = runOptions;
    const { source, options, table, book, output } = this.context;
    const report = emptyReport();
    book.startRun();
    output.startRun();
    const changes = quick && this.#earlier ? await source.changes() : undefined;
    if (changes) await this.#plan.follow(changes);
    else await this.#survey();
    this.#mindOrphans();
    await book.settle(!changes);
    if (!changes) await this.#recallAssets();
    if (force) for (const entry of table.entries.values()) table.invalidate(entry);
    const chosen = Array.isArray(make) ? make.map((route) => this.#entryAt(route)) : undefined;
    if (make === "none") return report;

    this.#shown.startRun();
    this.#dropOrphans((made, key) => !this.#shown.mayStay(made.file, key.replace(/#.*/s, "")));
    const maker = new Maker(this.context, this.#shown, report, runOptions);
    const touched = new Set<Entry>();
    const kept = new Set(options.serverRules.map((server) => RULE_FILES[server]));
    for (const { file } of this.#orphans.values()) kept.add(file);
    const isWanted = (entry: Entry): boolean =>
      chosen ? chosen.includes(entry) : make === "all" || output.manifest.files.has(entry.file ?? "");
    const isDue = (entry: Entry): boolean => table.outdated.has(entry) && !maker.failed.has(entry);
    for (const entry of chosen ?? []) table.invalidate(entry);
    try {
      // Stale pages are removed first. Stale assets wait until the end, since a new page may use them.
      if (!chosen) book.dropUnusedAssets();
      if (!chosen) sweep(this.context, kept, report, (file) => file.endsWith(".html"));
      // Repeats until nothing changes: a page can add an asset, and a new file can take a name that links
      // lead to.
      for (let moves = -1, due: Entry[] = []; due.length > 0 || moves !== table.moves; await book.settle()) {
        moves = table.moves;
        due = [...table.outdated].filter((entry) => !entry.claim.asset && isDue(entry) && isWanted(entry));
        if (due.length === 0) due = [...book.assetsOf(chosen)].filter(isDue);
        if (due.length === 0 && !chosen) book.dropUnusedAssets();
        if (changes || chosen) for (const entry of due) touched.add(entry);
        sweep(this.context, kept, report, inTheWayOf(due));
        await maker.make(due);
      }
      if (!chosen) sweep(this.context, kept, report);
      if (!chosen) this.#writeServerRules(report);
    } finally {
      output.release();
    }
    output.manifest.tidy();
    this.#shown.endRun();
    if (!changes && report.rendered + report.removed.length > 0)
      await writeCache(options, this.#remembered());
    report.written = [...new Set(report.written)];
    const good = chosen ? touched.size - maker.failed.size : output.manifest.files.size;
    report.unchanged = Math.max(0, good - report.written.length);
    report.problems.unshift(...this.#plan.problems());
    report.brokenLinks = brokenLinksIn(changes || chosen ? touched : table.entries.values());
    return report;
  }

  *#remembered(): Generator<[string, Remembered]> {
    yield* this.#orphans;
    for (const { key, made, claim, type } of this.context.table.entries.values())
      if (made) yield [key, claim.rule ? { ...made, rule: { label: claim.rule.label, type } } : made];
  }

  async #survey(): Promise<void> {
    const { options, table, book, output } = this.context;
    this.#earlier ??= await readCache(options, book);
    await this.#plan.survey(this.#earlier);
    let count = 0;
    for (const entry of table.entries.values()) {
      this.#recall(entry);
      if (entry.made && !output.holds(entry.made)) table.invalidate(entry);
      if (++count % 2000 === 0) await new Promise(setImmediate);
    }
    for (const file of output.manifest.files) if (!table.ownerOf(file)) table.released.add(file);
    this.#rulesAt = "";
  }

  /** Restores assets from the cache. It loops, because a restored stylesheet can link to more assets. */
  async #recallAssets(): Promise<void> {
    for (let more = true; more; await this.context.book.settle(more)) {
      const assets = [...this.context.book.assetsOf()].filter((entry) => this.#recall(entry));
      more = assets.some(({ made }) => made?.links.length);
    }
    this.#earlier?.clear();
  }

  #dropOrphans(isOver: (made: Remembered, key: string) => boolean): void {
    for (const [key, made] of this.#orphans) {
      if (!isOver(made, key)) continue;
      for (const link of made.links) link.uses--;
      this.#orphans.delete(key);
    }
  }

  #mindOrphans(): void {
    this.#dropOrphans(({ rule }) => !this.#plan.hasFailed(rule?.label));
    for (const [key, made] of this.#earlier ?? []) {
      if (!made.rule || !this.#plan.hasFailed(made.rule.label)) continue;
      for (const link of made.links) link.uses++;
      this.#orphans.set(key, made);
    }
  }

  /** Gives an entry its cached file, if there is one, and decides whether that file is outdated. */
  #recall(entry: Entry): boolean {
    const { table, book, output } = this.context;
    const made = this.#earlier?.get(entry.key);
    if (!made || entry.made || made.file !== entry.file) return false;
    book.record(entry, made);
    const isCurrent = made.version === entry.claim.version && made.version !== UNKNOWN;
    // Assets are restored after links were refreshed, so their files and links have to be checked here.
    const isIntact =
      !entry.claim.asset || (output.holds(made) && !made.links.some(({ hasMoved }) => hasMoved));
    if (isCurrent && isIntact) table.outdated.delete(entry);
    else table.invalidate(entry);
    return true;
  }

  #entryAt(route: string): Entry {
    const url = siteUrl(route.replace(/^\/*/, "/")) ?? "";
    const entry = this.context.book.find(url);
    if (entry?.file !== undefined) return entry;
    const message = `${route}: not built: no published page, list or page rule has that route. Give a path such as /about.`;
    throw new OffprintError("no-route", message);
  }

  #writeServerRules(report: BuildReport): void {
    const { table, output, options } = this.context;
    // The size is part of it because a new asset does not count as a move, but may need a redirect.
    const state = `${table.moves} ${table.entries.size}`;
    if (this.#rulesAt === state) return;
    this.#rulesAt = state;
    for (const server of options.serverRules) {
      const file = RULE_FILES[server];
      try {
        if (output.write(file, serverRules(server, this.context)).changed) report.written.push(file);
      } catch (error) {
        report.problems.push(problemFrom(file, error));
      }
    }
  }
}
