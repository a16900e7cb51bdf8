import { messageOf } from "../../../plugin/core/index.ts";
import { urlOf } from "../../../plugin/format/index.ts";
import type { Node } from "../../../plugin/index.ts";
import type { BuildReport, BuildRunOptions, SiteBuilder } from "../../../plugin/static-site/index.ts";
import type { Web } from "../server-context.ts";
import { placeOf } from "./place.ts";

/** The log takes this many of a build's problems. `offprint build` lists them all. */
const LOGGED = 10;

/** The one builder of a running server. Its runs take turns, and follow the settings. */
export class Rebuilder {
  /** When the present spell of work began, if there is one. */
  busySince: number | undefined;
  readonly #web: Web;
  readonly #waiting = new Map<string, Promise<BuildReport>>();
  #built: { builder: SiteBuilder; out: string; settings: string } | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #runs = 0;
  #told = new Set<string>();

  constructor(web: Web) {
    this.#web = web;
  }

  /** As of the last run. */
  get current(): { builder: SiteBuilder; out: string } | undefined {
    return this.#built;
  }

  /** Callers who ask for the same before it has begun share one run. */
  run(options: Pick<BuildRunOptions, "make" | "quick" | "force">): Promise<BuildReport> {
    const key = JSON.stringify(options);
    const waiting = this.#waiting.get(key);
    if (waiting) return waiting;
    if (this.#runs++ === 0) this.busySince = performance.now();
    const turn = this.#queue
      .then(() => {
        this.#waiting.delete(key);
        return this.#run(options);
      })
      .finally(() => {
        if (--this.#runs === 0) this.busySince = undefined;
      });
    this.#waiting.set(key, turn);
    this.#queue = turn.catch(() => undefined);
    return turn;
  }

  /** For work that nobody waits for. What goes wrong is logged, once. Gives whether it ran to its end. */
  async attempt(options: Parameters<Rebuilder["run"]>[0]): Promise<boolean> {
    const { log, closing } = this.#web;
    const tell = (lines: string[]): void => {
      for (const line of lines) if (!this.#told.has(line)) log.warn(`Static site: ${line}`);
      if (options.make !== "none" || lines.length > 0) this.#told = new Set(lines);
    };
    try {
      const { problems, brokenLinks, notices } = await this.run(options);
      tell(
        [...problems, ...brokenLinks, ...notices]
          .slice(0, LOGGED)
          .map(({ item, message }) => `${item}: ${message}`),
      );
      return true;
    } catch (error) {
      if (!closing.aborted) tell([messageOf(error)]);
      return false;
    }
  }

  /** Resolves when no run is using the database. */
  async settled(): Promise<void> {
    while (this.#runs > 0) await this.#queue;
  }

  async #run(options: BuildRunOptions): Promise<BuildReport> {
    const { site, assetSources, closing } = this.#web;
    closing.throwIfAborted();
    const { buildLayout, buildLinks, baseUrl, minify, serverRules, renderings } = site.settings.current;
    const place = placeOf(site);
    const settings = JSON.stringify([
      place,
      buildLayout,
      buildLinks,
      baseUrl,
      minify,
      serverRules,
      renderings,
    ]);
    if (this.#built?.settings !== settings) {
      this.#built = undefined;
      const { builderFor } = await import("./builder.ts");
      this.#built = {
        builder: await builderFor(site, place, assetSources),
        out: place.out,
        settings,
      };
    }
    const wasBehind = this.#built.builder.isBehind();
    const report = await this.#built.builder.run({ ...options, signal: closing });
    // Pages that were answered without a built file are in the server's cache.
    if (site.settings.current.serveBuilt && (wasBehind || report.rendered > 0)) this.#web.epoch++;
    return report;
  }
}

const rebuilders = new WeakMap<Web, Rebuilder>();

export function rebuilderOf(web: Web): Rebuilder {
  const rebuilder = rebuilders.get(web) ?? new Rebuilder(web);
  rebuilders.set(web, rebuilder);
  return rebuilder;
}

/** Makes every page again. Files that come out the same are not touched. */
export async function rebuildAll(web: Web): Promise<BuildReport> {
  const report = await rebuilderOf(web).run({ force: true });
  const { settingNotices } = await import("./builder.ts");
  return { ...report, notices: [...report.notices, ...settingNotices(web.site)] };
}

/** Makes one node's page and its assets. Throws an OffprintError if the node is not published. */
export function rebuildPage(web: Web, node: Pick<Node, "id" | "alias">): Promise<BuildReport> {
  return rebuilderOf(web).run({ make: [urlOf(node)], quick: true });
}
