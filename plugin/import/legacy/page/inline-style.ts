import { attributeOf, type Element } from "../../../html/index.ts";
import { setElementAttribute } from "../edit-tree.ts";

/** The declarations of a `style` attribute or a rule, by lower-case name. */
export function parseStyle(style: string): Map<string, string> {
  const found = style.matchAll(/([\w-]+)\s*:\s*((?:[^;(]|\([^)]*\))*)/g);
  return new Map([...found].map(([, name = "", value = ""]) => [name.toLowerCase(), value.trim()]));
}

export const styleOf = (element: Element): Map<string, string> =>
  parseStyle(attributeOf(element, "style") ?? "");

/** Takes out of an element's `style` the declarations that `isUnwanted` accepts. */
export function removeStyles(element: Element, isUnwanted: (name: string, value: string) => boolean): void {
  const all = [...styleOf(element)];
  const kept = all.filter(([name, value]) => !isUnwanted(name, value));
  if (kept.length < all.length)
    setElementAttribute(element, "style", kept.map((pair) => pair.join(": ")).join("; ") || undefined);
}

const PIXELS_PER_UNIT: Record<string, number> = {
  "": 1,
  px: 1,
  pt: 4 / 3,
  in: 96,
  cm: 37.8,
  mm: 3.78,
  em: 16,
};

/** A length in pixels. Undefined for a percentage or `auto`. */
export function pixelsOf(length = ""): number | undefined {
  const [, number, unit = ""] = /^(-?[\d.]+)([a-z]*)$/i.exec(length) ?? [];
  const factor = PIXELS_PER_UNIT[unit.toLowerCase()];
  return number && factor ? Number(number) * factor : undefined;
}
