/** Groups positioned blocks into rows and columns, by cutting the page along the gaps between them. */
import { type ChildNode, type Element, isElement, type ParentNode } from "../../../html/index.ts";
import { setElementChildren, wrapInTag } from "../edit-tree.ts";
import { findElements, visibleText } from "../elements.ts";
import { arePicturesAndCaptions, describeCell, makeParagraph, markColumns } from "./columns.ts";
import type { PositionedBoxes } from "./positioned-order.ts";

/** For text that has no size of its own. These are the pixels of a usual font. */
const LETTER_WIDTH = 6;
const LINE_HEIGHT = 16;
const TEXT_WIDTH = 400;
const MIN_WIDTH = 40;
/** A page with more blocks than this has each line or word positioned, as a converted PDF does. */
const MAX_BLOCKS = 300;

interface Area {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

/** A dropped block, such as a panel, still keeps together the blocks that lay on it. */
type Block = Area & { element: Element; isDropped: boolean };

function areaOf(element: Element, boxes: PositionedBoxes): Area {
  const { top = 0, left = 0, width, height } = boxes.get(element) ?? {};
  const inner = element.childNodes.filter(isElement).filter((child) => boxes.has(child));
  if (inner.length > 0 && width === undefined) {
    const areas = inner.map((child) => areaOf(child, boxes));
    const least = (side: keyof Area) => areas.reduce((min, area) => Math.min(min, area[side]), Infinity);
    const most = (side: keyof Area) => areas.reduce((max, area) => Math.max(max, area[side]), -Infinity);
    const [above, below] = [top + least("top"), top + most("bottom")];
    return { top: above, left: left + least("left"), bottom: below, right: left + most("right") };
  }
  const length = visibleText(element).length * LETTER_WIDTH;
  const across = width || Math.min(Math.max(length, MIN_WIDTH), TEXT_WIDTH);
  const lines = Math.max(Math.ceil(length / across), findElements(element, /^(?:br|p)$/).length, 1);
  return { top, left, bottom: top + (height ?? lines * LINE_HEIGHT), right: left + across };
}

/** Splits the blocks wherever a line can be drawn between them. Each part keeps its reading order. */
function cut(blocks: Block[], start: "top" | "left", end: "bottom" | "right"): Block[][] {
  const parts: Block[][] = [];
  let edge = Number.NEGATIVE_INFINITY;
  for (const block of blocks.toSorted((one, other) => one[start] - other[start])) {
    // Blocks that were placed by hand often overlap a little.
    if (block[start] >= edge - Math.min(LINE_HEIGHT, (block[end] - block[start]) / 3)) parts.push([]);
    parts.at(-1)?.push(block);
    edge = Math.max(edge, block[end]);
  }
  return parts.map((part) => blocks.filter((block) => part.includes(block)));
}

const columnsOf = (blocks: Block[]) => cut(blocks, "left", "right");

/** The rows, in which a row of pictures and the row of their captions count as one. */
function rowsOf(blocks: Block[]): Block[][] {
  const cells = (row: Block[]) =>
    row.flatMap(({ element, isDropped }) => (isDropped ? [] : describeCell(element)));
  const rows: Block[][] = [];
  for (const row of cut(blocks, "top", "bottom")) {
    const above = rows.at(-1) ?? [];
    const counts = [above, row, [...above, ...row]].map((each) => columnsOf(each).length);
    const isAligned = counts.every((count) => count > 1 && count === counts[0]);
    if (isAligned && arePicturesAndCaptions(cells(above), cells(row))) above.push(...row);
    else rows.push(row);
  }
  return rows;
}

function standAlone({ element, isDropped }: Block): ChildNode[] {
  if (isDropped) return [];
  makeParagraph(element);
  return [/^(?:a|img)$/.test(element.tagName) ? wrapInTag("p", [element]) : element];
}

function arrangeRow(row: Block[]): ChildNode[] {
  if (row.length === 1) return row.flatMap(standAlone);
  const filled = columnsOf(row)
    .map(arrange)
    .filter((nodes) => nodes.length > 0);
  if (filled.length < 2) return filled.flat();
  const element = wrapInTag(
    "div",
    filled.map((nodes) => wrapInTag("div", nodes)),
  );
  markColumns(element);
  return [element];
}

function arrange(blocks: Block[]): ChildNode[] {
  const rows = rowsOf(blocks);
  const at = rows.findIndex((row) => row.length > 1 && columnsOf(row).length === 1);
  if (at < 0) return rows.flatMap(arrangeRow);
  // No line can be drawn through blocks that overlap, so the first is taken away and the rest are cut anew.
  const rest = rows.slice(at).flat();
  return [...[...rows.slice(0, at), rest.slice(0, 1)].flatMap(arrangeRow), ...arrange(rest.slice(1))];
}

/** Measure before the blocks are changed. The result then arranges those that are still in `parent`. */
export function planColumns(parent: ParentNode, boxes: PositionedBoxes): () => void {
  const placed = parent.childNodes.filter(isElement).filter((child) => boxes.has(child));
  const isLines = placed.some((each) => each.tagName === "span" && visibleText(each));
  if (placed.length < 2 || placed.length > MAX_BLOCKS || isLines) return () => {};
  const measured = placed.map((element) => {
    // A link has the box of the picture in it.
    const picture = element.tagName === "a" && element.childNodes.find((child) => boxes.has(child));
    return { element, ...areaOf(picture && isElement(picture) ? picture : element, boxes) };
  });
  return () => {
    const before = parent.childNodes;
    const first = before.find((node) => boxes.has(node));
    const arranged = arrange(
      measured.map((each) => ({ ...each, isDropped: !before.includes(each.element) })),
    );
    setElementChildren(
      parent,
      before.flatMap((node) => (node === first ? arranged : boxes.has(node) ? [] : node)),
    );
  };
}
