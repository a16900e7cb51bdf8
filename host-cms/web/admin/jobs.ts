import { setTimeout as sleep } from "node:timers/promises";
import { isoTimestamp } from "../../../plugin/core/index.ts";
import { JobEntity, type JobRow } from "../../database/index.ts";
import type { ServerContext } from "../../features/index.ts";
import type { Html } from "../../theme/index.ts";
import { toHttpFailure } from "../errors.ts";
import type { AdminRequest } from "./admin-request.ts";
import { rewordForAdmin } from "./messages.ts";
import { type HiddenFields, noticeBox } from "./views/components.ts";

/** The button that carries out what a preview showed. */
export interface ConfirmButton {
  label: string;
  path: string;
  fields: HiddenFields;
  /** The button's CSS class. */
  look: string;
}

type JobResult = { report: Html; next?: ConfirmButton };
type JobWork = (progress: {
  onProgress(done: number, total: number): void;
  signal: AbortSignal;
}) => Promise<JobResult>;

export type JobStatus = Omit<JobRow, "result"> & { result?: { report: string; next?: ConfirmButton } };

const HEARTBEAT_MS = 500;
/** A job with no heartbeat for this long is taken to have died with its process. */
const HEARTBEAT_TIMEOUT_MS = 120_000;
/** A job that ends within this is shown finished, with no progress bar first. */
const QUICK_MS = 700;
const JOBS_KEPT = 50;

const INTERRUPTED = noticeBox(
  "warn",
  "The server stopped before this was finished. Nothing is lost: start it again to do the rest.",
);

/** Runs long tasks, such as imports. Their progress is in the database, so any server process can show it. */
export class JobRunner {
  readonly #web: ServerContext;
  readonly #running = new Set<Promise<void>>();

  constructor(web: ServerContext) {
    this.#web = web;
  }

  /** Starts `work`, and redirects to its progress page. */
  async start(req: AdminRequest, title: string, back: string, work: JobWork) {
    const { db } = this.#web.site;
    const id = await db.transaction(async () => {
      const jobs = db.repository(JobEntity);
      const next = ((await jobs.maximum("id")) ?? 0) + 1;
      await jobs.delete({ id: db.operators.LessThanOrEqual(next - JOBS_KEPT) });
      await jobs.insert({ id: next, title, back, done: 0, total: 0, heard: isoTimestamp(), result: null });
      return next;
    });
    const running = this.#run(id, work).finally(() => this.#running.delete(running));
    this.#running.add(running);
    await Promise.race([running, sleep(QUICK_MS)]);
    return req.redirect(`/admin/jobs/${id}`);
  }

  async get(id: number): Promise<JobStatus | undefined> {
    const row = await this.#web.site.db.repository(JobEntity).findOneBy({ id });
    if (!row) return undefined;
    const isLost = Date.now() - Date.parse(row.heard) > HEARTBEAT_TIMEOUT_MS;
    if (row.result) return { ...row, result: JSON.parse(row.result) };
    return { ...row, result: isLost ? { report: INTERRUPTED.markup } : undefined };
  }

  async waitForAll(): Promise<void> {
    await Promise.all(this.#running);
  }

  async #run(id: number, work: JobWork): Promise<void> {
    const { site, log, closing: signal } = this.#web;
    let counts = { done: 0, total: 0 };
    let result: string | null = null;
    const jobs = site.db.repository(JobEntity);
    const record = (): Promise<unknown> =>
      site.db
        .transaction(() => jobs.update(id, { ...counts, heard: isoTimestamp(), result }))
        .catch((err) => log.warn({ err }, "A job's progress was not recorded."));
    let recording: Promise<unknown> | undefined;
    const heartbeat = setInterval(() => {
      recording ??= record().finally(() => {
        recording = undefined;
      });
    }, HEARTBEAT_MS);
    const onProgress = (done: number, total: number): void => {
      counts = { done, total };
    };
    const outcome = await work({ onProgress, signal }).catch((err): JobResult => {
      const { status, message } = toHttpFailure(err);
      if (status === 500 && !signal.aborted) log.error({ err }, "A job failed.");
      return { report: noticeBox("bad", rewordForAdmin(message)) };
    });
    clearInterval(heartbeat);
    await recording;
    const { report, next } = signal.aborted ? { report: INTERRUPTED, next: undefined } : outcome;
    result = JSON.stringify({ report: report.markup, next });
    await record();
  }
}
