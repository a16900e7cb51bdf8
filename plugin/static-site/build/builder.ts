import { resolve } from "node:path";
import { checkOptions, errorCode, OffprintError } from "../../core/index.ts";
import { percentEncodePath } from "../../format/index.ts";
import { buildRunOptionsSchema } from "../option-schemas.ts";
import { checkPageRules } from "../rules/rule.ts";
import type { SiteSource } from "../source.ts";
import { decodeUrlPath, withoutQuery } from "../url-paths.ts";
import { buildCachePath, fileChangeStamp, withBuildLock } from "./cache-folder.ts";
import { IncrementalBuild } from "./incremental-build.ts";
import type { BuildOptions, BuildRunOptions } from "./options.ts";
import { resolveSiteUrl } from "./page-links.ts";
import type { BuildReport } from "./report.ts";

/** What the build has for an address. */
export interface BuiltPage {
  url: string;
  /** What to pass in `make` to build this file. It differs from `url` for a page rule's copy of a page. */
  address: string;
  /** Relative to the built folder. */
  file: string;
  type: string;
  /** Set if a page rule chose the encoding. */
  encoding: string | undefined;
  /** `rule` means that the host does not serve this file: it comes from a template or XML, or is a rule's copy. */
  origin: "host" | "rule" | "asset" | "redirect";
  /** Whether the file was right at the last run, and has not been touched since. */
  isCurrent: boolean;
}

/** Builds a static site into one folder, and keeps state to speed up the next run. See docs/static-site.md. */
export class SiteBuilder {
  readonly #source: SiteSource;
  readonly #options: BuildOptions;
  #build: IncrementalBuild | undefined;
  #cacheStamp = "";
  #queue: Promise<unknown> = Promise.resolve();

  /** Throws an OffprintError if the options cannot work. */
  constructor(source: SiteSource, options: BuildOptions) {
    checkPageRules(options.pages ?? [], options.providers ?? {});
    if (options.links === "absolute" && !options.baseUrl)
      throw new OffprintError("bad-setting", 'Absolute links need the address of the site. Set "baseUrl".');
    this.#source = source;
    this.#options = { ...options, out: resolve(options.out) };
  }

  /** Runs are queued. A page that fails is in the report. Only an error that stops the whole run is thrown. */
  async run(given: BuildRunOptions = {}): Promise<BuildReport> {
    const options = checkOptions("run", buildRunOptionsSchema, given);
    const work = () => withBuildLock(this.#options, () => this.#run(options), options.signal);
    const result = this.#queue.then(work);
    this.#queue = result.catch(() => undefined);
    return result;
  }

  /** Whether there has been no run yet, or another process has built or cleaned since the last. */
  isBehind(): boolean {
    if (!this.#build || this.#build.context.output.manifest.isStale()) return true;
    return this.#cacheStamp !== fileChangeStamp(buildCachePath(this.#options));
  }

  /** Looks a page up by route or by file name, as of the last run. */
  pageAt(address: string): BuiltPage | undefined {
    const [context, url] = [this.#build?.context, resolveSiteUrl(address)];
    if (!context || url === undefined) return undefined;
    const entry = context.graph.find(url) ?? context.table.ownerOf(decodeUrlPath(withoutQuery(url)).slice(1));
    if (entry?.file === undefined) return undefined;
    const { route, file, type, built } = entry;
    const rule = route.rule?.rule;
    const isCopy = entry.key.includes("#");
    const isRuleOnly = isCopy || rule?.template || rule?.xml || route.rule?.query;
    const origin = route.asset ? "asset" : route.redirect ? "redirect" : isRuleOnly ? "rule" : "host";
    const isCurrent =
      built !== undefined && !context.table.outdated.has(entry) && context.output.isUntouched(built);
    const ownAddress = isCopy ? `/${percentEncodePath(file)}` : entry.key;
    return { url: route.url, address: ownAddress, file, type, encoding: rule?.encoding, origin, isCurrent };
  }

  async #run(options: BuildRunOptions): Promise<BuildReport> {
    if (!this.#build || this.isBehind()) this.#build = new IncrementalBuild(this.#source, this.#options);
    try {
      return await this.#build.run(options);
    } catch (error) {
      // The run may have taken changes from the source without applying them, so its state cannot be trusted.
      if (errorCode(error) !== "no-route") this.#build = undefined;
      throw error;
    } finally {
      this.#cacheStamp = fileChangeStamp(buildCachePath(this.#options));
    }
  }
}
