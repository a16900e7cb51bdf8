import { increment } from "../../maps.ts";
import type { TextRun } from "./text-runs.ts";

/** Chrome stands at the ends of a page, so the middle of a long page need not be remembered. */
const RUNS_AT_EACH_END = 400;

/** What a page has in common with its siblings. */
export interface TemplateGroup {
  /** How many sampled pages have its template, itself included. 1 for a page unlike any other. */
  size: number;
  /** On how many of the sampled pages a piece stands. */
  pagesWith(run: TextRun): number;
}

const hashOfPage = (runs: TextRun[]) => runs.reduce((hash, run) => (Math.imul(hash, 31) + run.hash) | 0, 0);

export const NO_TEMPLATE: TemplateGroup = { size: 1, pagesWith: () => 1 };

/**
 * What the pages of a folder repeat, as counts of hashes. No page is kept and none is assigned to a
 * template: each is judged by the pieces that it shares most widely, so several templates can coexist.
 */
export class TemplateModel {
  readonly #counts = new Map<number, number>();
  readonly #sources = new Set<string>();
  readonly #wholePages = new Set<number>();

  learn(source: string, runs: TextRun[]): void {
    this.#sources.add(source);
    // A copy of a page would make all of its text look like a template.
    const whole = hashOfPage(runs);
    if (this.#wholePages.has(whole)) return;
    this.#wholePages.add(whole);
    const ends = [...runs.slice(0, RUNS_AT_EACH_END), ...runs.slice(-RUNS_AT_EACH_END)];
    for (const hash of new Set(ends.map((run) => run.hash))) increment(this.#counts, hash);
  }

  /** `proof` is how many worded pieces the pages of a family must share. */
  groupOf(source: string, runs: TextRun[], minSharedRuns: number): TemplateGroup {
    const itself = this.#sources.has(source) || this.#wholePages.has(hashOfPage(runs)) ? 0 : 1;
    const pagesWith = (run: TextRun) => (this.#counts.get(run.hash) ?? 0) + itself;
    const shared = new Map<number, number>();
    for (const run of runs) {
      if (run.words > 0 && pagesWith(run) > 1) shared.set(run.hash, pagesWith(run));
    }
    const size = [...shared.values()].sort((a, b) => b - a)[minSharedRuns - 1];
    // Among many pages, two will have something in common by chance.
    return size === undefined || (size === 2 && this.#wholePages.size > 12)
      ? NO_TEMPLATE
      : { size, pagesWith };
  }
}
