import { OffprintError, problemFromError } from "../../core/index.ts";
import type { SiteSource } from "../source.ts";
import {
  type CachedBuiltFile,
  type CachedBuiltFiles,
  readBuildCache,
  writeBuildCache,
} from "./build-cache.ts";
import type { BuildContext } from "./context.ts";
import { ExposedNodes } from "./exposed-nodes.ts";
import { brokenFragmentsIn } from "./fragment-links.ts";
import { LinkGraph } from "./link-graph.ts";
import type { BuildOptions, BuildRunOptions } from "./options.ts";
import { OutputFolder } from "./output-folder.ts";
import { resolveSiteUrl } from "./page-links.ts";
import { PageRenderer } from "./page-renderer.ts";
import { queryRedirectNotices, queryRedirectsOf } from "./query-rules.ts";
import { type BuildReport, brokenLinksIn, emptyBuildReport } from "./report.ts";
import { RoutePlanner, UNKNOWN_ROUTE_VERSION } from "./route-planner.ts";
import { type RouteFileEntry, RouteFileTable } from "./route-table.ts";
import { SERVER_RULE_FILES, serverRules } from "./server-rules.ts";
import { blockingFileMatcher, removeStaleFiles } from "./stale-files.ts";

/** Runs builds into one folder, each redoing only what changed. Discard it if another process builds there. */
export class IncrementalBuild {
  readonly context: BuildContext;
  readonly #planner: RoutePlanner;
  #cached: CachedBuiltFiles | undefined;
  /** Cached pages of rules that now fail to list their pages. Their files stay, and so do their assets. */
  readonly #orphans: CachedBuiltFiles = new Map();
  /** The state of the route table when the server rules were last written. */
  #serverRulesAt = "";

  constructor(source: SiteSource, options: BuildOptions) {
    const table = new RouteFileTable(options.layout);
    const [graph, output] = [new LinkGraph(table, source), new OutputFolder(options.out)];
    const parts = { source, options, table, graph, output };
    this.context = { ...parts, exposed: new ExposedNodes(parts) };
    this.#planner = new RoutePlanner(this.context);
  }

  async run(runOptions: BuildRunOptions): Promise<BuildReport> {
    const { make = "all", quick, force } = runOptions;
    const { source, options, table, graph, output, exposed } = this.context;
    const report = emptyBuildReport();
    graph.startRun();
    output.startRun();
    const changes = quick && this.#cached ? await source.changes() : undefined;
    if (changes) await this.#planner.applyChanges(changes);
    else await this.#loadAllRoutes();
    this.#updateOrphans();
    await graph.refresh(!changes);
    await graph.refreshOldFiles(!changes);
    if (!changes) await this.#restoreAssets();
    if (force) for (const entry of table.entries.values()) table.invalidate(entry);
    const chosen = Array.isArray(make) ? make.map((route) => this.#entryAt(route)) : undefined;
    if (make === "none") return report;

    exposed.startRun();
    this.#dropOrphans((built, key) => !exposed.mayStay(built.file, key.replace(/#.*/s, "")));
    const renderer = new PageRenderer(this.context, report, runOptions);
    const touched = new Set<RouteFileEntry>();
    const kept = new Set(options.serverRules.map((server) => SERVER_RULE_FILES[server]));
    for (const { file } of this.#orphans.values()) kept.add(file);
    const isWanted = (entry: RouteFileEntry): boolean =>
      chosen ? chosen.includes(entry) : make === "all" || output.manifest.files.has(entry.file ?? "");
    const isDue = (entry: RouteFileEntry): boolean =>
      table.outdated.has(entry) && !renderer.failed.has(entry);
    for (const entry of chosen ?? []) table.invalidate(entry);
    try {
      // Stale pages are removed first. Stale assets wait until the end, since a new page may use them.
      if (!chosen) graph.dropUnusedAssets();
      if (!chosen) removeStaleFiles(this.context, kept, report, (file) => file.endsWith(".html"));
      // Repeats, because a page can add an asset, and a new file can take a name that links lead to.
      for (let isDone = false; !isDone; ) {
        const { moveCount } = table;
        let due = [...table.outdated].filter(
          (entry) => !entry.route.asset && isDue(entry) && isWanted(entry),
        );
        if (due.length === 0) due = [...graph.assetsOf(chosen)].filter(isDue);
        if (due.length === 0 && !chosen) graph.dropUnusedAssets();
        if (changes || chosen) for (const entry of due) touched.add(entry);
        removeStaleFiles(this.context, kept, report, blockingFileMatcher(due));
        await renderer.build(due);
        await graph.refresh();
        isDone = due.length === 0 && moveCount === table.moveCount;
      }
      if (!chosen) removeStaleFiles(this.context, kept, report);
      if (!chosen && (!changes || options.serverRules.length > 0)) this.#writeServerRules(report);
    } finally {
      output.release();
    }
    output.manifest.tidy();
    exposed.endRun();
    if (!changes && report.rendered + report.removed.length > 0)
      await writeBuildCache(options, this.#filesToCache());
    report.written = [...new Set(report.written)];
    const good = chosen ? touched.size - renderer.failed.size : output.manifest.files.size;
    report.unchanged = Math.max(0, good - report.written.length);
    report.problems.unshift(...this.#planner.problems());
    const checked = () => (changes || chosen ? touched : table.entries.values());
    report.brokenLinks = [
      ...brokenLinksIn(checked(), source),
      ...(await brokenFragmentsIn(checked(), options.out, source)),
    ];
    return report;
  }

  *#filesToCache(): Generator<[string, CachedBuiltFile]> {
    yield* this.#orphans;
    for (const { key, built, route, type } of this.context.table.entries.values())
      if (built) yield [key, route.rule ? { ...built, rule: { label: route.rule.label, type } } : built];
  }

  async #loadAllRoutes(): Promise<void> {
    const { options, table, graph, output } = this.context;
    this.#cached ??= await readBuildCache(options, graph);
    await this.#planner.loadAll(this.#cached);
    let count = 0;
    for (const entry of table.entries.values()) {
      this.#restore(entry);
      if (entry.built && !output.isUntouched(entry.built)) table.invalidate(entry);
      if (++count % 2000 === 0) await new Promise(setImmediate);
    }
    for (const file of output.manifest.files) if (!table.ownerOf(file)) table.releasedFiles.add(file);
    this.#serverRulesAt = "";
  }

  /** Restores assets from the cache. It loops, because a restored stylesheet can link to more assets. */
  async #restoreAssets(): Promise<void> {
    for (let more = true; more; await this.context.graph.refresh(more)) {
      const assets = [...this.context.graph.assetsOf()].filter((entry) => this.#restore(entry));
      more = assets.some(({ built }) => built?.links.length);
    }
    this.#cached?.clear();
  }

  #dropOrphans(shouldDrop: (built: CachedBuiltFile, key: string) => boolean): void {
    for (const [key, built] of this.#orphans) {
      if (!shouldDrop(built, key)) continue;
      for (const link of built.links) link.useCount--;
      this.#orphans.delete(key);
    }
  }

  #updateOrphans(): void {
    this.#dropOrphans(({ rule }) => !this.#planner.hasFailed(rule?.label));
    for (const [key, built] of this.#cached ?? []) {
      if (!built.rule || !this.#planner.hasFailed(built.rule.label)) continue;
      for (const link of built.links) link.useCount++;
      this.#orphans.set(key, built);
    }
  }

  /** Gives an entry its cached file, if there is one, and decides whether that file is outdated. */
  #restore(entry: RouteFileEntry): boolean {
    const { table, graph, output } = this.context;
    const built = this.#cached?.get(entry.key);
    if (!built || entry.built || built.file !== entry.file) return false;
    graph.setBuilt(entry, built);
    const isCurrent = built.version === entry.route.version && built.version !== UNKNOWN_ROUTE_VERSION;
    // Assets are restored after links were refreshed, so their files and links have to be checked here.
    const isIntact =
      !entry.route.asset || (output.isUntouched(built) && !built.links.some(({ hasMoved }) => hasMoved));
    if (isCurrent && isIntact) table.outdated.delete(entry);
    else table.invalidate(entry);
    return true;
  }

  #entryAt(route: string): RouteFileEntry {
    const url = resolveSiteUrl(route.replace(/^\/*/, "/")) ?? "";
    const entry = this.context.graph.find(url);
    if (entry?.file !== undefined) return entry;
    const message = `${route}: not built: no published page, list or page rule has that route. Give a path such as /about.`;
    throw new OffprintError("no-route", message);
  }

  #writeServerRules(report: BuildReport): void {
    const { table, output, options } = this.context;
    const queries = queryRedirectsOf(this.context);
    report.notices.push(...queryRedirectNotices(queries, options.serverRules.length > 0));
    // The size is part of it because a new asset does not count as a move, but may need a redirect.
    const state = `${table.moveCount} ${table.entries.size} ${queries.map(({ address, to }) => address + to)}`;
    if (this.#serverRulesAt === state) return;
    this.#serverRulesAt = state;
    for (const server of options.serverRules) {
      const file = SERVER_RULE_FILES[server];
      try {
        if (output.write(file, serverRules(server, this.context, queries)).changed) report.written.push(file);
      } catch (error) {
        report.problems.push(problemFromError(file, error));
      }
    }
  }
}
