import { increment } from "../../maps.ts";
import type { Piece } from "./text-runs.ts";

/** Chrome stands at the ends of a page, so the middle of a long page need not be remembered. */
const PIECES_AT_EACH_END = 400;

/** What a page has in common with its siblings. */
export interface Kinship {
  /** How many sampled pages have its template, itself included. 1 for a page unlike any other. */
  family: number;
  /** On how many of the sampled pages a piece stands. */
  pagesWith(piece: Piece): number;
}

const hashOfPage = (pieces: Piece[]) =>
  pieces.reduce((hash, piece) => (Math.imul(hash, 31) + piece.hash) | 0, 0);

export const ALONE: Kinship = { family: 1, pagesWith: () => 1 };

/**
 * What the pages of a folder repeat, as counts of hashes. No page is kept and none is assigned to a
 * template: each is judged by the pieces that it shares most widely, so several templates can coexist.
 */
export class Template {
  readonly #counts = new Map<number, number>();
  readonly #sources = new Set<string>();
  readonly #wholePages = new Set<number>();

  learn(source: string, pieces: Piece[]): void {
    this.#sources.add(source);
    // A copy of a page would make all of its text look like a template.
    const whole = hashOfPage(pieces);
    if (this.#wholePages.has(whole)) return;
    this.#wholePages.add(whole);
    const ends = [...pieces.slice(0, PIECES_AT_EACH_END), ...pieces.slice(-PIECES_AT_EACH_END)];
    for (const hash of new Set(ends.map((piece) => piece.hash))) increment(this.#counts, hash);
  }

  /** `proof` is how many worded pieces the pages of a family must share. */
  kinship(source: string, pieces: Piece[], proof: number): Kinship {
    const itself = this.#sources.has(source) || this.#wholePages.has(hashOfPage(pieces)) ? 0 : 1;
    const pagesWith = (piece: Piece) => (this.#counts.get(piece.hash) ?? 0) + itself;
    const shared = new Map<number, number>();
    for (const piece of pieces) {
      if (piece.words > 0 && pagesWith(piece) > 1) shared.set(piece.hash, pagesWith(piece));
    }
    const family = [...shared.values()].sort((a, b) => b - a)[proof - 1];
    // Among many pages, two will have something in common by chance.
    return family === undefined || (family === 2 && this.#wholePages.size > 12)
      ? ALONE
      : { family, pagesWith };
  }
}
