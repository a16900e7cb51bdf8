import type { FastifyBaseLogger } from "fastify";
import { errorMessage } from "../../plugin/core/index.ts";
import { updateSearchIndex } from "../content/index.ts";
import type { Site, SiteFolder } from "../features/index.ts";
import { DatabaseFaultTracker } from "./database-faults.ts";

const INTERVAL_MS = 1000;
/** A database that takes longer than this to answer a ping counts as unreachable. */
const PING_TIMEOUT_MS = 3000;

/** Once a second: reloads offprint.json, checks the database, and updates the search index. */
export class ServerMonitor {
  /** Counts changes that outdate cached pages and that the ChangeNotifier misses, such as new settings. */
  changeCount = 0;
  /** The error message, while the database is unreachable. */
  outage: string | undefined;
  /** The update of the search index, while one runs. */
  indexing: Promise<void> | undefined;
  readonly faults: DatabaseFaultTracker | undefined;
  readonly #folder: SiteFolder;
  readonly #site: Site | undefined;
  readonly #log: FastifyBaseLogger;
  readonly #closing: AbortSignal;
  #lastChange = 0;
  #settingsError = "";

  constructor(folder: SiteFolder, site: Site | undefined, log: FastifyBaseLogger, closing: AbortSignal) {
    [this.#folder, this.#site, this.#log, this.#closing] = [folder, site, log, closing];
    this.faults = site && new DatabaseFaultTracker(site, log);
    folder.settings.onChange(() => void this.changeCount++);
  }

  start(): void {
    setTimeout(async () => {
      await this.#reloadSettings();
      if (!this.#closing.aborted) await this.checkDatabase(true);
      if (!this.#closing.aborted && this.outage === undefined) await this.faults?.retry();
      if (!this.#closing.aborted) this.start();
    }, INTERVAL_MS).unref();
  }

  /** Returns true if the database answers. */
  async checkDatabase(mayIndex = false): Promise<boolean> {
    const site = this.#site;
    if (!site) return false;
    try {
      const lastChange = await withPingTimeout(site.db.ping().then(() => site.nodes.lastChange()));
      if (this.outage !== undefined) this.#log.info("The database is back.");
      if (lastChange !== this.#lastChange || this.outage !== undefined) this.changeCount++;
      // Index only after a second without changes, so as not to slow a bulk job.
      else if (mayIndex && !this.faults?.fault) this.#index(site);
      [this.#lastChange, this.outage] = [lastChange, undefined];
    } catch (error) {
      if (this.outage === undefined && !this.#closing.aborted) {
        this.#log.error(
          `The database is not available (${errorMessage(error)}). Pages are served from the archive, read-only.`,
        );
      }
      this.outage = errorMessage(error);
    }
    return this.outage === undefined;
  }

  #index({ db }: Site): void {
    this.indexing ??= updateSearchIndex(db, this.#closing)
      .catch(() => undefined) // The next search indexes again, and reports the error.
      .finally(() => {
        this.indexing = undefined;
      });
  }

  async #reloadSettings(): Promise<void> {
    try {
      const { settings } = this.#folder;
      const known = settings.warnings();
      await settings.reload();
      for (const warning of settings.warnings()) if (!known.includes(warning)) this.#log.warn(warning);
      this.#settingsError = "";
    } catch (error) {
      if (errorMessage(error) !== this.#settingsError)
        this.#log.warn(`${errorMessage(error)} The settings stay as they were.`);
      this.#settingsError = errorMessage(error);
    }
  }
}

async function withPingTimeout<Result>(work: Promise<Result>): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_, reject) => {
    // Several short timers, so that a blocked event loop is not mistaken for a slow database.
    let stepsLeft = 6;
    const step = () => --stepsLeft === 0 && reject(new Error("it does not answer"));
    timer = setInterval(step, PING_TIMEOUT_MS / stepsLeft);
  });
  return Promise.race([work, timeout]).finally(() => clearInterval(timer));
}
