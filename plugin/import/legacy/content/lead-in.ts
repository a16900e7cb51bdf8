/** A page's own large picture, or its subtitle, often stands just above the element that is marked as its content. */
import { type Element, isElement } from "../../../html/index.ts";
import { hasMatchingElement, parentElementOf, visibleText } from "../elements.ts";
import type { BoilerplateClues } from "./classify-block.ts";
import { hasBoilerplateName } from "./element-roles.ts";

/** The block before `content`, if it is such a picture or heading. */
export function leadInOf(content: Element, { measure, hasTemplate }: BoilerplateClues): Element[] {
  for (let at: Element | undefined = content; at && at.tagName !== "body"; at = parentElementOf(at)) {
    const siblings = at.parentNode?.childNodes ?? [];
    const before = siblings.slice(0, siblings.indexOf(at)).findLast((node) => measure(node).words > 0);
    if (!before) continue;
    const { words, ownWords, recurringWords } = measure(before);
    if (!isElement(before) || ownWords < words || recurringWords > 0 || hasBoilerplateName(before)) return [];
    // Only other pages can tell a picture from the site's banner.
    const isPicture = hasTemplate && !visibleText(before) && hasMatchingElement([before], "img");
    return (isPicture ? /^(?:div|section|figure|picture|p|img)$/ : /^h[2-6]$/).test(before.tagName)
      ? [before]
      : [];
  }
  return [];
}
