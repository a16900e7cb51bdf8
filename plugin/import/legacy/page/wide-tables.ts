/** Helps the tables that stay to fit a phone. */
import { attributeOf, type Element } from "../../../html/index.ts";
import { countWords } from "../content/words.ts";
import { addClass, setElementAttribute } from "../edit-tree.ts";
import { findElements, firstElement, visibleText } from "../elements.ts";
import { type Cell, describeCell } from "./columns.ts";
import { pixelsOf, removeStyles } from "./inline-style.ts";
import { cellElements, rowElements } from "./table-rows.ts";

/** A fixed width above this does not fit a phone. */
const PHONE_WIDTH = 320;
/** The theme's tables take about this many pixels for a letter, and around a cell. */
const LETTER_WIDTH = 8;
const CELL_PADDING = 15;
/** A cell with this many words is hard to read in a column of less than `TEXT_WIDTH` pixels. */
const TEXT_WORDS = 8;
const TEXT_WIDTH = 120;
/** What a picture without a width is taken to need. */
const PICTURE_WIDTH = 100;
/** Authors write a huge span to mean "all the rest". */
const MAX_SPAN = 100;

/** Takes off text the fixed widths and `nowrap` that would push it out of the column. */
export function letTextWrap(element: Element): void {
  if (!element.attrs.some(({ name }) => /^(?:width|nowrap|style)$/.test(name))) return;
  if (
    !/^(?:table|td|th|div|p|center|blockquote)$/.test(element.tagName) ||
    countWords(visibleText(element)) <= 4
  )
    return;
  const isTooWide = (width?: string) => (pixelsOf(width) ?? 0) > PHONE_WIDTH;
  setElementAttribute(element, "nowrap", undefined);
  if (isTooWide(attributeOf(element, "width"))) setElementAttribute(element, "width", undefined);
  removeStyles(element, (name, value) =>
    /^(?:min-)?width$/.test(name) ? isTooWide(value) : name === "white-space" && value === "nowrap",
  );
}

const widthOf = (picture: Element) => pixelsOf(attributeOf(picture, "width")) ?? PICTURE_WIDTH;

function widthNeeded({ element, words, pictures }: Cell): number {
  const wordWidths = visibleText(element)
    .split(/[\s\u2e80-\ud7af-]/)
    .map(({ length }) => length * LETTER_WIDTH);
  const widths = [...wordWidths, ...pictures.map(widthOf), words >= TEXT_WORDS ? TEXT_WIDTH : 0];
  return CELL_PADDING + widths.reduce((most, width) => Math.max(most, width));
}

function isColumnHead({ element, words }: Cell): boolean {
  const bold = visibleText(findElements(element, /^(?:b|strong)$/));
  return words < TEXT_WORDS && (element.tagName === "th" || bold === visibleText(element));
}

const isBulky = ({ words, pictures }: Cell) =>
  words >= TEXT_WORDS || pictures.some((picture) => widthOf(picture) >= PICTURE_WIDTH);

function fitsPhone(rows: Cell[][]): boolean {
  const widths: number[] = [];
  for (const row of rows)
    for (const [at, cell] of row.entries()) widths[at] = Math.max(widths[at] ?? 0, widthNeeded(cell));
  return widths.reduce((sum, width) => sum + width) <= PHONE_WIDTH + 2 * CELL_PADDING;
}

const spanOf = ({ element }: Cell, name: string) =>
  Math.min(Number(attributeOf(element, name)) || 1, MAX_SPAN);

/** The column in which each cell starts. Cells that span rows push aside those below them. */
function columnNumbers(rows: Cell[][]): Map<Cell, number> {
  const numbers = new Map<Cell, number>();
  const takenUntil: number[] = [];
  for (const [at, row] of rows.entries()) {
    let column = 0;
    for (const cell of row) {
      while ((takenUntil[column] ?? 0) > at) column++;
      numbers.set(cell, column);
      for (let left = spanOf(cell, "colspan"); left > 0; left--)
        takenUntil[column++] = at + spanOf(cell, "rowspan");
    }
  }
  return numbers;
}

/** The rows that head the columns below them. They are hidden on a phone, so they must be plain words. */
function headRowsOf(rows: Cell[][]): Cell[][] {
  const first = rows.find((row) => row.length > 1);
  // Further down, a bold row is more likely a total.
  const isHeads = (row: Cell[]) =>
    row.length > 1 &&
    row.every((cell) => isColumnHead(cell) && (row === first || cell.element.tagName === "th"));
  const isPlain = ({ element }: Cell) => !firstElement(element, /^(?:a|img)$/);
  return rows.filter((row, at) => {
    const next = rows[at + 1];
    return next && isHeads(row) && !isHeads(next) && row.every(isPlain);
  });
}

/** Gives each cell the heading of its column, except for a cell that spans several headings. */
function labelCells(rows: Cell[][], headRows: Cell[][]): void {
  const numbers = columnNumbers(rows);
  const startOf = (cell: Cell) => numbers.get(cell) ?? 0;
  const endOf = (cell: Cell) => startOf(cell) + spanOf(cell, "colspan");
  let heads: Cell[] = [];
  for (const row of rows) {
    if (headRows.includes(row)) heads = row;
    for (const cell of row === heads ? [] : row) {
      const head = heads.find((each) => startOf(each) <= startOf(cell) && endOf(cell) <= endOf(each));
      if (head?.words && cell.words)
        setElementAttribute(cell.element, "data-label", visibleText(head.element));
    }
  }
}

/**
 * Marks a table of text or pictures that is too wide for a phone, where the theme then shows it row by row. A table
 * of figures is read down its columns too, so it stays a grid and scrolls.
 */
export function stackIfTooWide(table: Element): void {
  const elements = rowElements(table);
  const rows = elements.map((row) => cellElements(row).map(describeCell));
  const columns = rows.reduce((most, row) => Math.max(most, row.length), 0);
  const fullRows = rows.filter((row) => row.length === columns);
  // A short cell that spans rows names them all, which a stack cannot show.
  const namesRows = (cell: Cell) => spanOf(cell, "rowspan") > 1 && !isBulky(cell);
  if (columns < 2 || fitsPhone(fullRows) || rows.flat().some(namesRows)) return;
  const headRows = headRowsOf(rows);
  const cells = rows.filter((row) => !headRows.includes(row)).flat();
  const worded = cells.filter(({ element }) => /\p{L}{3}/u.test(visibleText(element)));
  const isText = fullRows.filter((row) => row.some(isBulky)).length >= fullRows.length / 4;
  if (!isText && !(headRows.length > 0 && worded.length > cells.length / 2)) return;
  addClass(table, "stacked");
  for (const [at, row] of elements.entries())
    if (headRows.includes(rows[at] ?? [])) addClass(row, "column-heads");
  labelCells(rows, headRows);
}
