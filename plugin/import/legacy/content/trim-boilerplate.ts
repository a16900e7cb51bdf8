import { attributeOf, type ChildNode, type Element, isElement, isText, names } from "../../../html/index.ts";
import { find, findAll, isHeading, lineOf, remove, soleElement } from "../elements.ts";
import { type Evidence, judge, type Verdict } from "./classify-block.ts";
import { isNamedChrome } from "./element-roles.ts";
import { isColophon, isLegalBox } from "./footer-credits.ts";
import type { Measurer } from "./text-stats.ts";

const WRAPPERS = names("div center section article main form font span blockquote table tbody tr td");

/** The children of a container, as blocks and as lines of inline content. */
export function blocksOf(container: Element, measure: Measurer): ChildNode[][] {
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

/** Whether a table arranges the page, as opposed to holding data. */
export function isLayoutTable(table: Element, measure: Measurer): boolean {
  const children = (parent: Element) => parent.childNodes.filter(isElement);
  const parts = children(table);
  const cells = parts.flatMap(children).flatMap(children);
  if (parts.some((part) => /^(?:thead|caption)$/.test(part.tagName))) return false;
  if (cells.some((cell) => cell.tagName === "th")) return false;
  const filled = cells.map((cell) => measure(cell)).filter((size) => size.words > 0);
  if (filled.length <= 1) return true;
  const largest = filled.reduce((a, b) => (b.weight > a.weight ? b : a));
  const menu = filled.some(
    (size) => size !== largest && (size.sharedLinks >= 3 || (size.links >= 2 && size.linkDensity >= 0.6)),
  );
  const dominant = largest.weight >= 0.5 * measure(table).weight;
  return filled.length <= 12 && dominant && (menu || largest.blocks > 2);
}

function wrapperIn(block: ChildNode[], measure: Measurer): Element | undefined {
  const node = soleElement(block);
  if (!node || !WRAPPERS.has(node.tagName)) return undefined;
  return node.tagName !== "table" || isLayoutTable(node, measure) ? node : undefined;
}

function isNumbered(section: Element): boolean {
  const heading = find(section, isHeading);
  return heading !== undefined && /^\d+(?:\.\d+)*\.? /.test(lineOf(heading));
}

/** Whether two blocks are sections of one text: each with a heading, and of one tag and class. */
function areLikeSections([a]: ChildNode[], [b]: ChildNode[], measure: Measurer): boolean {
  if (!a || !b || !isElement(a) || !isElement(b) || a.tagName !== b.tagName) return false;
  const name = attributeOf(a, "class");
  // A box of links is a menu, unless the text counts it among its sections.
  const menu = measure(a).linkDensity >= 0.7 && !(isNumbered(a) && isNumbered(b));
  const named = name !== undefined || a.tagName === "section";
  return (
    named && name === attributeOf(b, "class") && measure(a).headings > 0 && measure(b).headings > 0 && !menu
  );
}

/** A block's claim to be the content. On a short page, a header or footer may well have more words. */
function claimOf(block: ChildNode[], measure: Measurer): number {
  const [size, [node]] = [measure(block), block];
  const named = size.words <= 80 && size.headings === 0 && node && isElement(node) && isNamedChrome(node);
  if (isLegalBox(block, size)) return 0.01 * size.weight;
  const cell = node?.nodeName === "td" && isElement(node) && !find(node, "table");
  const menu = cell && size.sharedLinks >= 3 && size.shared > size.own && size.own <= 12;
  return size.weight * (named || menu || isColophon(block, size) ? 0.1 : 1);
}

/** What is known of one edge of the content. */
interface Edge {
  /** Chrome was found further out, so this container is probably the author's box for the content. */
  boxed: boolean;
  /** Content was found further out, so only navigation may still go. */
  inside: boolean;
}

/** The blocks to drop from one edge. `blocks` runs from that edge to the heaviest block, which is left out. */
function chromeAt(
  blocks: ChildNode[][],
  verdictOf: (block: ChildNode[]) => Verdict,
  edge: Edge,
  start: boolean,
) {
  const dropped: ChildNode[][] = [];
  let pending: ChildNode[][] = [];
  let { inside } = edge;
  for (const block of blocks) {
    const verdict = verdictOf(block);
    if (verdict === "empty") continue;
    if (verdict === "title" && start && !edge.boxed) inside = true;
    else if (verdict === "title" && start) return { dropped: [...dropped, ...pending], inside: true };
    else if (verdict === "label" && (start || dropped.length > 0)) (start ? pending : dropped).push(block);
    else if (verdict === "navigation" || (verdict === "repeated" && !inside)) {
      dropped.push(...pending, block);
      pending = [];
    } else return { dropped, inside: true };
    // A banner heading that the page's own title follows is the site's.
    if (verdict === "title") dropped.push(...pending.splice(0));
  }
  const banners = inside ? [] : pending.filter(([node]) => node?.nodeName === "h1");
  return { dropped: [...dropped, ...banners], inside };
}

/**
 * Removes chrome from both edges of `root`, then from the edges of the wrapper that holds most of what
 * is left, and so on inwards. Nothing between two pieces of content is touched, so text that pages
 * repeat in their middle stays. Says whether anything was removed.
 */
export function trimChrome(root: Element, evidence: Evidence, marked: boolean): boolean {
  const { measure } = evidence;
  const start: Edge = { boxed: marked, inside: false };
  const end: Edge = { boxed: marked, inside: false };
  let removed = false;
  for (let container: Element | undefined = root; container; ) {
    const blocks = blocksOf(container, measure);
    const weights = blocks.map((block) => claimOf(block, measure));
    const heaviest = weights.reduce((best, weight, at) => (weight > (weights[best] ?? 0) ? at : best), 0);
    const main = blocks[heaviest] ?? [];
    const wrapper = wrapperIn(main, measure);
    const row = container.tagName === "tr";
    // With no siblings to compare, a box that has the headline is taken for a column too.
    const headed = evidence.family === 1 && !marked && wrapper && find(wrapper, "h1");
    const byProse = measure(main).linkDensity < 0.35;
    const beside = (row || Boolean(headed)) && byProse;
    const sides = [
      [start, blocks.slice(0, heaviest)],
      [end, blocks.slice(heaviest + 1).reverse()],
    ] as const;
    let left: number = measure(container).weight;
    for (const [edge, side] of sides) {
      // Under a title, a longer list of links is the page's contents, not a menu.
      const isColumn = (block: ChildNode[]) =>
        beside && (row || edge === start || measure(block).words < measure(main).words);
      const leading = edge === start;
      const verdictOf = (block: ChildNode[]) => {
        const position = { beside: isColumn(block), byProse, leading, boxed: edge.boxed && !row };
        return areLikeSections(block, main, measure) ? "content" : judge(block, position, evidence);
      };
      // A column is chrome whatever stands in the rows above it.
      const { dropped, inside } = chromeAt(side, verdictOf, row ? { ...edge, inside: false } : edge, leading);
      left -= measure(dropped.flat()).weight;
      remove(dropped.flat());
      edge.inside ||= inside;
      edge.boxed ||= dropped.length > 0 && !/^(?:tbody|table)$/.test(container.tagName);
      removed ||= dropped.length > 0;
    }
    container = wrapper && measure(wrapper).weight >= 0.6 * left ? wrapper : undefined;
  }
  return removed;
}

/** The tables that only arrange the page around its heaviest part, and so should not stay tables. */
export function layoutTables(root: Element, measure: Measurer): Element[] {
  const half = measure(root).weight / 2;
  return findAll(root, "table").filter(
    (table) => measure(table).weight >= half && isLayoutTable(table, measure),
  );
}
