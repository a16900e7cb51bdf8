import { BLOCKS, type ChildNode, type Element, isElement } from "../../../html/index.ts";
import { isHeading } from "../elements.ts";
import type { Kinship } from "./template.ts";
import type { Piece } from "./text-runs.ts";

/** What a part of a page holds. Counts are of words, unless they say otherwise. */
export class Measure {
  words = 0;
  /** In links of any kind. */
  linked = 0;
  /** Linked pieces. */
  links = 0;
  /** On most pages of the family. */
  shared = 0;
  /** Linked pieces on most pages of the family. */
  sharedLinks = 0;
  /** On a few pages at least, as the menu of one section is. */
  recurring = 0;
  /** Not shared, and not in a link to a page: what this page alone has to say. */
  own = 0;
  /** Block elements, this one included. */
  blocks = 0;
  headings = 0;

  add(other: Measure): this {
    this.words += other.words;
    this.linked += other.linked;
    this.links += other.links;
    this.shared += other.shared;
    this.sharedLinks += other.sharedLinks;
    this.recurring += other.recurring;
    this.own += other.own;
    this.blocks += other.blocks;
    this.headings += other.headings;
    return this;
  }

  get linkDensity(): number {
    return this.words === 0 ? 0 : this.linked / this.words;
  }

  /** How strong a claim this has to be the content. A list of links has some, as a page of contents must. */
  get weight(): number {
    return this.own + 0.25 * (this.words - this.shared - this.own) + 0.01 * this.shared;
  }
}

export type Measurer = (nodes: ChildNode | ChildNode[]) => Measure;

const NOTHING = new Measure();

/** An unlinked piece of this many words is a sentence. */
const SENTENCE = 10;

/**
 * A few pages that share sentences may be drafts or print versions of one text. Says how many pages a
 * sentence must be on to be taken for the template's.
 */
function pagesForSentences(pieces: Piece[], { family, pagesWith }: Kinship): number {
  let repeated = 0;
  let unique = 0;
  for (const piece of pieces) {
    const pages = pagesWith(piece);
    if (pages === 1) unique += piece.words;
    else if (!piece.link && piece.words >= SENTENCE && pages < 5) repeated += piece.words;
  }
  return repeated <= 60 && unique >= repeated / 4 ? Math.min(family, 5) : 5;
}

/** Measures every node of a page in one pass. */
export function measurePage(body: Element, pieces: Piece[], kinship: Kinship): Measurer {
  const measures = new Map<ChildNode, Measure>();
  const most = Math.max(2, kinship.family / 2);
  const forSentences = pagesForSentences(pieces, kinship);
  for (const piece of pieces) {
    const measure = new Measure();
    const found = kinship.pagesWith(piece);
    const pages = !piece.link && piece.words >= SENTENCE && found < forSentences ? 1 : found;
    measure.words = piece.words;
    if (piece.link) {
      measure.linked = piece.words;
      measure.links = piece.words > 0 ? 1 : 0;
    }
    if (pages >= Math.min(3, most)) measure.recurring = piece.words;
    if (pages >= most) {
      measure.shared = piece.words;
      measure.sharedLinks = piece.link ? 1 : 0;
    } else if (piece.link !== "page") measure.own = piece.words;
    measures.set(piece.node, measure);
  }
  const total = (node: ChildNode): Measure => {
    if (!isElement(node)) return measures.get(node) ?? NOTHING;
    const sum = measures.get(node) ?? new Measure();
    for (const child of node.childNodes) sum.add(total(child));
    if (node.tagName === "body" || BLOCKS.has(node.tagName)) sum.blocks++;
    if (isHeading(node)) sum.headings++;
    measures.set(node, sum);
    return sum;
  };
  total(body);
  return (nodes) =>
    Array.isArray(nodes)
      ? nodes.reduce((sum, node) => sum.add(measures.get(node) ?? NOTHING), new Measure())
      : (measures.get(nodes) ?? NOTHING);
}
