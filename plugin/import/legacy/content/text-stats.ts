import { BLOCK_TAGS, type ChildNode, type Element, isElement, isText } from "../../../html/index.ts";
import { isHeading } from "../elements.ts";
import type { SameTemplatePages } from "./template.ts";
import type { TextRun } from "./text-runs.ts";

/** Counts of what a part of a page holds. */
export class TextStats {
  words = 0;
  linkedWords = 0;
  /** Text runs inside links. */
  links = 0;
  /** Words that most pages of the template group have. */
  sharedWords = 0;
  /** Links that most pages of the template group have. */
  sharedLinks = 0;
  /** Words that at least a few pages have, such as the menu of one section. */
  recurringWords = 0;
  /** Words that are neither shared nor in a link to a page. */
  ownWords = 0;
  /** Block elements, this one included. */
  blocks = 0;
  headings = 0;

  add(other: TextStats): this {
    this.words += other.words;
    this.linkedWords += other.linkedWords;
    this.links += other.links;
    this.sharedWords += other.sharedWords;
    this.sharedLinks += other.sharedLinks;
    this.recurringWords += other.recurringWords;
    this.ownWords += other.ownWords;
    this.blocks += other.blocks;
    this.headings += other.headings;
    return this;
  }

  get linkDensity(): number {
    return this.words === 0 ? 0 : this.linkedWords / this.words;
  }

  /** How likely this is to be the content. Links count a little, so that a table of contents can win. */
  get weight(): number {
    return this.ownWords + 0.25 * (this.words - this.sharedWords - this.ownWords) + 0.01 * this.sharedWords;
  }
}

export type TextStatsLookup = (nodes: ChildNode | ChildNode[]) => TextStats;

const EMPTY = new TextStats();

/** An unlinked text run of this many words counts as a sentence. */
const SENTENCE_WORDS = 10;

/**
 * How many pages must have a sentence before it counts as part of the template. A few pages that share sentences
 * may just be drafts or print versions of one text.
 */
function pagesForSentences(runs: TextRun[], { size, pagesWith }: SameTemplatePages): number {
  let repeated = 0;
  let unique = 0;
  for (const run of runs) {
    const pages = pagesWith(run);
    if (pages === 1) unique += run.words;
    else if (!run.link && run.words >= SENTENCE_WORDS && pages < 5) repeated += run.words;
  }
  return repeated <= 60 && unique >= repeated / 4 ? Math.min(size, 5) : 5;
}

/** Measures every node of a page in one pass, and returns a function that looks up the results. */
export function measureTextStats(body: Element, runs: TextRun[], group: SameTemplatePages): TextStatsLookup {
  const statsByNode = new Map<ChildNode, TextStats>();
  const most = Math.max(2, group.size / 2);
  const forSentences = pagesForSentences(runs, group);
  for (const run of runs) {
    const stats = new TextStats();
    const found = group.pagesWith(run);
    const pages = !run.link && run.words >= SENTENCE_WORDS && found < forSentences ? 1 : found;
    stats.words = run.words;
    if (run.link) {
      stats.linkedWords = run.words;
      stats.links = run.words > 0 ? 1 : 0;
    }
    if (pages >= Math.min(3, most)) stats.recurringWords = run.words;
    if (pages >= most) {
      stats.sharedWords = run.words;
      stats.sharedLinks = run.link ? 1 : 0;
    } else if (run.link !== "page") stats.ownWords = run.words;
    statsByNode.set(run.node, stats);
  }
  const total = (node: ChildNode): TextStats => {
    if (!isElement(node)) return statsByNode.get(node) ?? EMPTY;
    const sum = statsByNode.get(node) ?? new TextStats();
    for (const child of node.childNodes) sum.add(total(child));
    if (node.tagName === "body" || BLOCK_TAGS.has(node.tagName)) sum.blocks++;
    if (isHeading(node)) sum.headings++;
    statsByNode.set(node, sum);
    return sum;
  };
  total(body);
  return (nodes) =>
    Array.isArray(nodes)
      ? nodes.reduce((sum, node) => sum.add(statsByNode.get(node) ?? EMPTY), new TextStats())
      : (statsByNode.get(nodes) ?? EMPTY);
}

/** Groups a container's children: each block element alone, and adjacent inline nodes together. */
export function groupChildrenIntoBlocks(container: Element, measure: TextStatsLookup): ChildNode[][] {
  const blocks: ChildNode[][] = [];
  let line: ChildNode[] | undefined;
  for (const child of container.childNodes) {
    if (measure(child).blocks > 0 || child.nodeName === "br") {
      blocks.push([child]);
      line = undefined;
    } else if (line) line.push(child);
    else if (isElement(child) || (isText(child) && /\S/.test(child.value))) {
      line = [child];
      blocks.push(line);
    }
  }
  return blocks;
}
