import { setTimeout as sleep } from "node:timers/promises";
import type { FastifyReply } from "fastify";
import { timestamp } from "../../../plugin/core/index.ts";
import { JobEntity } from "../../database/index.ts";
import type { Web } from "../../features/index.ts";
import type { Html } from "../../theme/index.ts";
import { failureOf } from "../errors.ts";
import { sentence } from "./messages.ts";
import { type Fields, notice } from "./views/parts.ts";
import type { Visit } from "./visit.ts";

/** The button that carries out what a preview showed. */
export interface NextStep {
  label: string;
  path: string;
  fields: Fields;
  look?: string;
}

export interface Result {
  report: Html;
  next?: NextStep;
}

export interface Progress {
  onProgress(done: number, total: number): void;
  signal: AbortSignal;
}

export interface Job {
  title: string;
  /** The path of the page that started the job. */
  back: string;
  done: number;
  total: number;
  result?: { report: string; next?: NextStep };
}

const BEAT_MS = 500;
/** A job with no heartbeat for this long is taken to have died with its process. */
const SILENCE_MS = 120_000;
/** A job that ends within this is shown finished, with no progress bar first. */
const QUICK_MS = 700;
const REMEMBERED = 50;

const CUT_SHORT = notice(
  "warn",
  "The server stopped before this was finished. Nothing is lost: start it again to do the rest.",
);

/** Runs long tasks, such as imports. Their progress is in the database, so any server process can show it. */
export class Jobs {
  readonly #web: Web;
  readonly #running = new Set<Promise<void>>();

  constructor(web: Web) {
    this.#web = web;
  }

  /** Starts `work`, and redirects to its progress page. */
  async start(
    visit: Visit,
    title: string,
    back: string,
    work: (progress: Progress) => Promise<Result>,
  ): Promise<FastifyReply> {
    const { db } = this.#web.site;
    const id = await db.transaction(async () => {
      const jobs = db.repository(JobEntity);
      const next = ((await jobs.maximum("id")) ?? 0) + 1;
      await jobs.delete({ id: db.operators.LessThanOrEqual(next - REMEMBERED) });
      await jobs.insert({ id: next, title, back, done: 0, total: 0, heard: timestamp(), result: null });
      return next;
    });
    const running = this.#run(id, work).finally(() => this.#running.delete(running));
    this.#running.add(running);
    await Promise.race([running, sleep(QUICK_MS)]);
    return visit.redirect(`/admin/jobs/${id}`);
  }

  async get(id: number): Promise<Job | undefined> {
    const row = await this.#web.site.db.repository(JobEntity).findOneBy({ id });
    if (!row) return undefined;
    const isLost = Date.now() - Date.parse(row.heard) > SILENCE_MS;
    if (row.result) return { ...row, result: JSON.parse(row.result) };
    return { ...row, result: isLost ? { report: CUT_SHORT.markup } : undefined };
  }

  async settled(): Promise<void> {
    await Promise.all(this.#running);
  }

  async #run(id: number, work: (progress: Progress) => Promise<Result>): Promise<void> {
    const { site, log, closing: signal } = this.#web;
    let counts = { done: 0, total: 0 };
    let result: string | null = null;
    const record = (): Promise<unknown> =>
      site.db
        .transaction(() =>
          site.db.repository(JobEntity).update(id, { ...counts, heard: timestamp(), result }),
        )
        .catch((err) => log.warn({ err }, "A job's progress was not recorded."));
    let recording: Promise<unknown> | undefined;
    const beat = setInterval(() => {
      recording ??= record().finally(() => {
        recording = undefined;
      });
    }, BEAT_MS);
    const onProgress = (done: number, total: number): void => {
      counts = { done, total };
    };
    const outcome = await work({ onProgress, signal }).catch((err): Result => {
      const { status, message } = failureOf(err);
      if (status === 500 && !signal.aborted) log.error({ err }, "A job failed.");
      return { report: notice("bad", sentence(message)) };
    });
    clearInterval(beat);
    await recording;
    const { report, next } = signal.aborted ? { report: CUT_SHORT, next: undefined } : outcome;
    result = JSON.stringify({ report: report.markup, next });
    await record();
  }
}
