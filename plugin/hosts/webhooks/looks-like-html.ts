import {
  BLOCK_TAGS,
  type ChildNode,
  isElement,
  isText,
  parseBody,
  RAW_TEXT_TAGS,
  wordSet,
} from "../../html/index.ts";

/** In these, a blank line does not end HTML for Markdown either. */
const VERBATIM = wordSet("pre textarea");
/** In these a blank line is common in plain HTML too, so it is not enough to suggest Markdown. */
const PROSE = wordSet("p li td th dd dt blockquote figcaption");
const AFTER_BLANK_LINE = /\n[ \t]*\r?\n {0,3}\S/;
const MARKDOWN_SYNTAX = /^ {0,3}(?:#{1,6}|[-*+>]|\d+\.) |\]\(|([*_`~])\S[^\n]*\1/m;

/** CommonMark, section 4.6: a blank line ends a block of HTML, even within an element such as `details`. */
function holdsMarkdown(node: ChildNode): boolean {
  if (!isElement(node) || VERBATIM.has(node.tagName) || RAW_TEXT_TAGS.has(node.tagName)) return false;
  const isProse = PROSE.has(node.tagName) || !BLOCK_TAGS.has(node.tagName);
  return node.childNodes.some((child) =>
    isText(child)
      ? AFTER_BLANK_LINE.test(child.value) && (!isProse || MARKDOWN_SYNTAX.test(child.value))
      : holdsMarkdown(child),
  );
}

/** Text that no block holds, or an autolink such as `<https://example.org>`, which parses as an element. */
function isLooseText(node: ChildNode): boolean {
  if (!isElement(node)) return isText(node) && node.value.trim() !== "";
  if (/[:@]/.test(node.tagName)) return true;
  const isBlock = BLOCK_TAGS.has(node.tagName) || RAW_TEXT_TAGS.has(node.tagName);
  return !isBlock && node.childNodes.some(isLooseText);
}

/**
 * Whether a field that may hold either is HTML and not Markdown. Markdown can start with a tag too: Strapi's
 * own editor underlines with `<u>`. An HTML editor puts all of its text in blocks.
 */
export function looksLikeHtml(text: string): boolean {
  if (!/^\s*</.test(text)) return false;
  return !parseBody(text).childNodes.some((node) => isLooseText(node) || holdsMarkdown(node));
}
