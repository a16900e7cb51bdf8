/** Drawing programs write no headings. They make text bold or large by a class, and the stylesheet does not come along. */
import { readFileSync, statSync } from "node:fs";
import {
  attributeOf,
  type Element,
  isElement,
  isText,
  type ParentNode,
  textOf,
} from "../../../html/index.ts";
import { undefinedIfThrows } from "../../read-errors.ts";
import { setElementChildren, wrapInTag } from "../edit-tree.ts";
import { findElements, isHeading } from "../elements.ts";
import { parseStyle, pixelsOf } from "./inline-style.ts";

const HEADLINE_SIZE = 20;
const MAX_STYLESHEET_BYTES = 200_000;

/** The page's `style` elements, and the stylesheets that it links to. `fileOf` finds those in the folder. */
export function stylesheetsOf(document: ParentNode, fileOf: (url: string) => string | undefined): string {
  const read = (file?: string) =>
    file && statSync(file).size <= MAX_STYLESHEET_BYTES ? readFileSync(file, "latin1") : "";
  const sheets = findElements(document, /^(?:style|link)$/).map((element) => {
    if (element.tagName === "style") return textOf(element);
    const isSheet = /^stylesheet$/i.test(attributeOf(element, "rel") ?? "");
    return isSheet ? undefinedIfThrows(() => read(fileOf(attributeOf(element, "href") ?? ""))) : "";
  });
  return sheets.join("\n");
}

/** Puts in `strong` the text that a rule for a single class made bold or large. */
export function keepClassEmphasis(root: Element, css: string): void {
  const found = css.matchAll(/(?<=^|[}/\n])[ \t]{0,16}\.([\w-]{1,80})\s*\{([^{}]*)\}/g);
  const rules = new Map([...found].map(([, name, declarations]) => [name, declarations]));
  const visit = (element: Element, weight: string, size: string): void => {
    if (isHeading(element) || /^(?:b|strong|script|style)$/.test(element.tagName)) return;
    const classes = attributeOf(element, "class")?.split(/\s+/) ?? [];
    const style = parseStyle(
      [...classes.map((name) => rules.get(name)), attributeOf(element, "style")].join(";"),
    );
    const [ownWeight, ownSize] = [style.get("font-weight") ?? weight, style.get("font-size") ?? size];
    const isStrong = /bold|[6-9]00/.test(ownWeight) || (pixelsOf(ownSize) ?? 0) >= HEADLINE_SIZE;
    const children = element.childNodes.map((child) => {
      if (isElement(child)) visit(child, ownWeight, ownSize);
      return isStrong && isText(child) && /\S/.test(child.value) ? wrapInTag("strong", [child]) : child;
    });
    setElementChildren(element, children);
  };
  visit(root, "", "");
}
