import { BLOCKS, type ChildNode, type Element, isElement } from "../../../html/index.ts";
import { isHeading } from "../elements.ts";
import type { TemplateGroup } from "./template.ts";
import type { TextRun } from "./text-runs.ts";

/** What a part of a page holds. Counts are of words, unless they say otherwise. */
export class TextStats {
  words = 0;
  /** In links of any kind. */
  linkedWords = 0;
  /** Linked pieces. */
  links = 0;
  /** On most pages of the family. */
  sharedWords = 0;
  /** Linked pieces on most pages of the family. */
  sharedLinks = 0;
  /** On a few pages at least, as the menu of one section is. */
  recurringWords = 0;
  /** Not shared, and not in a link to a page: what this page alone has to say. */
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

  /** How strong a claim this has to be the content. A list of links has some, as a page of contents must. */
  get weight(): number {
    return this.ownWords + 0.25 * (this.words - this.sharedWords - this.ownWords) + 0.01 * this.sharedWords;
  }
}

export type MeasureNodes = (nodes: ChildNode | ChildNode[]) => TextStats;

const EMPTY = new TextStats();

/** An unlinked piece of this many words is a sentence. */
const SENTENCE_WORDS = 10;

/**
 * A few pages that share sentences may be drafts or print versions of one text. Says how many pages a
 * sentence must be on to be taken for the template's.
 */
function pagesForSentences(runs: TextRun[], { size, pagesWith }: TemplateGroup): number {
  let repeated = 0;
  let unique = 0;
  for (const run of runs) {
    const pages = pagesWith(run);
    if (pages === 1) unique += run.words;
    else if (!run.link && run.words >= SENTENCE_WORDS && pages < 5) repeated += run.words;
  }
  return repeated <= 60 && unique >= repeated / 4 ? Math.min(size, 5) : 5;
}

/** Measures every node of a page in one pass. */
export function measurePage(body: Element, runs: TextRun[], group: TemplateGroup): MeasureNodes {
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
    if (node.tagName === "body" || BLOCKS.has(node.tagName)) sum.blocks++;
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
