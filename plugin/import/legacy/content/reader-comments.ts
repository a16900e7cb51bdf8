import { attributeOf, type Element } from "../../../html/index.ts";
import { removeFromTree, wrapInTag } from "../edit-tree.ts";
import { containsElement, findElements } from "../elements.ts";
import type { TextStatsLookup } from "./text-stats.ts";

const COMMENTS = /(?:^|\s)(?:comments?(?:[-_]?(?:area|list|block|section|wrapper))?|kommentare?)(?:\s|$)/i;
const REPLY_CONTROLS = /(?:^|[\s_-])(?:respond|reply|comment[-_]?form)(?:[\s_-]|$)/i;

const namesOf = (element: Element) =>
  `${attributeOf(element, "id") ?? ""} ${attributeOf(element, "class") ?? ""}`;

/** The outermost blocks that hold readers' comments. Look for them before anything is trimmed. */
export function findReaderComments(body: Element, measure: TextStatsLookup): Element[] {
  const isComments = (each: Element) =>
    each.attrs.length > 0 &&
    measure(each).blocks > 0 &&
    measure(each).ownWords > 3 &&
    COMMENTS.test(namesOf(each));
  const outermost: Element[] = [];
  for (const each of findElements(body, isComments)) {
    const last = outermost.at(-1);
    if (!last || !containsElement(last, each)) outermost.push(each);
  }
  return outermost;
}

/** The content, followed by the comments that are not in it, without their forms and Reply links. */
export function withReaderComments(content: Element, comments: Element[]): Element {
  const missing = comments.filter(
    (each) => !containsElement(content, each) && !containsElement(each, content),
  );
  const isControl = (each: Element) => each.tagName === "form" || REPLY_CONTROLS.test(namesOf(each));
  removeFromTree(comments.flatMap((each) => findElements(each, isControl)));
  return missing.length === 0 ? content : wrapInTag("div", [...content.childNodes, ...missing]);
}
