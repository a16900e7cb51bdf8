/** Reads a table's rows, and repairs those that do not say which cells belong together. */
import { type ChildNode, type Element, isComment, isElement } from "../../../html/index.ts";
import { countWords } from "../content/words.ts";
import { removeFromTree, setElementChildren, wrapInTag } from "../edit-tree.ts";
import { firstElement, parentElementOf, visibleText } from "../elements.ts";
import { CAPTION_WORDS, type Cell, describeCell, holdsBlock, isFilled, makeParagraph } from "./columns.ts";

/** Fewer lines than this may be equal in number by chance, as in two addresses. */
const MIN_PARALLEL_LINES = 5;

export const childElements = (parent: Element): Element[] => parent.childNodes.filter(isElement);

export const rowElements = (table: Element): Element[] =>
  childElements(table)
    .flatMap(childElements)
    .filter(({ tagName }) => tagName === "tr");

export const cellElements = (row: Element): Element[] =>
  childElements(row).filter(({ tagName }) => /^t[dh]$/.test(tagName));

/** The rows that show something, each with its cells that do. */
export function filledRows(table: Element): Cell[][] {
  const rows = rowElements(table).map((row) => cellElements(row).map(describeCell).filter(isFilled));
  return rows.filter((row) => row.length > 0);
}

/** The lines that `br` makes in a cell, without the `font` or paragraph around all of them. */
function linesIn(cell: Element): ChildNode[][] {
  const shown = cell.childNodes.filter((node) => isElement(node) || visibleText(node));
  const [only] = shown;
  if (shown.length === 1 && only && isElement(only) && /^(?:font|p|div|span)$/.test(only.tagName))
    return linesIn(only);
  if (holdsBlock(cell)) return [];
  const lines: ChildNode[][] = [[]];
  for (const node of cell.childNodes) {
    if (node.nodeName === "br") lines.push([]);
    else if (!isComment(node)) lines.at(-1)?.push(node);
  }
  return lines.slice(0, lines.findLastIndex((line) => visibleText(line) || line.some(isElement)) + 1);
}

/**
 * Columns of short lines, such as names beside prices, line up only as long as no line wraps. This gives each line a
 * row of its own. Returns true if the table was one such row.
 */
export function splitParallelLines(table: Element, rows: Cell[][]): boolean {
  const [cells = []] = rows;
  const row = cells[0] && parentElementOf(cells[0].element);
  if (rows.length !== 1 || cells.length < 2 || !row?.parentNode) return false;
  const columns = cells.map(({ element }) => linesIn(element));
  const [first = []] = columns;
  const isShort = (line: ChildNode[]) => countWords(visibleText(line)) <= CAPTION_WORDS;
  // A list of links that was cut into columns is read downwards.
  const isLinks = cells.every(({ element }) => firstElement(element, "a"));
  const areParallel = columns.every((lines) => lines.length === first.length && lines.every(isShort));
  if (first.length < MIN_PARALLEL_LINES || isLinks || !areParallel) return false;
  const lineRows = first.map((_, at) =>
    wrapInTag(
      "tr",
      columns.map((lines) => wrapInTag("td", lines[at] ?? [])),
    ),
  );
  setElementChildren(table, [wrapInTag("tbody", lineRows)]);
  return true;
}

/**
 * Moves each cell of a row into the cell above it, wherever `belongTogether` accepts the two rows. They then stay
 * together when the columns are stacked. Returns the new rows.
 */
export function joinRows(
  rows: Cell[][],
  belongTogether: (above: Cell[], below: Cell[]) => boolean,
): Cell[][] {
  const joined: Cell[][] = [];
  let above: Cell[] = [];
  for (const row of rows) {
    if (row.length > 1 && row.length === above.length && belongTogether(above, row)) {
      for (const [at, cell] of above.entries()) {
        const parts = [cell, row[at]].map((each) => wrapInTag("div", each?.element.childNodes ?? []));
        parts.forEach(makeParagraph);
        setElementChildren(cell.element, parts);
        Object.assign(cell, describeCell(cell.element));
      }
      removeFromTree(row.map(({ element }) => element));
      above = [];
      continue;
    }
    joined.push(row);
    // A picture across the table is a dividing line, and parts nothing.
    if (row.length > 1 || row[0]?.words) above = row;
  }
  return joined;
}
