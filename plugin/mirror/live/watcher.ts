import { errorMessage } from "../../core/index.ts";
import { isArchivePageFile, UPLOADS_FOLDER } from "../../format/index.ts";
import { loadJsdom } from "../../html/index.ts";
import { fileSignature } from "../archive/file-state.ts";
import { ConfinedFolder } from "../archive/folder.ts";
import type { MirrorContext } from "../options.ts";
import type { Outcome } from "../outcome.ts";
import type { SyncRequest } from "../plan/rules.ts";
import { FolderWatcher } from "./file-events.ts";

/** Lets the several events of one save arrive together. */
const SETTLE_MS = 5;
/** Chokidar drops an event that closely follows another for the same file, so each file is checked twice. */
const RECHECK_MS = 150;
/** How long a file must stay missing before it counts as deleted, and not as half of a rename. */
const GRACE_MS = 1000;
const LONGEST_RETRY_MS = 8000;
/** With more changed files than this, scanning them all is no slower. */
const MANY_FILES = 500;

/** Syncs an archive while a server runs: on file events, on a timer, and after failed writes. */
export class ArchiveWatcher {
  readonly #context: MirrorContext;
  readonly #run: (request: SyncRequest) => Promise<Outcome>;
  readonly #events: FolderWatcher;
  readonly #stop = new AbortController();
  readonly #timers = new Set<NodeJS.Timeout>();
  readonly #files = new Set<string>();
  readonly #nodes = new Set<string>();
  #needsFullScan = false;
  #missing: { uuids: Set<string>; since: number } | undefined;
  #retryMs = 0;
  #retrying = false;
  #working: Promise<void> | undefined;

  constructor(context: MirrorContext, run: (request: SyncRequest) => Promise<Outcome>) {
    this.#context = context;
    this.#run = run;
    const { folder, polling = false } = context.options;
    this.#events = new FolderWatcher({
      folder,
      polling,
      ignores: (path) => path === UPLOADS_FOLDER || /(?:^|\/)\./.test(path),
      changed: (path) => this.#changed(path),
      warn: (message) => this.#warn(message),
    });
  }

  /** Resolves once the changes made while nothing was watching are synced. */
  async start(): Promise<void> {
    this.#needsFullScan = true;
    // Wait for the first pass only. The queue never empties while someone keeps editing.
    await new Promise<void>((resolve) => void this.#work(resolve).then(resolve));
    this.#rescanLater();
    if ((this.#context.options.mode ?? "passive") !== "passive") this.#later(0, () => void loadJsdom());
  }

  async stop(): Promise<void> {
    this.#stop.abort();
    for (const timer of this.#timers) clearTimeout(timer);
    await this.#working;
    await this.#events.close();
  }

  /** Schedules another run for files that could not be written, and for files that may have been deleted. */
  followUp({ reports, waiting }: Pick<Outcome, "reports" | "waiting">): void {
    if (waiting.some((uuid) => !this.#missing?.uuids.has(uuid))) {
      this.#missing = { uuids: new Set(waiting), since: Date.now() };
      this.#later(GRACE_MS + SETTLE_MS, () => this.#changed());
    }
    if (reports.some(({ state }) => state === "unwritten")) this.retry();
  }

  /** Schedules a full scan, at longer intervals while the failure lasts. */
  retry(): void {
    if (this.#retrying) return;
    this.#retrying = true;
    this.#retryMs = Math.min(this.#retryMs * 2 || 500, LONGEST_RETRY_MS);
    this.#later(this.#retryMs, () => {
      this.#retrying = false;
      this.#changed();
    });
  }

  #changed(path?: string): void {
    if (path === undefined) this.#needsFullScan = true;
    else if (!isArchivePageFile(path)) return;
    else {
      if (!this.#files.has(path)) {
        this.#later(RECHECK_MS, () => {
          this.#files.add(path);
          void this.#work();
        });
      }
      this.#files.add(path);
    }
    this.#later(SETTLE_MS, () => void this.#work());
  }

  #later(delay: number, work: () => void): void {
    if (this.#stop.signal.aborted) return;
    const timer = setTimeout(() => {
      this.#timers.delete(timer);
      work();
    }, delay);
    this.#timers.add(timer);
  }

  #rescanLater(): void {
    this.#later((this.#context.options.rescanSeconds ?? 60) * 1000, () => {
      this.#changed();
      this.#rescanLater();
    });
  }

  #work(onPass?: () => void): Promise<void> {
    this.#working ??= this.#drain(onPass).finally(() => {
      this.#working = undefined;
    });
    return this.#working;
  }

  async #drain(onPass?: () => void): Promise<void> {
    const { signal } = this.#stop;
    while (!signal.aborted && (this.#needsFullScan || this.#files.size > 0)) {
      try {
        await this.#mapFilesToNodes();
        const only = this.#needsFullScan ? undefined : [...this.#nodes];
        this.#needsFullScan = false;
        this.#nodes.clear();
        if (only?.length === 0) continue;
        if (!only) await this.#events.ensureWatching();
        const isDue = !only && this.#missing !== undefined && Date.now() - this.#missing.since >= GRACE_MS;
        const previouslyMissing = (isDue && this.#missing?.uuids) || new Set<string>();
        if (isDue) this.#missing = undefined;
        const outcome = await this.#run({ intent: "sync", only, previouslyMissing, signal });
        // The run may have made the folder.
        await this.#events.ensureWatching();
        if (!only && outcome.reports.every(({ state }) => state !== "unwritten")) this.#retryMs = 0;
        onPass?.();
      } catch (error) {
        this.#needsFullScan = false;
        if (this.#retryMs === 0) this.#warn(`not checked: ${errorMessage(error)} It will be tried again.`);
        return this.retry();
      }
    }
  }

  /** Turns changed paths into nodes to check. Offprint's own writes match the ledger, and are dropped here. */
  async #mapFilesToNodes(): Promise<void> {
    const { ledger, options } = this.#context;
    const folder = new ConfinedFolder(options.folder, options.fs);
    const changed = [...this.#files];
    this.#files.clear();
    this.#needsFullScan ||= changed.length > MANY_FILES;
    const isOurs = (file: string): boolean => {
      const stats = ledger.entries.justWritten(file) && folder.stat(file);
      return !!stats && fileSignature(stats) === ledger.entries.justWritten(file);
    };
    const files = this.#needsFullScan ? [] : changed.filter((file) => !isOurs(file));
    if (files.length === 0) return;
    // In a transaction, so that a write that is still being recorded has been recorded.
    const entries = await this.#context.host.sql.transaction(() => ledger.entries.byFiles(files));
    for (const file of files) {
      const [entry, stats] = [entries.get(file), folder.stat(file)];
      if (entry && (!stats || fileSignature(stats) !== entry.signature)) this.#nodes.add(entry.uuid);
      if (!entry && (stats || (await ledger.reports.has(file)))) this.#needsFullScan = true;
    }
  }

  #warn(message: string): void {
    const { onEvent, folder } = this.#context.options;
    onEvent?.({ kind: "watcher", file: folder, message, attention: true });
  }
}
