import { resolve } from "node:path";
import {
  anyObject,
  checkMethods,
  checkOptions,
  type Head,
  type Host,
  messageOf,
  type Node,
  type Origin,
  type Problem,
} from "../core/index.ts";
import { checkSerialisers } from "../format/index.ts";
import { decodeKeptFields } from "./decode-fields.ts";
import { type FileStatus, fileNames, fileStatuses } from "./file-status.ts";
import type { ActivityEvent } from "./ledger/activity.ts";
import type { Conflict } from "./ledger/conflicts.ts";
import { openLedger } from "./ledger/index.ts";
import type { FileReport } from "./ledger/reports.ts";
import { migrateLedger } from "./ledger/schema.ts";
import { PageViewCheck } from "./live/view-check.ts";
import { ArchiveWatcher } from "./live/watcher.ts";
import {
  archiveOptionsSchema,
  conflictChoiceSchema,
  pagingSchema,
  runOptionsSchema,
} from "./option-schemas.ts";
import { type ArchiveOptions, isServedInPlace, type MirrorContext } from "./options.ts";
import { type Outcome, reportToProblem } from "./outcome.ts";
import type { SyncRequest } from "./plan/rules.ts";
import { type ConflictChoice, resolveConflict } from "./resolve-conflict.ts";
import { SyncRun } from "./sync-run.ts";

export type RunOptions = Pick<SyncRequest, "mode" | "dryRun" | "confirmDeletes" | "onProgress" | "signal">;

/** Saves that a run made itself, and has already recorded. */
const MIRROR_ORIGINS: Origin[] = ["file", "merge", "restore"];

const HOST_METHODS = ["heads", "load", "locate", "revision", "save", "trash", "attach"];

function contextFor(caller: string, host: Host, given: ArchiveOptions): MirrorContext {
  const options = checkOptions(caller, archiveOptionsSchema, given);
  checkSerialisers(options.serialisers);
  const ledger = openLedger(host.sql, options.name ?? "archive");
  return { host, ledger, options: { ...options, folder: resolve(options.folder) } };
}

/** The plugin, attached to one host: from now on, every save there is written to the archive. */
export class Offprint {
  #context: MirrorContext;
  #viewCheck: PageViewCheck;
  #watcher: ArchiveWatcher | undefined;
  #switching: Promise<unknown> = Promise.resolve();
  readonly #detach: () => void;

  static async attach(host: Host, options: ArchiveOptions): Promise<Offprint> {
    checkMethods("Offprint.attach", "the host", host, HOST_METHODS);
    checkMethods("Offprint.attach", "the host's sql", host.sql, ["query", "transaction"]);
    const context = contextFor("Offprint.attach", host, options);
    await migrateLedger(host.sql);
    return new Offprint(context);
  }

  private constructor(context: MirrorContext) {
    this.#context = context;
    this.#viewCheck = new PageViewCheck(this.#context, this.#run);
    this.#detach = context.host.attach({
      saved: (nodes, origin) => this.#mirror(nodes, origin, "saved"),
      deleted: (nodes, origin) => this.#mirror(nodes, origin, "deleted"),
      viewing: (path, node) =>
        this.options.mode === "aggressive" ? this.#viewCheck.beforeView(path, node) : undefined,
    });
  }

  get options(): Readonly<ArchiveOptions> {
    return this.#context.options;
  }

  /** Changes settings while running. If watching, resolves once the archive has been checked under them. */
  async configure(changes: Partial<ArchiveOptions>): Promise<void> {
    checkOptions("configure", anyObject(), changes);
    this.#context = contextFor("configure", this.#context.host, { ...this.options, ...changes });
    this.#viewCheck = new PageViewCheck(this.#context, this.#run);
    return this.#switchWatcher(() => this.#watcher !== undefined);
  }

  /** One reconciliation, as the mode says. With `dryRun`, this is the status of the archive. */
  async sync(options: RunOptions = {}): Promise<Outcome> {
    return this.#run({ ...checkOptions("sync", runOptionsSchema, options), intent: "sync" });
  }

  /** Writes every node whose file is not right. Reads no file into a node. */
  async export(options: RunOptions = {}): Promise<Outcome> {
    return this.#run({ ...checkOptions("export", runOptionsSchema, options), intent: "export" });
  }

  /** Reads every file that is new or changed, in any mode, and decodes kept fields. Trashes nothing. */
  async restore(options: RunOptions = {}): Promise<Outcome> {
    const outcome = await this.#run({
      ...checkOptions("restore", runOptionsSchema, options),
      intent: "restore",
    });
    if (!options.dryRun && !options.signal?.aborted) await decodeKeptFields(this.#context);
    return outcome;
  }

  /** @internal Call after an import, whose saves leave links to later pages for the end. */
  async updateLinks(): Promise<Outcome> {
    return this.#run({
      intent: "sync",
      only: await this.#context.ledger.entries.stale(),
      previouslyMissing: new Set(),
    });
  }

  /** Follows the folder until `unwatch` or `close`. Resolves once earlier changes have been dealt with. */
  watch(): Promise<void> {
    return this.#switchWatcher(() => true);
  }

  unwatch(): Promise<void> {
    return this.#switchWatcher(() => false);
  }

  async close(): Promise<void> {
    await this.unwatch();
    this.#detach();
  }

  /** Each node's file and how it stands, by uuid. */
  files(nodes: Head[]): Promise<Map<string, FileStatus>> {
    return fileStatuses(this.#context, nodes);
  }

  /** @internal `files`, where the names are enough. */
  fileNames(nodes: Head[]): Promise<Map<string, string>> {
    return fileNames(this.#context, nodes);
  }

  /** What the latest runs, in any process, left for a person. */
  reports(): Promise<FileReport[]> {
    return this.#context.ledger.reports.list();
  }

  /** Newest first. */
  async activity(page: { after?: number; limit?: number } = {}): Promise<ActivityEvent[]> {
    return this.#context.ledger.activity.list(checkOptions("activity", pagingSchema, page));
  }

  /** The open conflicts, oldest first. */
  async conflicts(page: { after?: number; limit?: number } = {}): Promise<Conflict[]> {
    return this.#context.ledger.conflicts.open(checkOptions("conflicts", pagingSchema, page));
  }

  conflict(id: number): Promise<Conflict | undefined> {
    return this.#context.ledger.conflicts.get(id);
  }

  async resolveConflict(
    id: number,
    keep: ConflictChoice,
  ): Promise<{ conflict: Conflict; problems: Problem[] }> {
    checkOptions("resolveConflict", conflictChoiceSchema, { keep });
    const { conflict, problems } = await resolveConflict(this.#context, id, keep);
    const nodes = await this.#context.host.load([conflict.uuid]);
    return { conflict, problems: [...problems, ...(await this.#mirror(nodes, "cms", "saved"))] };
  }

  readonly #run = async (request: SyncRequest): Promise<Outcome> => {
    const outcome = await new SyncRun(this.#context, request).execute();
    if (!request.dryRun) this.#watcher?.followUp(outcome);
    return outcome;
  };

  #switchWatcher(wanted: () => boolean): Promise<void> {
    const switched = this.#switching.then(async () => {
      const on = wanted();
      await this.#watcher?.stop();
      this.#watcher = on ? new ArchiveWatcher(this.#context, this.#run) : undefined;
      await this.#watcher?.start();
    });
    this.#switching = switched.catch(() => undefined);
    return switched;
  }

  async #mirror(nodes: Node[], origin: Origin, because: "saved" | "deleted"): Promise<Problem[]> {
    const only = nodes.filter((node) => !isServedInPlace(node)).map(({ uuid }) => uuid);
    if (MIRROR_ORIGINS.includes(origin) || only.length === 0) return [];
    try {
      const request = {
        only,
        because,
        previouslyMissing: new Set<string>(),
        deferRelinking: origin === "import",
      };
      const { reports, notices } = await this.#run({ ...request, intent: "sync" });
      const ours = new Set<string | null>(only);
      const told = notices
        .filter(({ uuid }) => ours.has(uuid))
        .map(({ item, code, message }) => ({ item, code, message }));
      return [...reports.filter(({ uuid }) => ours.has(uuid)).map(reportToProblem), ...told];
    } catch (error) {
      this.#watcher?.retry();
      const message = `not written: ${messageOf(error)} The save holds, and the next sync writes the file.`;
      return [{ item: this.options.folder, code: "unwritten", message }];
    }
  }
}
