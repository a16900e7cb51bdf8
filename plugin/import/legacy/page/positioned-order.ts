/** Drawing programs and "layers" place each block by coordinates, in any order. This puts them in reading order. */
import {
  attributeOf,
  type ChildNode,
  type Element,
  isElement,
  type ParentNode,
  textOf,
} from "../../../html/index.ts";
import { appendToGroup } from "../../maps.ts";
import { renameElement, setElementAttribute } from "../edit-tree.ts";
import { findElements, soleElement } from "../elements.ts";
import { parseStyle, pixelsOf, removeStyles, styleOf } from "./inline-style.ts";

export interface Box {
  top: number;
  left: number;
  width?: number;
  height?: number;
  isHidden: boolean;
}

/** The box of each positioned element. */
export type PositionedBoxes = Map<ChildNode, Box>;

/** Blocks whose tops differ by no more than this are side by side. */
export const SAME_ROW = 8;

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

export function covers(panel: Box, { top, left }: Box): boolean {
  const [right, bottom] = [panel.left + (panel.width ?? 0), panel.top + (panel.height ?? 0)];
  return top >= panel.top && top < bottom - SAME_ROW && left >= panel.left && left < right - SAME_ROW;
}

/** Row by row, from the left. What lies on a panel follows that panel, so that columns do not get mixed. */
function inReadingOrder<Block extends Box>(blocks: Block[]): Block[] {
  const area = ({ width = 0, height = 0 }: Box) => width * height;
  const panels = blocks.filter(area).sort((one, other) => area(one) - area(other));
  const onPanel = new Map<Block | undefined, Block[]>();
  for (const block of blocks)
    appendToGroup(
      onPanel,
      panels.find((panel) => area(panel) > area(block) && covers(panel, block)),
      block,
    );
  const read = (panel?: Block): Block[] => {
    let rowTop = Number.NEGATIVE_INFINITY;
    const rows = (onPanel.get(panel) ?? [])
      .sort((one, other) => one.top - other.top)
      .map((block) => {
        if (block.top - rowTop > SAME_ROW) rowTop = block.top;
        return { block, rowTop };
      });
    rows.sort((one, other) => one.rowTop - other.rowTop || one.block.left - other.block.left);
    return rows.flatMap(({ block }) => [block, ...read(block)]);
  };
  return read();
}

/** Some programs show a picture as the background of an empty box. */
function backgroundToPicture(element: Element): void {
  const background = element.childNodes.length === 0 && styleOf(element).get("background");
  const src = background && /no-repeat/.test(background) && /url\(["']?([^"')]+)/.exec(background)?.[1];
  if (!src) return;
  renameElement(element, "img");
  removeStyles(element, (name) => name.startsWith("background"));
  setElementAttribute(element, "src", src);
  setElementAttribute(element, "alt", "");
}

/** Sorts the positioned children of each element by top and left. Other nodes keep their places. */
export function orderPositionedBlocks(document: ParentNode, body: Element): PositionedBoxes {
  const [rules, boxes]: [Map<string, string>, PositionedBoxes] = [rulesOf(document), new Map()];
  for (const element of findElements(body)) {
    // A link around a positioned picture is where the picture is.
    const inner = element.tagName === "a" ? soleElement(element.childNodes.filter(isElement)) : undefined;
    const box = boxOf(element, rules) ?? (inner && boxOf(inner, rules));
    if (!box) continue;
    boxes.set(element, box);
    backgroundToPicture(element);
  }
  for (const parent of new Set([...boxes.keys()].flatMap((node) => node.parentNode ?? []))) {
    const placed = parent.childNodes.flatMap((node) => {
      const box = boxes.get(node);
      return box ? { node, ...box } : [];
    });
    const sorted = inReadingOrder(placed);
    parent.childNodes = parent.childNodes.map((node) => (boxes.has(node) && sorted.shift()?.node) || node);
  }
  return boxes;
}
