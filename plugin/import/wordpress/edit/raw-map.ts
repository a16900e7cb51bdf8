import { hasBlocks } from "../blocks.ts";
import type { Part } from "../parts.ts";
import { convertSource, type PostSource } from "../source.ts";
import type { Token } from "../tokens.ts";
import { hunksOf, keysOf, type Range, unchangedPairs } from "./diff.ts";
import { significantTokens, type Unit } from "./outline.ts";

/** A block, from its opening comment to its closing one. */
export interface RawBlock extends Range {
  name: string;
  /** What lies between the two comments. */
  inner: Range;
  hasInnerBlocks: boolean;
}

/** Where a token stands in the raw text. */
export interface RawRange extends Range {
  /** The raw text only implies it, as a blank line implies `<p>`. */
  isImplied: boolean;
}

const FLEXIBLE_BLOCKS = /^(?:html|freeform|shortcode|paragraph|list|list-item|quote|pullquote|table)$/;

const contains = (outer: Range, inner: Range) => outer.start <= inner.start && inner.end <= outer.end;

/** Relates the tokens of a post's body to its raw text. */
export class RawMap {
  readonly raw: string;
  readonly isClassic: boolean;
  readonly newline: string;
  readonly #blocks: RawBlock[] = [];
  readonly #hidden: (Range & { part: Part })[] = [];
  readonly #ranges = new Map<Token, RawRange>();
  /** The raw text of each rendered part, by its token's key. */
  readonly #sources = new Map<string, string>();

  /** `body` are the tokens of the body that `source` gave. */
  constructor(source: PostSource, body: Token[]) {
    this.raw = source.raw;
    this.isClassic = !hasBlocks(this.raw) && this.raw.trim() !== "";
    this.newline = this.raw.includes("\r\n") ? "\r\n" : "\n";
    const shown: (Range & { at: number; length: number; part?: Part })[] = [];
    let [html, position] = ["", 0];
    for (const { source: text, part } of convertSource(source).segments()) {
      const range = { start: position, end: position + text.length };
      const piece = part ? part.html : text;
      position = range.end;
      if (part?.role === "hidden") this.#hidden.push({ ...range, part });
      else if (piece !== "") {
        shown.push({ ...range, at: html.length, length: piece.length, part });
        html += piece;
      }
    }
    this.#findBlocks();
    const segmentAt = (offset: number) => {
      let [low, high] = [0, shown.length - 1];
      while (low < high) {
        const middle = (low + high + 1) >> 1;
        if ((shown[middle]?.at ?? 0) <= offset) low = middle;
        else high = middle - 1;
      }
      return shown[low];
    };
    // The body is filtered and its tags are balanced, so it has tokens that the raw text lacks, and the other way round.
    const own = significantTokens(html);
    for (const [token, written] of unchangedPairs(body, own, hunksOf(keysOf(body), keysOf(own)))) {
      const [first, last] = [segmentAt(written.start), segmentAt(written.end - 1)];
      if (!first || !last) continue;
      const start = first.part
        ? written.start === first.at
          ? first.start
          : first.end
        : first.start + written.start - first.at;
      const end = last.part ? last.end : last.start + written.end - last.at;
      this.#ranges.set(token, { start, end, isImplied: first.part !== undefined });
      if (token.kind === "rendered") this.#sources.set(token.key, this.raw.slice(start, end));
    }
  }

  #findBlocks(): void {
    const open: RawBlock[] = [];
    for (const { start, end, part } of this.#hidden) {
      const [name, parent] = [part.delimiter?.name, open.at(-1)];
      if (name === undefined) continue;
      if (!part.delimiter?.closes) {
        if (parent) parent.hasInnerBlocks = true;
        const block = {
          name,
          start,
          end: this.raw.length,
          inner: { start: end, end: this.raw.length },
          hasInnerBlocks: false,
        };
        open.push(block);
        this.#blocks.push(block);
      } else if (parent) {
        parent.inner.end = start;
        parent.end = start + part.source.trimEnd().length;
        open.pop();
      }
    }
  }

  rangeOf(token: Token | undefined): RawRange | undefined {
    return token && this.#ranges.get(token);
  }

  sourceOf(token: Token): string | undefined {
    return this.#sources.get(token.key);
  }

  /** The innermost block around a range. */
  blockAround(range: Range): RawBlock | undefined {
    return this.#blocks.findLast(({ inner }) => contains(inner, range));
  }

  /** The block around a range, if the editor finds it invalid with any other elements than those it made. */
  fixedBlockAround(range: Range): RawBlock | undefined {
    const block = this.blockAround(range);
    return block && !FLEXIBLE_BLOCKS.test(block.name) ? block : undefined;
  }

  /** A unit's raw text, with the comments of the blocks that hold nothing else. `isBlock` tells if there are any. */
  extentOf(unit: Unit): (Range & { isBlock: boolean }) | undefined {
    const ranges = unit.tokens.flatMap((token) => this.#ranges.get(token) ?? []);
    if (ranges.length === 0) return undefined;
    const start = ranges.reduce((least, range) => Math.min(least, range.start), Infinity);
    const end = ranges.reduce((most, range) => Math.max(most, range.end), 0);
    let extent = { start, end, isBlock: this.raw.startsWith("<!-- wp:", start) };
    for (let block = this.blockAround(extent); block; block = this.blockAround(extent)) {
      const beside =
        this.raw.slice(block.inner.start, extent.start) + this.raw.slice(extent.end, block.inner.end);
      if (beside.trim() !== "") break;
      extent = { start: block.start, end: block.end, isBlock: true };
    }
    return extent;
  }

  /** What the body does not show of a range. It stays when the range is removed, since nobody meant to remove it. */
  hiddenIn(range: Range): string[] {
    // A block that shows nothing, such as "more", goes as a whole. The comments of other blocks go with their content.
    const isBlank = (block: RawBlock) =>
      this.#hidden
        .filter((part) => contains(block.inner, part))
        .reduce(
          (text, { part }) => text.replace(part.source, ""),
          this.raw.slice(block.inner.start, block.inner.end),
        )
        .trim() === "";
    const inside = this.#blocks.filter((block) => contains(range, block));
    const whole = inside.filter((block) => !block.hasInnerBlocks && isBlank(block));
    const parts = this.#hidden.filter(
      (hidden) =>
        contains(range, hidden) &&
        !(hidden.part.delimiter ? inside : whole).some(
          (block) => block.start <= hidden.start && hidden.start < block.end,
        ),
    );
    return [...whole, ...parts]
      .sort((one, other) => one.start - other.start)
      .map(({ start, end }) => this.raw.slice(start, end));
  }
}
