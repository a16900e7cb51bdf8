/** Drawing programs and "layers" place each block by coordinates, in any order. This puts them in reading order. */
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
import { findElements, firstElement, hrefOf, soleElement, visibleText } from "../elements.ts";
import { parseStyle, pixelsOf, removeStyles, styleOf } from "./inline-style.ts";

interface Box {
  top: number;
  left: number;
  width?: number;
  height?: number;
  isHidden: boolean;
}

/** The box of each positioned element. */
export type PositionedBoxes = Map<ChildNode, Box>;

/** Blocks whose tops differ by no more than this are side by side. */
const SAME_ROW = 8;
const PLACEMENT = /^(?:position|top|left|right|bottom|z-index|clip|visibility|overflow|white-space)$/;

/** The page's own rules for single ids and classes, which is where Dreamweaver keeps its layers. */
function rulesOf(document: ParentNode): Map<string, string> {
  const css = findElements(document, "style").map(textOf).join("\n");
  const rules = /absolute/i.test(css) ? css.matchAll(/([#.][\w-]{1,80})\s*\{([^{}]*)\}/g) : [];
  return new Map([...rules].map(([, selector = "", declarations = ""]) => [selector, declarations]));
}

function boxOf(element: Element, rules: Map<string, string>): Box | undefined {
  if (element.attrs.length === 0) return undefined;
  const classes = attributeOf(element, "class")?.split(/\s+/) ?? [];
  const selectors = [...classes.map((name) => `.${name}`), `#${attributeOf(element, "id")}`];
  const text = [...selectors.map((each) => rules.get(each) ?? ""), attributeOf(element, "style") ?? ""].join(
    ";",
  );
  if (!/(?:^|[;\s])top\s*:/i.test(text)) return undefined;
  const style = parseStyle(text);
  // Without `position`, a class in a stylesheet gives it. Otherwise the coordinates would do nothing.
  const isAbsolute = style.has("position")
    ? /absolute/i.test(style.get("position") ?? "")
    : classes.length > 0;
  const [top, left, width, height] = ["top", "left", "width", "height"].map((name) =>
    pixelsOf(style.get(name) ?? attributeOf(element, name)),
  );
  if (!isAbsolute) return undefined;
  return {
    top: top ?? 0,
    left: left ?? 0,
    width,
    height,
    isHidden: /hidden/i.test(style.get("visibility") ?? ""),
  };
}

/** Sorts the positioned children of each element by top and left. Other nodes keep their places. */
export function orderPositionedBlocks(document: ParentNode, body: Element): PositionedBoxes {
  const [rules, boxes]: [Map<string, string>, PositionedBoxes] = [rulesOf(document), new Map()];
  for (const element of findElements(body)) {
    // A link around a positioned picture is where the picture is.
    const inner = element.tagName === "a" ? soleElement(element.childNodes.filter(isElement)) : undefined;
    const box = boxOf(element, rules) ?? (inner && boxOf(inner, rules));
    if (box) boxes.set(element, box);
  }
  for (const parent of new Set([...boxes.keys()].flatMap((node) => node.parentNode ?? []))) {
    const placed = parent.childNodes.flatMap((node) => {
      const box = boxes.get(node);
      return box ? { node, ...box } : [];
    });
    let rowTop = Number.NEGATIVE_INFINITY;
    for (const each of placed.sort((one, other) => one.top - other.top)) {
      if (each.top - rowTop > SAME_ROW) rowTop = each.top;
      each.top = rowTop;
    }
    placed.sort((one, other) => one.top - other.top || one.left - other.left);
    parent.childNodes = parent.childNodes.map((node) => (boxes.has(node) && placed.shift()?.node) || node);
  }
  return boxes;
}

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
    const { top, left } = boxes.get(node) ?? { top: Number.NaN, left: Number.NaN };
    return (
      top >= box.top &&
      top < box.top + height - SAME_ROW &&
      left >= box.left &&
      left < box.left + width - SAME_ROW
    );
  });
  return countWords(visibleText(covering)) > 12;
}

/** Text whose lines are each positioned becomes running text again. Short lines and wide gaps keep their breaks. */
function joinLines(parent: ParentNode, boxes: PositionedBoxes): void {
  const lines = parent.childNodes.flatMap((node) => {
    const box = node.nodeName === "span" && boxes.get(node);
    return box ? { node, top: box.top, length: visibleText(node).length } : [];
  });
  const gaps = lines.map(({ top }, at) => (lines[at + 1]?.top ?? top) - top);
  const lineHeight = gaps.reduce((least, gap) => (gap > SAME_ROW ? Math.min(least, gap) : least), Infinity);
  const longest = lines.reduce((most, { length }) => Math.max(most, length), 50);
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
  const placed = findElements(root).flatMap((element) => {
    const box = boxes.get(element);
    return box ? { element, box } : [];
  });
  const backdrops = placed.filter(({ element, box }) => isBackdrop(element, box, boxes));
  // Empty boxes are panels and shadows. Hidden ones without text are the other states of buttons.
  const blanks = placed.filter(({ element, box }) => {
    const isShown =
      !box.isHidden &&
      (hasPicture(element) || firstElement(element, /^(?:a|iframe|embed|object|video|audio|svg|form)$/));
    return /^(?:div|span)$/.test(element.tagName) && !isShown && !visibleText(element);
  });
  removeFromTree([...backdrops, ...blanks].map(({ element }) => element));
  for (const parent of new Set(placed.flatMap(({ element }) => element.parentNode ?? [])))
    joinLines(parent, boxes);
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
  return backdrops.length > 0;
}
