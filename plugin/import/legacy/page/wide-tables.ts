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

/**
 * Marks a table of text or pictures that is too wide for a phone, where the theme then shows it row by row. A table
 * of figures is read down its columns too, so it stays a grid and scrolls.
 */
export function stackIfTooWide(table: Element): void {
  const elements = rowElements(table);
  const rows = elements.map((row) => cellElements(row).map(describeCell));
  const columns = rows.reduce((most, row) => Math.max(most, row.length), 0);
  const fullRows = rows.filter((row) => row.length === columns);
  const isBulky = ({ words, pictures }: Cell) =>
    words >= TEXT_WORDS || pictures.some((picture) => widthOf(picture) >= PICTURE_WIDTH);
  const spansRows = ({ element }: Cell) => Number(attributeOf(element, "rowspan")) > 1;
  if (columns < 2 || rows.flat().some(spansRows)) return;
  if (fullRows.filter((row) => row.some(isBulky)).length < fullRows.length / 4) return;
  const [heads = [], ...others] = fullRows;
  const widths = heads.map((_, at) =>
    fullRows.reduce((most, row) => Math.max(most, row[at] ? widthNeeded(row[at]) : 0), 0),
  );
  if (widths.reduce((sum, width) => sum + width) <= PHONE_WIDTH + CELL_PADDING * 2) return;
  addClass(table, "stacked");
  const headRow = elements[rows.indexOf(heads)];
  // The row of headings is hidden on a phone, so it must have nothing that the labels lack.
  if (!headRow || others.length === 0 || !heads.every(isColumnHead) || firstElement(headRow, /^(?:a|img)$/))
    return;
  addClass(headRow, "column-heads");
  const labels = heads.map(({ element }) => visibleText(element));
  for (const row of others)
    for (const [at, { element, words }] of row.entries())
      if (words > 0 && labels[at]) setElementAttribute(element, "data-label", labels[at]);
}
