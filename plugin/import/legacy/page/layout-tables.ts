/** Tables inside the content that only arranged it for a wide screen. They become blocks, lists and galleries. */
import { attributeOf, type Element, isElement } from "../../../html/index.ts";
import { isSpacerImage } from "../content/text-runs.ts";
import { countWords } from "../content/words.ts";
import {
  removeFromTree,
  renameElement,
  setElementAttribute,
  setElementChildren,
  wrapInTag,
} from "../edit-tree.ts";
import { findElements, firstElement, hrefOf, isHeading, visibleText } from "../elements.ts";
import { pixelsOf, removeStyles } from "./inline-style.ts";
import { flattenLayoutTables } from "./tidy.ts";

/** A cell with more words than this holds prose. */
const PROSE_WORDS = 20;
const CAPTION_WORDS = 12;
/** A fixed width above this does not fit a phone. */
const PHONE_WIDTH = 320;

interface Cell {
  element: Element;
  words: number;
  pictures: Element[];
}

const childElements = (parent: Element) => parent.childNodes.filter(isElement);
const isPicture = (element: Element) => element.tagName === "img" && !isSpacerImage(element);

/** The rows that show something, each with its cells that do. */
function filledRows(table: Element): Cell[][] {
  const rows = childElements(table).flatMap(childElements).map(childElements);
  const describe = (element: Element): Cell => {
    const text = visibleText(element);
    return { element, words: text ? countWords(text) || 1 : 0, pictures: findElements(element, isPicture) };
  };
  const filled = rows.map((row) =>
    row.map(describe).filter(({ words, pictures }) => words + pictures.length > 0),
  );
  return filled.filter((row) => row.length > 0);
}

function hasColumnHeads(table: Element, rows: Cell[][]): boolean {
  const isHead = ({ element }: Cell) => element.tagName === "th";
  const hasPart = childElements(table).some(({ tagName }) => tagName === "thead" || tagName === "caption");
  return hasPart || rows.some((row) => row.length > 1 && row.some(isHead));
}

/** Thumbnails, each with a link or a caption. The slices of one large picture have neither, and must stay in their grid. */
function isGallery(rows: Cell[][]): boolean {
  const isThumbnail = ({ element, words, pictures }: Cell) =>
    pictures.length === 1 &&
    words <= CAPTION_WORDS &&
    (words > 0 || firstElement(element, (each) => hrefOf(each) !== undefined));
  return rows.some((row) => row.length >= 3) && rows.flat().every(isThumbnail);
}

/** FrontPage writes a list as a table, with one small picture in front of each item. */
function isPictureList(table: Element): boolean {
  const isBullet = (cell: Element) => {
    const picture = !visibleText(cell) && firstElement(cell, "img");
    const names = picture ? `${attributeOf(picture, "alt")} ${attributeOf(picture, "src")}` : "";
    return /bullet|bul\w{0,3}\.gif$/i.test(names);
  };
  const rows = childElements(table).flatMap(childElements).map(childElements);
  return rows.every(([first, ...others]) => first && others.length === 1 && isBullet(first));
}

function isLayout(table: Element, rows: Cell[][]): boolean {
  const cells = rows.flat();
  const isRuled = Number(attributeOf(table, "border") ?? 0) > 0;
  const gridRows = rows.filter((row) => row.length > 1).length;
  if (attributeOf(table, "role") === "presentation") return true;
  // Three rows with columns are a grid of data, however long its cells.
  if (gridRows >= 3) return false;
  const hasProse = cells.some(({ words }) => words > PROSE_WORDS);
  const hasStructure = cells.some(({ element }) =>
    firstElement(element, (each) => isHeading(each) || each.tagName === "table"),
  );
  if (gridRows === 0) return hasProse || hasStructure || !isRuled;
  if (isRuled && gridRows > 1) return false;
  const hasWideProse = rows.some((row) => row.length === 1 && (row[0]?.words ?? 0) > PROSE_WORDS);
  const hasPictureBeside = rows.some((row) => row.length > 1 && row.some(({ words }) => words === 0));
  return hasStructure || hasWideProse || (hasProse && (gridRows === 1 || hasPictureBeside));
}

function replaceContent(table: Element, tag: string, itemTag: string, cells: Cell[]): void {
  renameElement(table, tag);
  table.attrs = table.attrs.filter(({ name }) => name === "id");
  setElementChildren(
    table,
    cells.map(({ element }) => wrapInTag(itemTag, element.childNodes)),
  );
}

function flatten(table: Element): void {
  const cells = childElements(table).flatMap(childElements).flatMap(childElements);
  for (const cell of cells) {
    // A heading cell is bold without saying so.
    if (cell.tagName === "th" && !firstElement(cell, /^(?:p|div|h\d|table|[uo]l)$/))
      setElementChildren(cell, [wrapInTag("strong", cell.childNodes)]);
    renameElement(cell, "td");
  }
  flattenLayoutTables([table]);
}

/** Takes off text the fixed widths and `nowrap` that would push it out of the column. */
function letTextWrap(element: Element): void {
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

function kindOf(table: Element, rows: Cell[][]): "data" | "gallery" | "list" | "layout" {
  if (rows.length === 0 || hasColumnHeads(table, rows)) return "data";
  if (isGallery(rows)) return "gallery";
  if (isPictureList(table)) return "list";
  return isLayout(table, rows) ? "layout" : "data";
}

export function reflowTables(root: Element): void {
  // All are judged first, since a table inside another is a sign of layout.
  const tables = findElements(root, "table").map((table) => {
    const rows = filledRows(table);
    return { table, rows, kind: kindOf(table, rows) };
  });
  for (const { table, rows, kind } of tables.reverse()) {
    if (kind === "layout") flatten(table);
    if (kind === "list")
      replaceContent(
        table,
        "ul",
        "li",
        rows.flatMap((row) => row.slice(-1)),
      );
    if (kind !== "gallery") continue;
    removeFromTree(findElements(table, "img").filter(isSpacerImage));
    replaceContent(table, "div", "div", rows.flat());
    setElementAttribute(table, "class", "thumbnails");
  }
  findElements(root).forEach(letTextWrap);
}
