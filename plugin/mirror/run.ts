import { setTimeout as sleep } from "node:timers/promises";
import { apply, recordEvents, vacate } from "./apply/apply.ts";
import { Batch } from "./apply/batch.ts";
import { keepDisplaced } from "./apply/keep-displaced.ts";
import { BulkWriter } from "./archive/bulk-writer.ts";
import { flushAll } from "./archive/flush.ts";
import { Folder } from "./archive/folder.ts";
import { GitIndex } from "./archive/git.ts";
import { hasMarker, writeMarker } from "./archive/marker.ts";
import { Writer } from "./archive/writer.ts";
import { BATCH, batchesOf } from "./batches.ts";
import type { Report } from "./ledger/reports.ts";
import type { Context } from "./options.ts";
import { eventOf, type Notice, type Outcome } from "./outcome.ts";
import { Places } from "./places.ts";
import { isBare, modeOf, type Request, rulesFor } from "./plan/rules.ts";
import { planAll } from "./plan/steps.ts";
import { examine } from "./scan/examine.ts";
import type { Pair } from "./scan/pair.ts";
import { type Survey, survey } from "./scan/survey.ts";

/** Up to this many files are read with jsdom and flushed one by one. More are a bulk job. */
const FEW = 20;
/** Looks taken before a file that keeps changing is left to the next run. */
const ROUNDS = 4;

/** One reconciliation: scan, plan and apply, a batch at a time, each batch under the lock. */
export class Run {
  readonly #context: Context;
  readonly #request: Request;
  readonly #outcome: Outcome = { steps: [], reports: [], notices: [], archived: 0, leftOut: 0, waiting: [] };
  readonly #reports = new Map<string, Report>();
  /** Nodes whose files must be written as a consequence of what has been done. */
  readonly #consequences = new Set<string>();
  readonly #unflushed: string[] = [];
  readonly #bulk = new BulkWriter();

  constructor(context: Context, request: Request) {
    this.#context = context;
    this.#request = request;
  }

  carryOut(): Promise<Outcome> {
    return this.#reconcile().finally(() => this.#bulk.close());
  }

  async #reconcile(): Promise<Outcome> {
    const { only, dryRun } = this.#request;
    let whole = only === undefined || !hasMarker(this.#folder());
    if (!whole) whole = await this.#work(pairsOf(only ?? []));
    for (let round = 0; whole && round < ROUNDS; round++) {
      this.#reports.clear();
      const again = await this.#workOnAll();
      if (!again || dryRun) break;
      await this.#followThrough();
    }
    await this.#followThrough();
    this.#outcome.reports = [...this.#reports.values()];
    if (dryRun) return this.#outcome;
    await flushAll(this.#folder(), this.#unflushed);
    if (!this.#request.signal?.aborted) await this.#saveReports(whole ? undefined : only);
    return this.#outcome;
  }

  async #followThrough(): Promise<void> {
    if (this.#request.intent === "restore") return;
    for (let round = 0; this.#consequences.size > 0 && round < ROUNDS; round++) {
      const uuids = [...this.#consequences];
      this.#consequences.clear();
      await this.#work(pairsOf(uuids), undefined, true);
    }
  }

  #folder(): Folder {
    return new Folder(this.#context.options.folder, this.#context.options.fs);
  }

  /** Says whether to look again. */
  async #workOnAll(): Promise<boolean> {
    const [context, request] = [this.#context, this.#request];
    const { intent, dryRun } = request;
    const followsSwaps =
      intent === "restore" || (intent === "sync" && modeOf(request, context.options) !== "passive");
    const found = await survey(context, this.#folder(), { thorough: intent === "export", followsSwaps });
    const { deletions, vanished } = rulesFor(request, context.options, found);
    this.#outcome.archived = found.archived;
    this.#outcome.leftOut = found.leftOut;
    this.#outcome.waiting = followsSwaps && deletions.kind === "wait" ? [...found.missing] : [];
    for (const report of [...found.blocked, ...found.conflictCopies]) this.#reports.set(report.file, report);
    if (intent === "restore" && !found.marked && found.pages === 0 && found.blocked.length === 0) {
      const message =
        "there is no archive here to restore from. Put it back, or name the folder that holds it.";
      const file = context.options.folder;
      this.#reports.set(file, { file, uuid: null, state: "missing", message });
      return false;
    }

    if (!dryRun && found.displaced.length > 0) {
      const tracked = await context.host.sql.transaction(() => vacate(context, found.displaced));
      for (const pair of found.pairs) pair.tracked = tracked.get(pair.uuid ?? "") ?? pair.tracked;
    }
    const before = this.#outcome.steps.length;
    const unsure = await this.#work(found.pairs, found);
    // Last, so that the deletions that a missing marker holds back are recorded as held before it returns.
    if (!dryRun && !vanished && !request.signal?.aborted) await this.#tidy(found.marked);
    if (!dryRun && !vanished && intent === "sync" && isBare(found)) await this.#tellOfNewStart();
    // What was done may have freed the alias that a node's second file was refused for.
    const mayBeFreed = found.pairs.some(({ original, file = "" }) => original && this.#reports.has(file));
    return unsure || (mayBeFreed && followsSwaps && this.#outcome.steps.length > before);
  }

  async #tellOfNewStart(): Promise<void> {
    const file = this.#context.options.folder;
    const message =
      "the archive was gone or empty, so it is written afresh. Uploads were only there: put files/ back from a backup.";
    const notice = { uuid: "", item: file, code: "started-afresh", message };
    this.#outcome.notices.push(notice);
    if (hasMarker(this.#folder()))
      await this.#context.host.sql.transaction(() => recordEvents(this.#context, [eventOf(notice)]));
  }

  async #tidy(marked: boolean): Promise<void> {
    const writer = new Writer(this.#folder(), { durable: true });
    await this.#context.host.sql.transaction(async () => {
      const notices: Notice[] = [];
      try {
        if (!marked) writeMarker(writer);
        for (const held of writer.sweep()) notices.push(keepDisplaced(writer, held));
      } catch {
        // The archive cannot be written. Any file that needed writing has been reported, with the cause.
      }
      this.#outcome.notices.push(...notices);
      await recordEvents(this.#context, notices.map(eventOf));
    });
  }

  /** Says whether anything was left out for a survey to settle. Consequences are not listed as steps. */
  async #work(pairs: Pair[], found?: Survey, consequences = false): Promise<boolean> {
    const [context, request, outcome] = [this.#context, this.#request, this.#outcome];
    const rules = rulesFor(
      consequences ? { intent: "sync", mode: request.mode } : request,
      context.options,
      found,
    );
    const few = pairs.length <= FEW;
    const claims = new Map<string, string>();
    const how = {
      context,
      parser: few && request.intent === "sync" ? ("jsdom" as const) : ("parse5" as const),
      surveyed: found !== undefined,
      deleted: request.because === "deleted",
      displaced: new Set(request.dryRun ? found?.displaced.map(({ uuid }) => uuid) : []),
    };
    const places = found && !few ? new Places(context, found.homes, found.moves) : new Places(context);
    let unsure = false;
    let done = 0;
    for (const some of batchesOf(pairs)) {
      if (request.signal?.aborted) break;
      // A gap in which another process can take the lock.
      if (done > 0) await sleep(3);
      const folder = this.#folder();
      const batch = new Batch(
        context,
        new Writer(folder, { durable: few }),
        places,
        pairs.length >= BATCH && !context.options.fs ? this.#bulk : undefined,
      );
      const steps = await context.host.sql.transaction(async () => {
        await places.check();
        const examined = await examine({ ...how, folder, git: new GitIndex(folder.root) }, some);
        const { planned, reports } = planAll(examined.cases, { ...rules, now: Date.now() }, claims);
        batch.unsure = examined.unsure;
        batch.reports.push(...reports);
        if (request.dryRun) for (const item of planned) batch.done(item);
        else await apply(batch, planned, request.intent === "restore" ? "restore" : "file");
        return batch.stepsOf(planned);
      });
      unsure ||= batch.unsure;
      outcome.steps.push(...steps.filter(({ action }) => !consequences || action !== "write"));
      outcome.notices.push(...batch.notices);
      for (const report of batch.reports) this.#reports.set(report.file, report);
      for (const uuid of [...batch.outdated, ...(request.deferRelinking ? [] : batch.relinked)])
        this.#consequences.add(uuid);
      if (!few) this.#unflushed.push(...batch.written);
      done += some.length;
      if (!consequences) request.onProgress?.(done, pairs.length);
    }
    return unsure;
  }

  async #saveReports(only: string[] | undefined): Promise<void> {
    const { host, ledger } = this.#context;
    const fresh = await ledger.reports.replace(this.#outcome.reports, only);
    const events = fresh.map(({ file, state, message }) => ({ kind: state, file, message, attention: true }));
    if (events.length > 0) await host.sql.transaction(() => recordEvents(this.#context, events));
  }
}

function pairsOf(uuids: string[]): Pair[] {
  return uuids.map((uuid) => ({ uuid }));
}
