import { attributeOf, type Element, isElement } from "../../../html/index.ts";
import { setElementAttribute } from "../edit-tree.ts";

const PALE =
  /^(?:\w*white\w*|light\w+|pale(?!violet)\w+|yellow|aqua|cyan|lime|silver|gold|ivory|beige|wheat|khaki|pink|snow|linen|azure|cornsilk)$/;
const DARK =
  /^(?:black|navy|maroon|purple|green|blue|teal|indigo|brown|midnightblue|dark(?:blue|green|red))$/;
const TEXT_COLOUR = /(?<![\w-])color\s*:\s*([^;]+);?/i;

/** Whether a colour is too pale to read on white, or too dark to read black on. */
function shadeOf(colour = ""): "pale" | "dark" | undefined {
  const value = colour.trim().toLowerCase();
  const hex = /^#?([\da-f]{2})([\da-f]{2})([\da-f]{2})$|^#([\da-f])([\da-f])([\da-f])$/.exec(value);
  const [red, green = 0, blue = 0] = hex
    ? hex.slice(1).flatMap((part) => (part ? Number.parseInt(part.padEnd(2, part), 16) : []))
    : (/^rgb\((\d+),\s*(\d+),\s*(\d+)\)$/.exec(value)?.slice(1).map(Number) ?? []);
  if (red === undefined) return PALE.test(value) ? "pale" : DARK.test(value) ? "dark" : undefined;
  const light = 0.21 * red + 0.72 * green + 0.07 * blue;
  return light >= 180 ? "pale" : light < 100 ? "dark" : undefined;
}

/**
 * The page's background and text colour are not imported. So this removes pale text colours that relied on a dark
 * page, and adds a white text colour to dark boxes that relied on the page's pale text.
 */
export function keepColoursReadable(content: Element, body: Element): void {
  const paleText = shadeOf(attributeOf(body, "text")) === "pale";
  const visit = (element: Element, boxed: boolean, whitened: boolean): void => {
    const style = attributeOf(element, "style") ?? "";
    const background = attributeOf(element, "bgcolor");
    const inBox =
      boxed || Boolean(background ?? attributeOf(element, "background")) || /background/i.test(style);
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
