/** Finds the drop-down menu that a button opens. It is in a script, or in a hidden layer elsewhere on the page. */
import { attributeOf, type Element, isElement, textOf } from "../../../html/index.ts";
import { containsElement, findElements } from "../elements.ts";
import type { Line, LinePart } from "./lines.ts";
import { linksInScript } from "./script-menus.ts";

const OPENING_ATTRIBUTE = /^(?:onmouse(?:over|enter|down)|onclick|onfocus|rel|aria-controls)$/;
/** Dreamweaver's handlers also name the layers that they close. */
const CLOSED_LAYER = /'[^']*',\s*'[^']*',\s*'hide'/g;

/** The words in a button's handlers. One of them is the name of the menu that it opens. */
function namesInHandlers({ node }: LinePart): string[] {
  const attributes = isElement(node) ? [node, ...findElements(node)].flatMap(({ attrs }) => attrs) : [];
  return attributes.flatMap(({ name, value }) =>
    OPENING_ATTRIBUTE.test(name) ? value.replace(CLOSED_LAYER, "").split(/[^\w-]+/) : [],
  );
}

/** `otherLines` are those that are in no such layer. */
export function readDropDowns(body: Element, lines: Line[]) {
  const links = lines.flatMap(({ parts }) => parts.filter(({ href }) => href !== undefined));
  const buttons = links
    .map((link) => ({ link, names: namesInHandlers(link) }))
    .filter(({ names }) => names.length > 0);
  const entries = new Map<LinePart, { label: string; href: string }[]>();
  const inLayers = new Set<LinePart>();
  const scripted =
    buttons.length > 0 ? findElements(body, "script").flatMap((script) => linksInScript(textOf(script))) : [];
  const layers = buttons.length > 0 ? findElements(body, (each) => Boolean(attributeOf(each, "id"))) : [];
  for (const { link, names } of buttons)
    entries.set(
      link,
      scripted.filter(({ owner }) => owner && names.includes(owner)),
    );
  for (const layer of layers) {
    const [opener, other] = buttons.filter(
      ({ link, names }) =>
        names.includes(attributeOf(layer, "id") ?? "") && !containsElement(layer, link.node),
    );
    if (!opener || other || inLayers.has(opener.link)) continue;
    for (const link of links.filter((each) => containsElement(layer, each.node))) {
      inLayers.add(link);
      entries
        .get(opener.link)
        ?.push({ label: link.text, href: link.href ?? "" }, ...(entries.get(link) ?? []));
    }
  }
  return {
    dropDownOf: (link: LinePart) => entries.get(link) ?? [],
    otherLines: lines.filter(({ parts }) => !parts.some((part) => inLayers.has(part))),
  };
}
