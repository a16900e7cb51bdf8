import { attributeOf, type Element, isElement } from "../../../html/index.ts";
import { setElementAttribute } from "../edit-tree.ts";
import { firstElement, hrefOf, visibleText } from "../elements.ts";

const PALE =
  /^(?:\w*white\w*|light\w+|pale(?!violet)\w+|yellow|aqua|cyan|lime|silver|gold|ivory|beige|wheat|khaki|pink|snow|linen|azure|cornsilk)$/;
const DARK =
  /^(?:black|navy|maroon|purple|green|blue|teal|indigo|brown|midnightblue|dark(?:blue|green|red))$/;
const TEXT_COLOUR = /(?<![\w-])color\s*:\s*([^;]+);?/i;

const MEDIUM = /^(?:(?:dim|slate)?gr[ae]y|olive|steelblue)$/;
const READABLE_BACKGROUND = "#e4e4e4";

/** Whether a colour is too pale to read on white, too dark to read black on, or poor behind any text. */
function shadeOf(colour = ""): "pale" | "dark" | "medium" | undefined {
  const value = colour.trim().toLowerCase();
  const hex = /^#?([\da-f]{2})([\da-f]{2})([\da-f]{2})$|^#([\da-f])([\da-f])([\da-f])$/.exec(value);
  const [red, green = 0, blue = 0] = hex
    ? hex.slice(1).flatMap((part) => (part ? Number.parseInt(part.padEnd(2, part), 16) : []))
    : (/^rgb\((\d+),\s*(\d+),\s*(\d+)\)$/.exec(value)?.slice(1).map(Number) ?? []);
  if (red === undefined)
    return PALE.test(value) ? "pale" : DARK.test(value) ? "dark" : MEDIUM.test(value) ? "medium" : undefined;
  const light = 0.21 * red + 0.72 * green + 0.07 * blue;
  return light >= 180 ? "pale" : light < 100 ? "dark" : light < 140 ? "medium" : undefined;
}

/** Whether the theme's text or links would be hard to read on an element's background. */
function hidesText(box: Element, paleText: boolean): boolean {
  const shade = shadeOf(attributeOf(box, "bgcolor"));
  if ((shade !== "dark" && shade !== "medium") || !visibleText(box)) return false;
  const setsColour = (each: Element) =>
    attributeOf(each, "color") ?? TEXT_COLOUR.exec(attributeOf(each, "style") ?? "");
  const hasColour =
    (paleText && shade === "dark") || setsColour(box) || firstElement(box, (each) => !!setsColour(each));
  return !hasColour || firstElement(box, (each) => hrefOf(each) !== undefined) !== undefined;
}

/**
 * The page's background and text colour are not imported. So this removes pale text colours that relied on a dark
 * page, adds a white text colour to dark boxes that relied on the page's pale text, and lightens other dark boxes.
 */
export function keepColoursReadable(content: Element, body: Element): void {
  const paleText = shadeOf(attributeOf(body, "text")) === "pale";
  const visit = (element: Element, boxed: boolean, whitened: boolean): void => {
    const style = attributeOf(element, "style") ?? "";
    const isLightened = hidesText(element, paleText);
    if (isLightened) setElementAttribute(element, "bgcolor", READABLE_BACKGROUND);
    const background = attributeOf(element, "bgcolor");
    const hasBackground =
      Boolean(background ?? attributeOf(element, "background")) || /background/i.test(style);
    const inBox = !isLightened && (boxed || hasBackground);
    const colour = TEXT_COLOUR.exec(style)?.[1];
    const dark = shadeOf(background) === "dark";
    const recolour = paleText && background !== undefined && colour === undefined && dark !== whitened;
    if (recolour)
      setElementAttribute(element, "style", `color: ${dark ? "white" : "black"}; ${style}`.trim());
    if (!inBox && shadeOf(colour) === "pale")
      setElementAttribute(element, "style", style.replace(TEXT_COLOUR, "").trim() || undefined);
    if (!inBox && shadeOf(attributeOf(element, "color")) === "pale")
      setElementAttribute(element, "color", undefined);
    for (const child of element.childNodes)
      if (isElement(child)) visit(child, inBox, recolour ? dark : whitened);
  };
  visit(content, false, false);
}
