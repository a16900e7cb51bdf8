import { setTimeout as sleep } from "node:timers/promises";
import { applySyncPlan, recordActivityEvents } from "./apply/apply.ts";
import { SyncBatch } from "./apply/batch.ts";
import { keepReplacedFile, releaseDisplacedPaths } from "./apply/displaced.ts";
import { BulkWriter, flushFiles } from "./archive/bulk-writer.ts";
import { ConfinedFolder } from "./archive/folder.ts";
import { hasArchiveMarker, writeArchiveMarker } from "./archive/marker.ts";
import { ArchiveWriter } from "./archive/writer.ts";
import { SYNC_BATCH_SIZE, splitIntoBatches } from "./batches.ts";
import { ChecksumStore } from "./checksums/store.ts";
import type { FileReport } from "./ledger/reports.ts";
import type { MirrorContext } from "./options.ts";
import { noticeToEvent, type Outcome, type SyncNotice } from "./outcome.ts";
import { PathIndex } from "./path-index.ts";
import { planSyncBatch } from "./plan/plan-batch.ts";
import { doesRunReadFiles, isArchiveGone, type SyncRequest, syncRulesFor } from "./plan/rules.ts";
import { gatherSyncFacts } from "./scan/gather-facts.ts";
import type { NodeFilePair } from "./scan/pair.ts";
import { type ArchiveScan, scanArchive } from "./scan/scan-archive.ts";
import { ArchiveCheck } from "./upkeep/archive-check.ts";
import { hasHadUpkeep, keepUpArchive } from "./upkeep/upkeep.ts";

/** Up to this many files are read with jsdom and flushed one by one. More are a bulk job. */
const BULK_THRESHOLD = 20;
/** How often a run retries before it leaves a file that keeps changing to the next run. */
const MAX_ROUNDS = 4;

/** One sync, export or restore: scan, plan and apply, a batch at a time, each batch in a transaction. */
export class SyncRun {
  /** How many pages the table of contents has yet to list differently. */
  listingChanges = 0;
  /** The files that are written, but may not be on disk yet. */
  readonly unflushed: string[] = [];
  readonly #context: MirrorContext;
  readonly #request: SyncRequest;
  readonly #outcome: Outcome = { steps: [], reports: [], notices: [], archived: 0, leftOut: 0, waiting: [] };
  readonly #reports = new Map<string, FileReport>();
  /** Nodes whose files this run has made out of date, by a merge or by moving a page that they link to. */
  readonly #toRewrite = new Set<string>();
  readonly #check: ArchiveCheck;
  readonly #bulk = new BulkWriter();

  constructor(context: MirrorContext, request: SyncRequest) {
    this.#context = context;
    this.#request = request;
    this.#check = new ArchiveCheck(context, request);
  }

  execute(): Promise<Outcome> {
    return this.#reconcile().finally(() => this.#bulk.close());
  }

  async #reconcile(): Promise<Outcome> {
    const { only, dryRun } = this.#request;
    let isFullScan = only === undefined || !hasArchiveMarker(this.#folder());
    if (!isFullScan) isFullScan = await this.#syncPairs(pairsOf(only));
    // The first save in an archive from an earlier release gives all of it its checksums.
    const isThorough = !this.#request.isRehearsal && (isFullScan || !hasHadUpkeep(this.#folder()));
    const check = this.#check;
    if (isFullScan && isThorough) await check.start();
    for (let round = 0; isFullScan && round < MAX_ROUNDS; round++) {
      this.#reports.clear();
      const again = await this.#syncWholeArchive(round === 0 ? check.sourcesToRewrite() : new Set());
      if (!again || dryRun) break;
      await this.#rewriteOutdatedFiles();
    }
    await this.#rewriteOutdatedFiles();
    const { reports = [], notices = [] } = isThorough ? await check.finish() : {};
    if (isFullScan)
      for (const report of reports) this.#reports.set(report.file, this.#reports.get(report.file) ?? report);
    this.#outcome.notices.push(...notices);
    this.#outcome.reports = [...this.#reports.values()];
    if (dryRun) return this.#outcome;
    if (!this.#request.deferFlush) await flushFiles(this.#folder(), this.unflushed.splice(0));
    if (this.#request.signal?.aborted) return this.#outcome;
    await this.#saveReports(isFullScan ? undefined : only);
    if (isThorough) await keepUpArchive(this.#context, { isExport: this.#request.intent === "export" });
    if (isThorough) this.listingChanges = 0;
    return this.#outcome;
  }

  async #rewriteOutdatedFiles(): Promise<void> {
    if (this.#request.intent === "restore") return;
    for (let round = 0; this.#toRewrite.size > 0 && round < MAX_ROUNDS; round++) {
      const uuids = [...this.#toRewrite];
      this.#toRewrite.clear();
      await this.#syncPairs(pairsOf(uuids), undefined, true);
    }
  }

  #folder(): ConfinedFolder {
    return new ConfinedFolder(this.#context.options.folder, this.#context.options.fs);
  }

  /** Returns true if the archive must be scanned again. */
  async #syncWholeArchive(damagedSources: Set<string>): Promise<boolean> {
    const [context, request] = [this.#context, this.#request];
    const { intent, dryRun } = request;
    const readsFiles = doesRunReadFiles(request, context.options);
    const hashEveryFile = intent === "export";
    const scan = await scanArchive(context, this.#folder(), { hashEveryFile, readsFiles, damagedSources });
    const { deletions, archiveGone } = syncRulesFor(request, context, scan);
    this.#outcome.archived = scan.archived;
    this.#outcome.leftOut = scan.leftOut;
    this.#outcome.waiting = readsFiles && deletions.kind === "wait" ? [...scan.missing] : [];
    for (const report of [...scan.blocked, ...scan.conflictCopies]) this.#reports.set(report.file, report);
    if (intent === "restore" && !scan.hasMarker && scan.pageFiles === 0 && scan.blocked.length === 0) {
      const message =
        "there is no archive here to restore from. Put it back, or name the folder that holds it.";
      const file = context.options.folder;
      this.#reports.set(file, { file, uuid: null, state: "missing", message });
      return false;
    }

    if (!dryRun && scan.displaced.length > 0) {
      const tracked = await releaseDisplacedPaths(context, scan.displaced);
      for (const pair of scan.pairs) pair.tracked = tracked.get(pair.uuid ?? "") ?? pair.tracked;
    }
    const before = this.#outcome.steps.length;
    const needsRescan = await this.#syncPairs(scan.pairs, scan);
    if (!dryRun && !archiveGone) {
      // The marker is written last, once the deletions that its absence holds back are recorded as held.
      if (!request.signal?.aborted) await this.#cleanUp(scan.hasMarker);
      if (intent === "sync" && isArchiveGone(scan)) await this.#notifyStartedAfresh();
    }
    // A copy that was refused because its alias was taken may succeed now, if a step has freed that alias.
    const mayBeFreed = scan.pairs.some(({ original, file = "" }) => original && this.#reports.has(file));
    return needsRescan || (mayBeFreed && readsFiles && this.#outcome.steps.length > before);
  }

  async #notifyStartedAfresh(): Promise<void> {
    const file = this.#context.options.folder;
    const message =
      "the archive was gone or empty, so it is written afresh. Uploads were only there: put files/ back from a backup.";
    const notice = { uuid: "", item: file, code: "started-afresh", message };
    this.#outcome.notices.push(notice);
    if (hasArchiveMarker(this.#folder()))
      await this.#context.host.sql.transaction(() =>
        recordActivityEvents(this.#context, [noticeToEvent(notice)]),
      );
  }

  async #cleanUp(hasMarker: boolean): Promise<void> {
    const writer = new ArchiveWriter(this.#folder(), { durable: true });
    await this.#context.host.sql.transaction(async () => {
      const notices: SyncNotice[] = [];
      try {
        if (!hasMarker) writeArchiveMarker(writer);
        for (const held of writer.cleanScratchFolder()) notices.push(keepReplacedFile(writer, held));
      } catch {
        // The archive cannot be written. Any file that needed writing has been reported, with the cause.
      }
      this.#outcome.notices.push(...notices);
      await recordActivityEvents(this.#context, notices.map(noticeToEvent));
    });
  }

  /** Returns true if some files could not be matched to a node without another full scan. */
  async #syncPairs(pairs: NodeFilePair[], scan?: ArchiveScan, isFollowUp = false): Promise<boolean> {
    const [context, request, outcome] = [this.#context, this.#request, this.#outcome];
    const rules = syncRulesFor(isFollowUp ? { intent: "sync", mode: request.mode } : request, context, scan);
    const isSmall = pairs.length <= BULK_THRESHOLD;
    const claimedAliases = new Map<string, string>();
    const gatherOptions = {
      context,
      parser: isSmall && request.intent === "sync" ? ("jsdom" as const) : ("parse5" as const),
      afterScan: scan !== undefined,
      afterDeletion: request.because === "deleted",
      displaced: new Set(request.dryRun ? scan?.displaced.map(({ uuid }) => uuid) : []),
    };
    const pathIndex =
      scan && !isSmall ? new PathIndex(context, scan.filesByAlias, scan.moves) : new PathIndex(context);
    const bulk = pairs.length >= SYNC_BATCH_SIZE && !context.options.fs ? this.#bulk : undefined;
    const bulkChecksums = bulk && new ChecksumStore(this.#folder());
    let needsRescan = false;
    let done = 0;
    for (const some of splitIntoBatches(pairs)) {
      if (request.signal?.aborted) break;
      // Leave a gap in which another process can take the lock.
      if (done > 0) await sleep(3);
      const folder = this.#folder();
      const writer = new ArchiveWriter(folder, { durable: isSmall });
      const batch = new SyncBatch(
        context,
        writer,
        pathIndex,
        bulkChecksums ?? new ChecksumStore(folder),
        bulk,
      );
      const steps = await context.host.sql.transaction(async () => {
        await pathIndex.dropIfOutdated();
        const items = await gatherSyncFacts(
          { ...gatherOptions, folder, git: batch.git, checksums: batch.checksums },
          some,
        );
        const { planned, reports } = planSyncBatch(items, { ...rules, now: Date.now() }, claimedAliases);
        batch.needsRescan = items.length < some.length;
        batch.reports.push(...reports);
        if (request.dryRun) for (const item of planned) batch.done(item);
        else await applySyncPlan(batch, planned, request.intent === "restore" ? "restore" : "file");
        return batch.stepsOf(planned);
      });
      needsRescan ||= batch.needsRescan;
      this.listingChanges += batch.listingChanges;
      this.#check.addReads(batch.readChecks);
      // The writes of a follow-up only complete steps that are already listed.
      outcome.steps.push(...steps.filter(({ action }) => !isFollowUp || action !== "write"));
      outcome.notices.push(...batch.notices);
      for (const report of batch.reports) this.#reports.set(report.file, report);
      for (const uuid of [...batch.toRewrite, ...(request.deferRelinking ? [] : batch.toRelink)])
        this.#toRewrite.add(uuid);
      if (!isSmall) this.unflushed.push(...batch.written);
      done += some.length;
      if (!isFollowUp) request.onProgress?.(done, pairs.length);
    }
    bulkChecksums?.flush();
    return needsRescan;
  }

  async #saveReports(only: string[] | undefined): Promise<void> {
    const { host, ledger } = this.#context;
    const fresh = await ledger.reports.replace(this.#outcome.reports, only);
    const events = fresh.map(({ file, state, message }) => ({ kind: state, file, message, attention: true }));
    if (events.length > 0) await host.sql.transaction(() => recordActivityEvents(this.#context, events));
  }
}

function pairsOf(uuids: string[] = []): NodeFilePair[] {
  return uuids.map((uuid) => ({ uuid }));
}
