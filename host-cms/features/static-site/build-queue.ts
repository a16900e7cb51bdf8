import { errorMessage } from "../../../plugin/core/index.ts";
import { nodeUrl } from "../../../plugin/format/index.ts";
import type { Node } from "../../../plugin/index.ts";
import type { BuildReport, BuildRunOptions, SiteBuilder } from "../../../plugin/static-site/index.ts";
import type { ServerContext } from "../server-context.ts";
import { builderSettings, createStaticSiteBuilder, staticSettingNotices } from "./builder.ts";
import { resolveBuildFolders } from "./output-folder.ts";

/** The most problems that one build logs. `offprint build` lists them all. */
const MAX_LOGGED_PROBLEMS = 10;

/** Runs a server's builds one at a time, each with the current settings. */
class BuildQueue {
  /** When the queue last went from idle to busy. Undefined while it is idle. */
  busySince: number | undefined;
  /** The builder of the last run, and the settings that it was made from. */
  current: { builder: SiteBuilder; out: string; settings: string } | undefined;
  readonly #waiting = new Map<string, Promise<BuildReport>>();
  #queue: Promise<unknown> = Promise.resolve();
  #queueLength = 0;
  #logged = new Set<string>();

  constructor(readonly context: ServerContext) {}

  /** Queues a build. Callers with the same options share one that has not started yet. */
  run(options: Pick<BuildRunOptions, "make" | "quick" | "force">): Promise<BuildReport> {
    const key = JSON.stringify(options);
    const waiting = this.#waiting.get(key);
    if (waiting) return waiting;
    if (this.#queueLength++ === 0) this.busySince = performance.now();
    const build = this.#queue
      .then(() => {
        this.#waiting.delete(key);
        return this.#run(options);
      })
      .finally(() => {
        if (--this.#queueLength === 0) this.busySince = undefined;
      });
    this.#waiting.set(key, build);
    this.#queue = build.catch(() => undefined);
    return build;
  }

  /** Like `run`, but logs each problem once and never throws. Returns whether the build finished. */
  async tryRun(options: Parameters<BuildQueue["run"]>[0]): Promise<boolean> {
    const { log, closing } = this.context;
    const logNew = (lines: string[]): void => {
      for (const line of lines) if (!this.#logged.has(line)) log.warn(`Static site: ${line}`);
      if (options.make !== "none" || lines.length > 0) this.#logged = new Set(lines);
    };
    try {
      const { problems, brokenLinks, notices } = await this.run(options);
      const logged = [...problems, ...brokenLinks, ...notices].slice(0, MAX_LOGGED_PROBLEMS);
      logNew(logged.map(({ item, message }) => `${item}: ${message}`));
      return true;
    } catch (error) {
      if (!closing.aborted) logNew([errorMessage(error)]);
      return false;
    }
  }

  /** Resolves when no build is running or queued. */
  async whenIdle(): Promise<void> {
    while (this.#queueLength > 0) await this.#queue;
  }

  async #run(options: BuildRunOptions): Promise<BuildReport> {
    const { site, assetSources, closing } = this.context;
    closing.throwIfAborted();
    const folders = resolveBuildFolders(site);
    const settings = JSON.stringify([folders, builderSettings(site)]);
    if (this.current?.settings !== settings) {
      this.current = undefined;
      const builder = await createStaticSiteBuilder(site, folders, assetSources);
      this.current = { builder, out: folders.out, settings };
    }
    const wasBehind = this.current.builder.isBehind();
    const report = await this.current.builder.run({ ...options, signal: closing });
    // The server has cached the pages that it rendered while their built files were stale.
    if (site.settings.current.serveBuilt && (wasBehind || report.rendered > 0))
      this.context.pageCacheVersion++;
    return report;
  }
}

const buildQueues = new WeakMap<ServerContext, BuildQueue>();

export function buildQueueOf(context: ServerContext): BuildQueue {
  const buildQueue = buildQueues.get(context) ?? new BuildQueue(context);
  buildQueues.set(context, buildQueue);
  return buildQueue;
}

/** Renders every page again. Files that come out the same are not touched. */
export async function rebuildStaticSite(context: ServerContext): Promise<BuildReport> {
  const report = await buildQueueOf(context).run({ force: true });
  return { ...report, notices: [...report.notices, ...staticSettingNotices(context.site)] };
}

/** Builds one node's page and its assets. Throws an OffprintError if the node is not published. */
export function rebuildPage(context: ServerContext, node: Pick<Node, "id" | "alias">): Promise<BuildReport> {
  return buildQueueOf(context).run({ make: [nodeUrl(node)], quick: true });
}
