// jsdom cannot be stopped at a limit, and it makes two repairs unlike a browser: it puts a table's stray text
// after the table, and lets a second `html` or `body` tag overrule the first. A look at the tags rules all that out.
import { mayHoldText, TABLE_STRUCTURE_TAGS } from "./nesting.ts";
import { endOfRawText, TEXT_ONLY_TAGS } from "./scan-markup.ts";
import { VOID_TAGS, wordSet } from "./tree.ts";

/** A DOM takes many times the memory of parse5's tree. */
const MAX_CHARACTERS = 256 * 1024;
/** Far inside `LIMITS.depth`, since the parser adds some elements of its own, such as `tbody`. */
const MAX_DEPTH = 100;

const SPACE = String.raw`[ \t\r\n]`;
const ATTRIBUTE = String.raw`${SPACE}+[\w:-]+(?:${SPACE}*=${SPACE}*(?:"[^"]*"|'[^']*'|[^\s"'<>]+))?`;
/** Text, and then a comment, a declaration or a tag, each spelt so that there is only one way to read it. */
const TOKEN = new RegExp(
  String.raw`([^<]*)(?:$|<!--(?!-?>)[^-]*(?:-[^-]+)*-->|<[!?](?!--)[^<>]*>|(<(/?)([a-z][\w:-]*)(?:${ATTRIBUTE})*${SPACE}*/?>))`,
  "iy",
);
/** Inside these, the parser has other rules for which tags open and close. */
const OWN_RULES = wordSet("svg math form select template frameset plaintext");
const TABLE_PARTS = wordSet("caption colgroup col thead tbody tfoot tr td th");
/** The parser copies these into each new block for as long as they are open. */
const FORMATTING = wordSet("a b big code em font i nobr s small strike strong tt u");
const END_TAG_OPTIONAL = wordSet("p li dt dd");
const ENDS_OPEN_ITEMS = wordSet("body div blockquote ul ol dl td th");

/** Whether jsdom is sure to stay inside the limits on this document, and to build the tree that a browser would. */
export function isSafeForJsdom(html: string): boolean {
  if (html.length > MAX_CHARACTERS || /<(html|body)\b.*<\1\b/is.test(html)) return false;
  /** `formatting` is the length of the formatting tags that are open there. */
  const open = [{ name: "", formatting: 0 }];
  let mayBeCopied = 0;
  TOKEN.lastIndex = 0;
  for (let token = TOKEN.exec(html); token && open.length <= MAX_DEPTH; token = TOKEN.exec(html)) {
    const [whole, text = "", tag = "", isEnd, written] = token;
    const { name: parent = "", formatting = 0 } = open.at(-1) ?? {};
    const name = written?.toLowerCase();
    mayBeCopied += formatting;
    if (!mayHoldText(parent, text) || mayBeCopied > 3 * html.length) return false;
    if (whole === text) return true;
    if (name && isEnd) {
      while (ENDS_OPEN_ITEMS.has(name) && END_TAG_OPTIONAL.has(open.at(-1)?.name ?? "")) open.pop();
      if (open.pop()?.name !== name) return false;
    } else if (name) {
      if (OWN_RULES.has(name) || TABLE_PARTS.has(name) !== TABLE_STRUCTURE_TAGS.has(parent)) return false;
      if (TEXT_ONLY_TAGS.has(name)) {
        const code = html.slice(TOKEN.lastIndex, endOfRawText(name, html, TOKEN.lastIndex));
        // A `<script` inside a script can change where that ends.
        if (/<script/i.test(code)) return false;
        TOKEN.lastIndex += code.length;
      }
      if (!VOID_TAGS.has(name))
        open.push({ name, formatting: formatting + (FORMATTING.has(name) ? tag.length : 0) });
    }
  }
  return false;
}
