/** What stood side by side in a table or by coordinates still does where there is room. The theme styles the classes. */
import { BLOCK_TAGS, type Element, isElement } from "../../../html/index.ts";
import { isSpacerImage } from "../content/text-runs.ts";
import { countWords } from "../content/words.ts";
import { renameElement, setElementAttribute } from "../edit-tree.ts";
import { findElements, firstElement, visibleText } from "../elements.ts";

export const CAPTION_WORDS = 12;
/** A column with no more letters than this takes only the room that it needs. */
const LABEL_LENGTH = 24;
/** A longer text is easier to read at full width than beside another. */
const COLUMN_WORDS = 150;

/** A table cell or a positioned block, with what it shows. */
export interface Cell {
  element: Element;
  words: number;
  pictures: Element[];
}

/** A player counts too, so that its cell is never taken for an empty one. */
export const isPicture = (element: Element) =>
  /^(?:img|video|audio)$/.test(element.tagName) && !isSpacerImage(element);
export const isFilled = ({ words, pictures }: Cell) => words + pictures.length > 0;
export const holdsBlock = (element: Element) =>
  firstElement(element, ({ tagName }) => BLOCK_TAGS.has(tagName)) !== undefined;

export function describeCell(element: Element): Cell {
  const text = visibleText(element);
  const pictures = isPicture(element) ? [element] : findElements(element, isPicture);
  return { element, words: text ? countWords(text) || 1 : 0, pictures };
}

/** Whether one row is pictures and the other is their captions, in either order. */
export function arePicturesAndCaptions(one: Cell[], other: Cell[]): boolean {
  const isPictures = (row: Cell[]) => row.every(({ words }) => words === 0);
  // A caption may itself be a picture of some words.
  const isCaptions = (row: Cell[]) =>
    row.every(({ words }) => words <= 3 * CAPTION_WORDS) &&
    row.filter(({ pictures }) => pictures.length === 0).length > 0.75 * row.length;
  return (isPictures(one) && isCaptions(other)) || (isCaptions(one) && isPictures(other));
}

/** Makes a paragraph of a `div` that holds only a run of text, so that it keeps a distance from the next. */
export function makeParagraph(element: Element): void {
  if (element.tagName === "div" && !holdsBlock(element) && isFilled(describeCell(element)))
    renameElement(element, "p");
}

/** Sets the children of `row` side by side, unless they are better read one after the other. */
export function markColumns(row: Element): void {
  const cells = row.childNodes.filter(isElement).map(describeCell);
  const filled = cells.filter(isFilled);
  const isLabel = ({ element }: Cell) => visibleText(element).length <= LABEL_LENGTH;
  const isThumbnail = (cell: Cell) => cell.pictures.length > 0 && isLabel(cell);
  const texts = filled.filter(({ words }) => words > CAPTION_WORDS);
  const isLong = texts.length > 1 && texts.some(({ words }) => words > COLUMN_WORDS);
  if (filled.length < 2 || isLong) {
    for (const { element } of filled) makeParagraph(element);
  } else if (filled.every(isThumbnail)) setElementAttribute(row, "class", "thumbnails");
  else {
    setElementAttribute(row, "class", "side-by-side");
    for (const cell of cells.filter(isLabel)) setElementAttribute(cell.element, "class", "narrow");
  }
}
