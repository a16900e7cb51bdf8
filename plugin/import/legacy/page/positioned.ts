/** Turns positioned blocks, which `positioned-order.ts` has put in order, into blocks that flow. */
import {
  attributeOf,
  type ChildNode,
  createText,
  type Element,
  isElement,
  type ParentNode,
  textOf,
} from "../../../html/index.ts";
import { countWords } from "../content/words.ts";
import { elementWithAttributes, removeFromTree, renameElement, setElementChildren } from "../edit-tree.ts";
import { findElements, firstElement, hrefOf, visibleText } from "../elements.ts";
import { removeStyles, styleOf } from "./inline-style.ts";
import { planColumns } from "./positioned-columns.ts";
import { type Box, covers, type PositionedBoxes, SAME_ROW } from "./positioned-order.ts";

export { orderPositionedBlocks } from "./positioned-order.ts";

/** A clear picture that keeps room in the text for one that is positioned. */
const BLANK_PICTURE = /(?:^|\/)(?:0|spacer|blank|clear|transparent)\.gif$/i;
const PLACEMENT = /^(?:position|top|left|right|bottom|z-index|clip|visibility|overflow|white-space)$/;

const hasPicture = (element: Element): boolean =>
  element.tagName === "img" || firstElement(element, "img") !== undefined;

/** A picture with no description or link that has text lying on it. A photo with a short caption on it is none. */
function isBackdrop(element: Element, box: Box, boxes: PositionedBoxes): boolean {
  const isNamed = (each: Element) => Boolean(attributeOf(each, "alt")?.trim() || hrefOf(each));
  if (!hasPicture(element) || isNamed(element) || firstElement(element, isNamed) || visibleText(element))
    return false;
  const isAtCorner = box.top <= 0 && box.left <= 0;
  const [width = isAtCorner ? Infinity : 0, height = isAtCorner ? Infinity : 0] = [box.width, box.height];
  const covering = (element.parentNode?.childNodes ?? []).filter((node) => {
    const other = node !== element && boxes.get(node);
    return other && covers({ ...box, width, height }, other);
  });
  return countWords(visibleText(covering)) > (covering.length > 1 ? 4 : 12);
}

/** Text whose lines are each positioned becomes running text again. Short lines and wide gaps keep their breaks. */
function joinLines(parent: ParentNode, boxes: PositionedBoxes): void {
  const lines = parent.childNodes.flatMap((node) => {
    const box = node.nodeName === "span" && boxes.get(node);
    return box
      ? { node, top: box.top, length: /\s$/.test(textOf(node)) ? Infinity : visibleText(node).length }
      : [];
  });
  // Each line names its own font, and the box has only that of the first.
  if (lines.length > 1 && isElement(parent)) removeStyles(parent, (name) => name.startsWith("font"));
  // A line that ends in a space was wrapped, and so counts as long.
  const gaps = lines.map(({ top }, at) => (lines[at + 1]?.top ?? top) - top);
  const lineHeight = gaps.reduce((least, gap) => (gap > SAME_ROW ? Math.min(least, gap) : least), Infinity);
  const longest = lines.reduce((most, { length }) => (length < Infinity ? Math.max(most, length) : most), 50);
  const after = new Map<ChildNode, ChildNode[]>(
    lines.map(({ node, length }, at) => {
      const gap = gaps[at] ?? 0;
      const breaks = gap <= SAME_ROW ? 0 : gap > 1.6 * lineHeight ? 2 : Number(length < 0.7 * longest);
      return [node, [createText(" "), ...Array.from({ length: breaks }, () => elementWithAttributes("br"))]];
    }),
  );
  setElementChildren(
    parent,
    parent.childNodes.flatMap((node) => [node, ...(after.get(node) ?? [])]),
  );
}

/** Lets the positioned blocks in `root` flow. Returns true if it dropped a picture that lay behind text. */
export function flowPositionedBlocks(root: Element, boxes: PositionedBoxes): boolean {
  if (boxes.size === 0) return false;
  removeFromTree(
    findElements(root, "img").filter((image) => BLANK_PICTURE.test(attributeOf(image, "src") ?? "")),
  );
  const placed = findElements(root).flatMap((element) => {
    const box = boxes.get(element);
    return box ? { element, box } : [];
  });
  const parents = new Set(placed.flatMap(({ element }) => element.parentNode ?? []));
  const plans = [...parents].map((parent) => planColumns(parent, boxes));
  const backdrops = placed.filter(({ element, box }) => isBackdrop(element, box, boxes));
  // Empty boxes are panels and shadows. Hidden ones without text are the other states of buttons.
  const blanks = placed.filter(({ element, box }) => {
    const isShown =
      !box.isHidden &&
      (hasPicture(element) || firstElement(element, /^(?:a|iframe|embed|object|video|audio|svg|form)$/));
    return /^(?:div|span)$/.test(element.tagName) && !isShown && !visibleText(element);
  });
  removeFromTree([...backdrops, ...blanks].map(({ element }) => element));
  // These kept the room free for the positioned blocks.
  const isSpacer = (each: Element) =>
    each.tagName === "div" &&
    styleOf(each).has("height") &&
    !visibleText(each) &&
    !firstElement(each, /^(?!div$|br$)/);
  removeFromTree(findElements(root, isSpacer));
  for (const parent of parents) joinLines(parent, boxes);
  for (const { element } of placed) {
    const isPicture = element.tagName === "img";
    removeStyles(
      element,
      (name) =>
        PLACEMENT.test(name) || /^(?:height|margin.*)$/.test(name) || (name === "width" && !isPicture),
    );
    if (element.tagName === "span" && firstElement(element, /^(?:div|p)$/)) renameElement(element, "div");
    // The frame around positioned blocks had to be given their size.
    for (
      let above = element.parentNode;
      above && isElement(above) && above !== root;
      above = above.parentNode
    )
      if (styleOf(above).size > 0)
        removeStyles(above, (name) => PLACEMENT.test(name) || /^(?:height|width)$/.test(name));
  }
  for (const arrangeInColumns of plans) arrangeInColumns();
  return backdrops.length > 0;
}
