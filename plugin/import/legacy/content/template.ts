import { incrementCount } from "../../maps.ts";
import type { TextRun } from "./text-runs.ts";

/** Boilerplate is at the start and end of a page, so the middle of a long page need not be remembered. */
const RUNS_AT_EACH_END = 400;

/** The pages that have the same template as a given page. */
export interface SameTemplatePages {
  /** How many sampled pages are in the group, the page itself included. 1 for a page unlike any other. */
  size: number;
  /** How many of the sampled pages have this text run. */
  pagesWith(run: TextRun): number;
}

const hashOfPage = (runs: TextRun[]) => runs.reduce((hash, run) => (Math.imul(hash, 31) + run.hash) | 0, 0);

export const NO_SHARED_TEMPLATE: SameTemplatePages = { size: 1, pagesWith: () => 1 };

/**
 * Counts how many of a folder's pages have each text run. It keeps only hashes. A page's group is worked out from
 * the runs that it shares most widely, so one folder may have several templates.
 */
export class TemplateDetector {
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
    for (const hash of new Set(ends.map((run) => run.hash))) incrementCount(this.#counts, hash);
  }

  /** Pages are in one group only if they share at least `minSharedRuns` text runs. */
  groupOf(source: string, runs: TextRun[], minSharedRuns: number): SameTemplatePages {
    const itself = this.#sources.has(source) || this.#wholePages.has(hashOfPage(runs)) ? 0 : 1;
    const pagesWith = (run: TextRun) => (this.#counts.get(run.hash) ?? 0) + itself;
    const shared = new Map<number, number>();
    for (const run of runs) {
      if (run.words > 0 && pagesWith(run) > 1) shared.set(run.hash, pagesWith(run));
    }
    const size = [...shared.values()].sort((a, b) => b - a)[minSharedRuns - 1];
    if (size === undefined) return NO_SHARED_TEMPLATE;
    // Among many pages, two will have something in common by chance.
    const isChance = size === 2 && this.#wholePages.size > 12;
    // A few pages of many that share no menu are rather versions of one page.
    const links = runs.filter((run) => run.link === "page" && pagesWith(run) > 1).length;
    const areVersions = size <= 3 && this.#wholePages.size > 2 * size && links < 2;
    return isChance || areVersions ? NO_SHARED_TEMPLATE : { size, pagesWith };
  }
}
