import { resolve } from "node:path";
import {
  anyObjectSchema,
  checkOptions,
  errorMessage,
  type Head,
  type Host,
  type Node,
  type Origin,
  type Problem,
  requireMethods,
} from "../core/index.ts";
import { checkSerialisers } from "../format/index.ts";
import { flushFiles } from "./archive/bulk-writer.ts";
import { ConfinedFolder } from "./archive/folder.ts";
import { decodePendingFields } from "./decode-fields.ts";
import { archiveFilesByUuid, type FileSyncStatus, fileSyncStatuses } from "./file-status.ts";
import type { ActivityEvent, NewActivityEvent } from "./ledger/activity.ts";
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
  verifyOptionsSchema,
} from "./option-schemas.ts";
import { type ArchiveOptions, isServedInPlace, type MirrorContext } from "./options.ts";
import { type Outcome, reportToProblem } from "./outcome.ts";
import { BACKGROUND_SYNC_REQUEST, type SyncRequest } from "./plan/rules.ts";
import { LIBRARY_REMEDIES } from "./remedies.ts";
import { type ConflictChoice, resolveConflict } from "./resolve-conflict.ts";
import { SyncRun } from "./sync-run.ts";
import { ContentsSchedule } from "./upkeep/contents-schedule.ts";
import type { VerifyReport } from "./verify/finding.ts";
import type { VerifyOptions } from "./verify/inspect.ts";
import { verifyMirror } from "./verify/verify.ts";

export type RunOptions = Pick<SyncRequest, "mode" | "dryRun" | "confirmDeletes" | "onProgress" | "signal">;

/** The origins of saves that a run made itself. Their files need no writing by the hook. */
const MIRROR_ORIGINS: Origin[] = ["file", "merge", "restore"];

const HOST_METHODS = ["heads", "load", "locate", "revision", "save", "trash", "attach"];

function contextFor(caller: string, host: Host, given: ArchiveOptions): MirrorContext {
  const options = checkOptions(caller, archiveOptionsSchema, given);
  checkSerialisers(options.serialisers);
  const ledger = openLedger(host.sql, options.name ?? "archive");
  const remedies = { ...LIBRARY_REMEDIES, ...options.remedies };
  return { host, ledger, remedies, options: { ...options, folder: resolve(options.folder) } };
}

function requestFor(intent: SyncRequest["intent"], options: RunOptions): SyncRequest {
  return { ...checkOptions(intent, runOptionsSchema, options), intent };
}

/** The plugin, attached to one host: from now on, every save there is written to the archive. */
export class Offprint {
  #context: MirrorContext;
  #viewCheck: PageViewCheck;
  #watcher: ArchiveWatcher | undefined;
  #switching: Promise<unknown> = Promise.resolve();
  readonly #contents = new ContentsSchedule(() => this.#context);
  readonly #detach: () => void;
  /** The files of a connection's pull, which comes in many batches and is flushed once. */
  readonly #unflushed: string[] = [];

  static async attach(host: Host, options: ArchiveOptions): Promise<Offprint> {
    requireMethods("Offprint.attach", "the host", host, HOST_METHODS);
    requireMethods("Offprint.attach", "the host's sql", host.sql, ["query", "transaction"]);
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
    checkOptions("configure", anyObjectSchema(), changes);
    this.#context = contextFor("configure", this.#context.host, { ...this.options, ...changes });
    this.#viewCheck = new PageViewCheck(this.#context, this.#run);
    return this.#switchWatcher(() => this.#watcher !== undefined);
  }

  /** Syncs files and nodes once, as the mode says. With `dryRun`, this gives the status of the archive. */
  async sync(options: RunOptions = {}): Promise<Outcome> {
    return this.#run(requestFor("sync", options));
  }

  /** Writes every file that is missing or differs from its node. Reads no file into a node. */
  async export(options: RunOptions = {}): Promise<Outcome> {
    return this.#run(requestFor("export", options));
  }

  /** Reads every file that is new or changed, in any mode, and decodes kept fields. Trashes nothing. */
  async restore(options: RunOptions = {}): Promise<Outcome> {
    const outcome = await this.#run(requestFor("restore", options));
    if (!options.dryRun && !options.signal?.aborted) await decodePendingFields(this.#context);
    return outcome;
  }

  /** Reads every byte of the archive against its checksums and the ledger, and checks its links. */
  async verify(options: VerifyOptions = {}): Promise<VerifyReport> {
    return verifyMirror(this.#context, checkOptions("verify", verifyOptionsSchema, options));
  }

  /** @internal When the archive was last verified, how many problems that found, and when it last had none. */
  lastVerified() {
    return this.#context.ledger.notes.get("verified");
  }

  /** @internal Call after an import or a pull, which leaves links to pages that come later for the end. */
  async updateLinks(): Promise<Outcome> {
    await this.#flush();
    return this.#run({ ...BACKGROUND_SYNC_REQUEST, only: await this.#context.ledger.entries.stale() });
  }

  /** @internal Syncs only these nodes with their files. */
  syncNodes(uuids: string[]): Promise<Outcome> {
    return this.#run({ ...BACKGROUND_SYNC_REQUEST, only: uuids });
  }

  /** @internal Brings the table of contents up to date now. Otherwise it follows saves after a while. */
  updateContents(): Promise<void> {
    return this.#contents.update();
  }

  /** Watches the folder until `unwatch` or `close`. Resolves once changes made before the call are synced. */
  watch(): Promise<void> {
    return this.#switchWatcher(() => true);
  }

  unwatch(): Promise<void> {
    return this.#switchWatcher(() => false);
  }

  async close(): Promise<void> {
    await this.unwatch();
    await this.#flush();
    await this.#contents.flush();
    this.#detach();
  }

  /** Each node's file and its state, by uuid. */
  files(nodes: Head[]): Promise<Map<string, FileSyncStatus>> {
    return fileSyncStatuses(this.#context, nodes);
  }

  /** @internal A cheaper `files` that gives only the names. */
  fileNames(nodes: Head[]): Promise<Map<string, string>> {
    return archiveFilesByUuid(this.#context, nodes);
  }

  /** The problems that the latest runs, in any process, left for a person to fix. */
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

  /** @internal Records a conflict that a connection found. Needs a transaction. */
  recordConflict(conflict: Omit<Conflict, "id" | "created" | "resolved">): Promise<number> {
    return this.#context.ledger.conflicts.add(conflict);
  }

  /** @internal Adds to the activity log. Needs a transaction. */
  recordActivity(events: NewActivityEvent[]): Promise<void> {
    return this.#context.ledger.activity.add(events);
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
    const run = new SyncRun(this.#context, request);
    const outcome = await run.execute();
    for (const path of run.unflushed) this.#unflushed.push(path);
    this.#contents.add(run.listingChanges, { soon: this.#watcher !== undefined });
    if (!request.dryRun) this.#watcher?.followUp(outcome);
    return outcome;
  };

  #flush(): Promise<void> {
    return flushFiles(new ConfinedFolder(this.options.folder, this.options.fs), this.#unflushed.splice(0));
  }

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

  /** Writes or removes the files of nodes that the host has saved or deleted. It never fails the save. */
  async #mirror(nodes: Node[], origin: Origin, because: "saved" | "deleted"): Promise<Problem[]> {
    const only = nodes.filter((node) => !isServedInPlace(node)).map(({ uuid }) => uuid);
    if (MIRROR_ORIGINS.includes(origin) || only.length === 0) return [];
    try {
      const deferRelinking = origin === "import" || (origin === "connection" && only.length > 1);
      const { reports, notices } = await this.#run({
        ...BACKGROUND_SYNC_REQUEST,
        only,
        because,
        deferRelinking,
        deferFlush: origin === "connection",
      });
      const uuids = new Set<string | null>(only);
      return [
        ...reports.filter(({ uuid }) => uuids.has(uuid)).map(reportToProblem),
        ...notices.filter(({ uuid }) => uuids.has(uuid)).map(({ uuid: _uuid, ...problem }) => problem),
      ];
    } catch (error) {
      this.#watcher?.retry();
      const message = `not written: ${errorMessage(error)} The save holds, and the next sync writes the file.`;
      return [{ item: this.options.folder, code: "unwritten", message }];
    }
  }
}
