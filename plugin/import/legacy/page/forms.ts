/** A form needs a program on the server, so it cannot come along. This removes it without leaving loose labels. */
import {
  attributeOf,
  type ChildNode,
  createText,
  type Element,
  isElement,
  isText,
} from "../../../html/index.ts";
import { isSpacerImage } from "../content/text-runs.ts";
import { countWords } from "../content/words.ts";
import { removeFromTree, setElementChildren, wrapInTag } from "../edit-tree.ts";
import { findElements, firstElement, hrefOf, isHeading, parentElementOf, visibleText } from "../elements.ts";
import { styleOf } from "./inline-style.ts";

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
  return /search|such|comments?[-_/]?(?:form|post|reply)/i.test(names.join(" "));
}

function canBeSent(form: Element): boolean {
  const button = firstElement(form, (each) => isControl(each) && !isField(each));
  return button !== undefined || attributeOf(form, "action") !== undefined;
}

const wordsIn = (node: ChildNode) => countWords(visibleText(node));

/** What is worth reading without the form: a heading, a link, a picture or a sentence. */
function isContent(element: Element): boolean {
  if (isHeading(element) || hrefOf(element) !== undefined) return true;
  if (element.tagName === "img") return !isSpacerImage(element);
  const ownText = element.tagName === "p" ? [element] : element.childNodes.filter(isText);
  return ownText.some((node) => wordsIn(node) > MAX_LABEL_WORDS);
}

/** Some sites wrap a whole page in a form, which then has far more words than its controls have labels. */
function hasFewWords(element: Element): boolean {
  const controls = findElements(element, isControl).length;
  return controls > 0 && wordsIn(element) <= MAX_LABEL_WORDS * controls;
}

/** The controls and their labels. Where there are few words for each control, all short text is a label. */
function partsToRemove(parent: Element, isAmongLabels = hasFewWords(parent)): ChildNode[] {
  return parent.childNodes.flatMap((child) => {
    if (!isElement(child)) return isAmongLabels && wordsIn(child) <= MAX_LABEL_WORDS ? child : [];
    if (isControl(child) || child.tagName === "label") return child;
    if (isContent(child)) return partsToRemove(child, false);
    const isLabels = isAmongLabels || hasFewWords(child);
    return isLabels && !firstElement(child, isContent) ? child : partsToRemove(child, isLabels);
  });
}

/** Messages such as "Thank you", which stand after the form, hidden until its script shows them. */
function hiddenReplies(form: Element): Element[] {
  const around = [form, parentElementOf(form) ?? form].flatMap((each) => {
    const siblings = each.parentNode?.childNodes.filter(isElement) ?? [];
    return siblings.slice(siblings.indexOf(each) + 1);
  });
  return around.filter(
    (each) => styleOf(each).get("display") === "none" && wordsIn(each) <= 2 * MAX_LABEL_WORDS,
  );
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
    else if (controls > 0) removeFromTree(partsToRemove(form));
    if (hasOwnForm) removeFromTree(hiddenReplies(form));
    const [, address] = /^mailto:([^?]+)/i.exec(attributeOf(form, "action") ?? "") ?? [];
    const link = address && wrapInTag("a", [createText(address)], { href: `mailto:${address}` });
    if (link && !rows) setElementChildren(form, [...form.childNodes, wrapInTag("p", [link])]);
  }
  return hasOwnForm;
}
