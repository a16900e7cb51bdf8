/** Rewrites what kramdown, Jekyll's Markdown, reads differently from CommonMark. */
import { BLOCK_TAGS, VOID_TAGS } from "../../../html/index.ts";
import { headingsOf, matchPositionsInCode, replaceOutsideCode } from "../syntax.ts";
import { linkTo } from "./markup.ts";

const ATTRIBUTES = String.raw`\{:(?![:/])\s*(?:[.#][\w-]|[\w-]+(?==|\s*\}|:))[^\n}]*\}`;
const TABLE_OF_CONTENTS = /^ {0,3}(?:[-*+]|\d+\.) .*\n[ \t]*\{:[^\n}]*\btoc\b[^\n}]*\}/gm;
const ATTRIBUTE_LINE = new RegExp(String.raw`(^#{1,6} .*)?(?:^|\n)[ \t>]*(${ATTRIBUTES})[ \t]*$`, "gm");
const MARKDOWN_INSIDE = /\s+markdown=["']?(?:1|block|span)["']?/;
const OPENING_LINE = /^<\/?([a-z][a-z\d]*)\b(?:"[^"]*"|'[^']*'|[^<>"'])*>/gim;

function tableOfContents(body: string): string {
  const headings = headingsOf(body).filter(({ nextLine }) => !/^\{:.*\.no_toc\b/.test(nextLine));
  const levels: number[] = [];
  const items = headings.map(({ level, text, id }) => {
    while ((levels.at(-1) ?? 0) >= level) levels.pop();
    return `${"  ".repeat(levels.push(level) - 1)}- ${linkTo(`#${id}`, text)}`;
  });
  return `${items.join("\n")}\n`;
}

/** Classes and the like are for the old theme, and go. An id stays, since links lead to it. */
function withoutAttributes(body: string): string {
  const idIn = (attributes: string) => /[:\s](?:#|id=["'])([\w:-]+)/.exec(attributes)?.[1];
  const anchor = (id: string | undefined) => (id ? `<span id="${id}"></span>` : "");
  const contents = replaceOutsideCode(body, TABLE_OF_CONTENTS, () => tableOfContents(body));
  const inCode = matchPositionsInCode(contents, /\{:/g, false);
  const lines = contents.replace(ATTRIBUTE_LINE, (all, heading = "", attributes, at) => {
    if (inCode.has(at + all.lastIndexOf(attributes))) return all;
    const id = idIn(attributes);
    // The line may follow a code fence or a table, which text on the same line would spoil.
    return heading ? heading + (id ? ` {#${id}}` : "") : id ? all.replace(attributes, anchor(id)) : "";
  });
  const inline = new RegExp(String.raw`${ATTRIBUTES}|\{::(?:options\b[^}]*|nomarkdown)\}|\{:\/\w*\}`, "g");
  return replaceOutsideCode(lines, inline, ([attributes = ""]) => anchor(idIn(attributes)));
}

function endOfElement(body: string, name: string, from: number): number | undefined {
  const tags = new RegExp(`<(/?)${name}\\b[^>]*>`, "gi");
  tags.lastIndex = from;
  for (let depth = 1, tag = tags.exec(body); tag; tag = tags.exec(body)) {
    depth += tag[1] ? -1 : 1;
    if (depth === 0) return tags.lastIndex;
  }
  return undefined;
}

/** In kramdown a block of HTML ends at its closing tag. In CommonMark it ends at a blank line. */
function withHtmlBlockEnds(body: string): string {
  const inCode = matchPositionsInCode(body, /^(?=<)/gm, false);
  let [result, at] = ["", 0];
  for (const { 0: tag, 1: written = "", index } of body.matchAll(OPENING_LINE)) {
    const name = written.toLowerCase();
    if (index < at || inCode.has(index) || /^(?:pre|script|style|textarea)$/.test(name)) continue;
    const afterTag = index + tag.length;
    const isBlock = (BLOCK_TAGS.has(name) || name === "iframe") && !VOID_TAGS.has(name) && tag[1] !== "/";
    const end = (isBlock && endOfElement(body, name, afterTag)) || afterTag;
    const element = body.slice(index, end);
    if (MARKDOWN_INSIDE.test(element)) continue;
    const isFollowed = /^[ \t]*\n[ \t]*[^\s<]/.test(body.slice(end, end + 200));
    // Inside `pre` an empty line counts, so it is written as an entity.
    const joined = element.replace(/\n[ \t]*(?=\n)/g, /<pre\b/i.test(element) ? "&#10;" : "");
    result += body.slice(at, index) + joined + (isFollowed ? "\n" : "");
    at = end;
  }
  return replaceOutsideCode(
    result + body.slice(at),
    new RegExp(`<([a-z][a-z\\d]*)([^<>]*?)${MARKDOWN_INSIDE.source}([^<>]*)>`, "g"),
    ([, name = "", before, after]) => `<${name}${before}${after}>${BLOCK_TAGS.has(name) ? "\n\n" : ""}`,
  );
}

export function kramdownToCommonMark(body: string): string {
  const plain = body.includes("{:") ? withoutAttributes(body) : body;
  const withoutAbbreviations = replaceOutsideCode(plain, /^\*\[[^\]\n]+\]:.*$/gm, () => "");
  // kramdown allows spaces in a link's address.
  const spaced = /(?<=\]\()[^\s()<>"'{]+(?: +[^\s()<>"']+)+(?=\)| +["'])/g;
  const linked = replaceOutsideCode(withoutAbbreviations, spaced, ([url = ""]) => url.replaceAll(" ", "%20"));
  return /^<|markdown=/m.test(linked) ? withHtmlBlockEnds(linked) : linked;
}
