import { statSync } from "node:fs";
import { resolve } from "node:path";
import { checkOptions, codeOf, hashOf, OffprintError } from "../../core/index.ts";
import { encodePath } from "../../format/index.ts";
import { buildRunOptions } from "../option-schemas.ts";
import { checkRules } from "../rules/rule.ts";
import type { SiteSource } from "../source.ts";
import { decodeUrlPath } from "../url-paths.ts";
import type { BuildOptions } from "./options.ts";
import { siteUrl } from "./page-links.ts";
import { cachePath, inFolder } from "./place.ts";
import type { BuildReport } from "./report.ts";
import { type BuildRunOptions, Session } from "./session.ts";

export type { BuildRunOptions };

/** What the build has for an address. */
export interface BuiltPage {
  /** Its route. */
  url: string;
  /** What a run should be asked for, to make it. A copy shares its route with the page itself. */
  address: string;
  /** Relative to the built folder. */
  file: string;
  type: string;
  /** What a page rule has it written in. */
  encoding: string | undefined;
  /** `rule` is a page that only a rule has: a template's, or a capture with a name or query of its own. */
  origin: "host" | "rule" | "asset" | "redirect";
  /** Whether the file was right at the last run, and has not been touched since. */
  isCurrent: boolean;
}

/** Builds a host's site into one folder, and keeps what makes the next run quick. See docs/static-site.md. */
export class SiteBuilder {
  readonly #source: SiteSource;
  readonly #options: BuildOptions;
  #session: Session | undefined;
  #cacheSeen = "";
  #queue: Promise<unknown> = Promise.resolve();

  /** Throws an OffprintError if the options cannot work. */
  constructor(source: SiteSource, options: BuildOptions) {
    checkRules(options.pages ?? [], options.providers ?? {});
    if (options.links === "absolute" && !options.baseUrl)
      throw new OffprintError("bad-setting", 'Absolute links need the address of the site. Set "baseUrl".');
    this.#source = source;
    this.#options = { ...options, out: resolve(options.out) };
  }

  /** Runs take turns. A page that fails is in the report; only what stops the whole run is thrown. */
  async run(given: BuildRunOptions = {}): Promise<BuildReport> {
    const options = checkOptions("run", buildRunOptions, given);
    const turn = this.#queue.then(() => inFolder(this.#options, () => this.#run(options), options.signal));
    this.#queue = turn.catch(() => undefined);
    return turn;
  }

  /** Whether there has been no run yet, or another process has built or cleaned since the last. */
  isBehind(): boolean {
    return (
      !this.#session || this.#session.output.manifest.isStale() || this.#cacheSeen !== this.#lookAtCache()
    );
  }

  /** By route or by file name, as of the last run. */
  pageAt(address: string): BuiltPage | undefined {
    const [session, url] = [this.#session, siteUrl(address)];
    if (!session || url === undefined) return undefined;
    const entry =
      session.book.find(url) ?? session.table.ownerOf(decodeUrlPath(url.replace(/\?.*/s, "")).slice(1));
    if (entry?.file === undefined) return undefined;
    const { claim, file, type, made } = entry;
    const rule = claim.rule?.rule;
    const origin = claim.asset
      ? "asset"
      : claim.redirect
        ? "redirect"
        : rule?.template || rule?.xml || claim.rule?.query || entry.key.includes("#")
          ? "rule"
          : "host";
    const isCurrent = made !== undefined && !session.table.outdated.has(entry) && session.output.holds(made);
    const own = entry.key.includes("#") ? `/${encodePath(file)}` : entry.key;
    return { url: claim.url, address: own, file, type, encoding: rule?.encoding, origin, isCurrent };
  }

  async #run(options: BuildRunOptions): Promise<BuildReport> {
    const { layout, links, baseUrl, minify, release } = this.#options;
    const settings = hashOf(JSON.stringify([layout, links, baseUrl, minify, release]));
    if (!this.#session || this.isBehind())
      this.#session = new Session(this.#source, this.#options, { path: cachePath(this.#options), settings });
    try {
      return await this.#session.run(options);
    } catch (error) {
      // It may have stopped between hearing of a change and acting on it.
      if (codeOf(error) !== "no-route") this.#session = undefined;
      throw error;
    } finally {
      this.#cacheSeen = this.#lookAtCache();
    }
  }

  #lookAtCache(): string {
    const stats = statSync(cachePath(this.#options), { throwIfNoEntry: false });
    return `${stats?.ino} ${stats?.mtimeMs}`;
  }
}
