/** Tables inside the content that only arranged it for a wide screen. They become blocks, lists and galleries. */
import { attributeOf, type ChildNode, type Element, isElement } from "../../../html/index.ts";
import { isSpacerImage } from "../content/text-runs.ts";
import {
  removeFromTree,
  renameElement,
  setElementAttribute,
  setElementChildren,
  wrapInTag,
} from "../edit-tree.ts";
import { findElements, firstElement, hrefOf, isHeading, parentElementOf, visibleText } from "../elements.ts";
import {
  arePicturesAndCaptions,
  CAPTION_WORDS,
  type Cell,
  holdsBlock,
  isPicture,
  markColumns,
} from "./columns.ts";
import { childElements, filledRows, joinRows, rowElements, splitParallelLines } from "./table-rows.ts";
import { letTextWrap, stackIfTooWide } from "./wide-tables.ts";

/** A cell with more words than this holds prose. */
const PROSE_WORDS = 20;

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
  return rows.some((row) => row.length > 1) && rows.flat().every(isThumbnail);
}

/** FrontPage writes a list as a table, with one small picture in front of each item. */
function isPictureList(table: Element): boolean {
  const isBullet = (cell: Element) => {
    const picture = !visibleText(cell) && firstElement(cell, "img");
    const names = picture ? `${attributeOf(picture, "alt")} ${attributeOf(picture, "src")}` : "";
    return /bullet|bul\w{0,3}\.gif$/i.test(names);
  };
  const rows = rowElements(table).filter((row) => visibleText(row) || firstElement(row, isPicture));
  return rows
    .map(childElements)
    .every(([first, ...others]) => first && others.length === 1 && isBullet(first));
}

function isLayout(table: Element, rows: Cell[][]): boolean {
  const cells = rows.flat();
  const isRuled = Number(attributeOf(table, "border") ?? 0) > 0;
  const gridRows = rows.filter((row) => row.length > 1).length;
  if (attributeOf(table, "role") === "presentation") return true;
  const hasProse = cells.some(({ words }) => words > PROSE_WORDS);
  const colourOf = (element?: Element) => element && attributeOf(element, "bgcolor");
  const colours = cells.map(({ element }) => colourOf(element) ?? colourOf(parentElementOf(element)));
  // A key to colours would mean nothing without them.
  if (gridRows === 0 && !hasProse && new Set(colours.filter(Boolean)).size >= 3) return false;
  const isPictureWithText = (row: Cell[]) =>
    row.length === 2 && row.filter(({ words }) => words === 0).length === 1;
  if (!isRuled && rows.every((row) => row.length === 1 || isPictureWithText(row))) return true;
  // Three rows with columns are a grid of data, however long its cells, unless it frames other tables.
  const hasInnerTable = cells.some(({ element }) => firstElement(element, "table"));
  if (gridRows >= 3) return !isRuled && hasInnerTable && gridRows < rows.length;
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

/** Nothing but white space and spacers. */
const isBlank = (node: ChildNode) =>
  isElement(node) ? node.tagName === "img" && isSpacerImage(node) : !visibleText(node);

/** Turns a table or a part of it into divs, so that the theme sets the width. */
function flatten(part: Element): void {
  const tag = part.tagName;
  if (/^(?:script|style|form|input)$/.test(tag)) return;
  // A heading cell is bold without saying so.
  if (tag === "th" && visibleText(part) && !holdsBlock(part))
    setElementChildren(part, [wrapInTag("strong", part.childNodes)]);
  renameElement(part, "div");
  part.attrs = part.attrs.filter(({ name }) => name === "id");
  if (/^(?:td|th|caption)$/.test(tag)) return;
  const inner = part.childNodes.filter((node) => node.nodeName !== "colgroup");
  inner.filter(isElement).forEach(flatten);
  const isEmpty = (node: ChildNode) =>
    isElement(node) && node.tagName === "div" && node.attrs.length === 0 && node.childNodes.every(isBlank);
  setElementChildren(
    part,
    inner.filter((node) => !isEmpty(node)),
  );
  if (tag === "tr") markColumns(part);
}

/** Short headings, each above a column that has more to say. */
const areHeadsOfColumns = (above: Cell[], below: Cell[]) =>
  above.every(({ words }) => words > 0 && words <= CAPTION_WORDS) &&
  below.every(({ element, words }) => words > PROSE_WORDS || firstElement(element, /^(?:[uod]l|table)$/));

/** Decides what a table is for. On the way, it puts the cells that belong together into one row or cell. */
function readTable(table: Element, isKnownLayout: boolean) {
  const found = filledRows(table);
  if (found.length === 0) return { kind: isKnownLayout ? "layout" : "data", rows: found } as const;
  if ((!isKnownLayout && hasColumnHeads(table, found)) || splitParallelLines(table, found))
    return { kind: "data", rows: found } as const;
  const rows = joinRows(found, arePicturesAndCaptions);
  if (isGallery(rows)) return { kind: "gallery", rows } as const;
  if (isPictureList(table)) return { kind: "list", rows } as const;
  const hasCaptions = rows.length < found.length;
  return { kind: isKnownLayout || hasCaptions || isLayout(table, rows) ? "layout" : "data", rows } as const;
}

/** `layoutTables` are known to be no data, since the page's content was found in them. */
export function reflowTables(root: Element, layoutTables: Element[] = []): void {
  // All are judged first, since a table inside another is a sign of layout.
  const tables = findElements(root, "table").map((table) => ({
    table,
    ...readTable(table, layoutTables.includes(table)),
  }));
  for (const { table, rows, kind } of tables.reverse()) {
    if (kind === "data") stackIfTooWide(table);
    if (kind === "list")
      replaceContent(
        table,
        "ul",
        "li",
        rows.flatMap((row) => row.slice(-1)),
      );
    if (kind === "layout") {
      joinRows(rows, areHeadsOfColumns);
      flatten(table);
    }
    if (kind === "gallery") {
      removeFromTree(findElements(table, "img").filter(isSpacerImage));
      replaceContent(table, "div", "div", rows.flat());
      setElementAttribute(table, "class", "thumbnails");
    }
  }
  findElements(root).forEach(letTextWrap);
}
