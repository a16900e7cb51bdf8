/** A form needs a program on the server, so it cannot come along. This removes it without leaving loose labels. */
import { attributeOf, type ChildNode, createText, type Element, isElement } from "../../../html/index.ts";
import { countWords } from "../content/words.ts";
import { removeFromTree, setElementChildren, wrapInTag } from "../edit-tree.ts";
import { findElements, firstElement, hrefOf, isHeading, visibleText } from "../elements.ts";

export const FORM_MESSAGE =
  "its form was left out, since a form needs a program on the server. Put an e-mail address or a link to a form service in its place.";

/** Text in a form that is longer than this is not a label. */
const MAX_LABEL_WORDS = 12;

const isControl = (element: Element): boolean =>
  /^(?:input|select|textarea|button)$/.test(element.tagName) &&
  attributeOf(element, "type")?.toLowerCase() !== "hidden";

const isField = (element: Element): boolean =>
  isControl(element) &&
  element.tagName !== "button" &&
  !/^(?:submit|reset|image|button)$/i.test(attributeOf(element, "type") ?? "");

/** Searching and commenting belong to the old software, and every page would be flagged for them. */
function isRoutine(form: Element): boolean {
  const names = ["id", "class", "role", "action"].map((name) => attributeOf(form, name));
  return /search|comment|such/i.test(names.join(" "));
}

function canBeSent(form: Element): boolean {
  const button = firstElement(form, (each) => isControl(each) && !isField(each));
  return button !== undefined || attributeOf(form, "action") !== undefined;
}

/** The controls, and the largest parts around them that hold only labels. Some sites wrap a whole page in a form. */
function partsToRemove(parent: Element): ChildNode[] {
  return parent.childNodes.filter(isElement).flatMap((child) => {
    if (isControl(child) || child.tagName === "label") return child;
    const controls = findElements(child, isControl).length;
    if (controls === 0) return partsToRemove(child);
    return holdsOnlyLabels(child, controls) ? child : partsToRemove(child);
  });
}

function holdsOnlyLabels(element: Element, controls: number): boolean {
  const isContent = (each: Element) =>
    isHeading(each) ||
    hrefOf(each) !== undefined ||
    each.tagName === "img" ||
    (each.tagName === "p" && countWords(visibleText(each)) > MAX_LABEL_WORDS);
  return countWords(visibleText(element)) <= MAX_LABEL_WORDS * controls && !firstElement(element, isContent);
}

/** Empties the forms, which stay for the filter to report. Returns true if one was a form that visitors filled in. */
export function removeForms(root: Element): boolean {
  const forms = findElements(root, "form");
  const hasOwnForm =
    firstElement(root, isField) !== undefined && forms.some((form) => canBeSent(form) && !isRoutine(form));
  for (const form of forms) {
    const controls = findElements(form, isControl).length;
    // In old markup a form often starts between table rows. The parser then leaves it empty, with its fields after it.
    const rows =
      controls === 0 && /^(?:table|tbody|tr)$/.test(form.parentNode?.nodeName ?? "") && form.parentNode;
    if (rows && isElement(rows)) removeFromTree(partsToRemove(rows));
    else if (controls > 0)
      removeFromTree(holdsOnlyLabels(form, controls) ? form.childNodes : partsToRemove(form));
    const [, address] = /^mailto:([^?]+)/i.exec(attributeOf(form, "action") ?? "") ?? [];
    const link = address && wrapInTag("a", [createText(address)], { href: `mailto:${address}` });
    if (link && !rows) setElementChildren(form, [...form.childNodes, wrapInTag("p", [link])]);
  }
  return hasOwnForm;
}
