import { OffprintError, problemFrom } from "../../core/index.ts";
import type { SiteSource } from "../source.ts";
import { type Remembered, readCache, writeCache } from "./cache.ts";
import { LinkBook } from "./link-book.ts";
import { Maker, type Watching, type Workshop } from "./maker.ts";
import type { BuildOptions } from "./options.ts";
import { Output } from "./output.ts";
import { siteUrl } from "./page-links.ts";
import { shownPath } from "./place.ts";
import { Plan, UNKNOWN } from "./plan.ts";
import { type BuildReport, brokenLinksIn, emptyReport } from "./report.ts";
import { RULE_FILES, serverRules } from "./server-rules.ts";
import { Shown } from "./shown.ts";
import { inTheWayOf, sweep } from "./sweep.ts";
import { type Entry, Table } from "./table.ts";

export interface BuildRunOptions extends Watching {
  /**
   * Which outdated files to make: all (the default), those that exist, or none. A list of routes makes those
   * and their assets, outdated or not, and touches nothing else.
   */
  make?: "all" | "existing" | "none" | string[];
  /** Asks the host only for what changed, and trusts the files. For a server that follows saves. */
  quick?: boolean;
  /** Renders every page, whatever its version says. */
  force?: boolean;
}

/** What one process knows of one built folder, for as long as no other process changes it. */
export class Session implements Workshop {
  readonly source: SiteSource;
  readonly options: BuildOptions;
  readonly table: Table;
  readonly book: LinkBook;
  readonly output: Output;
  readonly shown: Shown;
  readonly #plan: Plan;
  readonly #cache: { path: string; settings: string };
  #earlier: Map<string, Remembered> | undefined;
  /** What an earlier process made for rules that now cannot list their pages. It stays, with its assets. */
  readonly #orphans = new Map<string, Remembered>();
  #rulesAt = "";

  constructor(source: SiteSource, options: BuildOptions, cache: { path: string; settings: string }) {
    this.source = source;
    this.options = options;
    this.table = new Table(options.layout);
    this.book = new LinkBook(this.table, source);
    this.output = new Output(options.out);
    this.shown = new Shown(this, shownPath(options));
    this.#plan = new Plan(this.table, this.book, source, options);
    this.#cache = cache;
  }

  async run({ make = "all", quick, force, ...watching }: BuildRunOptions): Promise<BuildReport> {
    const { table, book, output } = this;
    const report = emptyReport();
    book.startRun();
    output.startRun();
    const changes = quick && this.#earlier ? await this.source.changes() : undefined;
    if (changes) await this.#plan.follow(changes);
    else await this.#survey();
    this.#mindOrphans();
    await book.settle(!changes);
    if (!changes) await this.#recallAssets();
    if (force) for (const entry of table.entries.values()) table.invalidate(entry);
    const chosen = Array.isArray(make)
      ? await Promise.all(make.map((route) => this.#entryAt(route)))
      : undefined;
    if (make === "none") return report;

    this.shown.startRun();
    this.#dropOrphans((made, key) => !this.shown.mayStay(made.file, key.replace(/#.*/s, "")));
    const maker = new Maker(this, report, watching);
    const touched = new Set<Entry>();
    const kept = new Set(this.options.serverRules.map((server) => RULE_FILES[server]));
    for (const { file } of this.#orphans.values()) kept.add(file);
    const isWanted = (entry: Entry): boolean =>
      chosen ? chosen.includes(entry) : make === "all" || output.manifest.files.has(entry.file ?? "");
    const isDue = (entry: Entry): boolean => table.outdated.has(entry) && !maker.failed.has(entry);
    for (const entry of chosen ?? []) table.invalidate(entry);
    try {
      // Stale pages go at once. An asset waits until it is known that no page about to be made uses it.
      if (!chosen) book.dropUnusedAssets();
      if (!chosen) sweep(this, kept, report, (file) => file.endsWith(".html"));
      // Making a page can find an asset, and an asset or a rule's page can take a name that links relied on.
      for (let moves = -1, due: Entry[] = []; due.length > 0 || moves !== table.moves; await book.settle()) {
        moves = table.moves;
        due = [...table.outdated].filter((entry) => !entry.claim.asset && isDue(entry) && isWanted(entry));
        if (due.length === 0) due = [...book.assetsOf(chosen)].filter(isDue);
        if (due.length === 0 && !chosen) book.dropUnusedAssets();
        if (changes || chosen) for (const entry of due) touched.add(entry);
        sweep(this, kept, report, inTheWayOf(due));
        await maker.make(due);
      }
      if (!chosen) sweep(this, kept, report);
      if (!chosen) this.#writeServerRules(report);
    } finally {
      output.release();
    }
    output.manifest.tidy();
    this.shown.endRun();
    if (!changes && report.rendered + report.removed.length > 0)
      await writeCache(this.#cache.path, this.#cache.settings, this.#remembered());
    report.written = [...new Set(report.written)];
    report.unchanged = Math.max(
      0,
      (chosen ? touched.size - maker.failed.size : output.manifest.files.size) - report.written.length,
    );
    report.problems.unshift(...this.#plan.problems());
    report.brokenLinks = brokenLinksIn(changes || chosen ? touched : table.entries.values());
    return report;
  }

  *#remembered(): Generator<[string, Remembered]> {
    yield* this.#orphans;
    for (const { key, made, claim, type } of this.table.entries.values())
      if (made) yield [key, claim.rule ? { ...made, rule: { label: claim.rule.label, type } } : made];
  }

  async #survey(): Promise<void> {
    const { table, output } = this;
    this.#earlier ??= await readCache(this.#cache.path, this.#cache.settings, this.book);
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

  /** Assets enter the table as links are resolved, and a stylesheet's own links can lead to more. */
  async #recallAssets(): Promise<void> {
    for (let more = true; more; await this.book.settle(more)) {
      const assets = [...this.book.assetsOf()].filter((entry) => this.#recall(entry));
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

  /** Takes up what an earlier process made for an entry. */
  #recall(entry: Entry): boolean {
    const made = this.#earlier?.get(entry.key);
    if (!made || entry.made || made.file !== entry.file) return false;
    this.book.record(entry, made);
    const isCurrent = made.version === entry.claim.version && made.version !== UNKNOWN;
    // An asset is taken up after the links that it shares with pages have been settled.
    const isIntact =
      !entry.claim.asset || (this.output.holds(made) && !made.links.some(({ hasMoved }) => hasMoved));
    if (isCurrent && isIntact) this.table.outdated.delete(entry);
    else this.table.invalidate(entry);
    return true;
  }

  async #entryAt(route: string): Promise<Entry> {
    const url = siteUrl(route.replace(/^\/*/, "/")) ?? "";
    const entry = this.book.find(url);
    if (entry?.file !== undefined) return entry;
    const message = `${route}: not built: no published page, list or page rule has that route. Give a path such as /about.`;
    throw new OffprintError("no-route", message);
  }

  #writeServerRules(report: BuildReport): void {
    const { table, output, options } = this;
    // A new asset is no move, and may need a rule.
    const state = `${table.moves} ${table.entries.size}`;
    if (this.#rulesAt === state) return;
    this.#rulesAt = state;
    for (const server of options.serverRules) {
      const file = RULE_FILES[server];
      try {
        if (output.write(file, serverRules(server, this)).changed) report.written.push(file);
      } catch (error) {
        report.problems.push(problemFrom(file, error));
      }
    }
  }
}
