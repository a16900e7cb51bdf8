import { hasBlocks, markBlocks } from "./blocks.ts";
import { Conversion, type ConversionOptions } from "./conversion.ts";
import { iframeLink } from "./embeds.ts";
import { markImpliedParagraphs } from "./paragraphs.ts";
import type { Segment } from "./parts.ts";
import { markShortcode } from "./shortcodes.ts";

const URL = String.raw`https?:\/\/[^\s<>"\0[\]]+`;
/** Tags are matched only so that nothing inside their attributes is. */
const SPECIAL = new RegExp(
  [
    "(?<comment><!--[^]*?(?:-->|$))",
    String.raw`<(?<element>script|style|iframe|svg|textarea|select|template)(?=[\s>])[^]*?(?:<\/\k<element>\s*>|$)`,
    String.raw`<(?<slash>\/?)(?<tag>[a-z][a-z\d]*)(?:"[^"]*"|'[^']*'|[^<>"'])*>`,
    String.raw`\[(?<escape>\[?)(?<name>[a-z][\w-]*)(?<settings>[\s=/](?:[^[\]"]|"[^"\n]*"|"(?![^"\n]*"))*)?\]`,
    // WordPress embeds an address that is alone on its line or in its paragraph.
    String.raw`(?=http)(?<=(?:^|\n|<p(?: [^<>]*)?>|embed__wrapper">|\0\d+;)[ \t]*)(?<url>${URL})(?=[ \t]*(?:$|\r?\n|<\/(?:p|div)>))`,
  ].join("|"),
  "gi",
);
/** Inside these, shortcodes and addresses are only text. */
const LITERAL_TAGS = /^(?:pre|code)$/i;
/** Shortcodes that nest deeper than this stay as text. */
const MAX_NESTING = 50;

/** Makes parts of comments, scripts, iframes, shortcodes and embedded addresses. */
function markSpecial(text: string, conversion: Conversion, nesting = 0): string {
  const { parts } = conversion;
  const markInner = (inner: string) => markSpecial(inner, conversion, nesting + 1);
  const closed = new Set(text.match(/\[\/[\w-]+\]/g));
  let [marked, copied, literalDepth, inLink] = ["", 0, 0, false];
  for (let at = 0; ; ) {
    SPECIAL.lastIndex = at;
    const match = SPECIAL.exec(text);
    if (!match?.groups) return marked + text.slice(copied);
    const [all, { comment, element, slash, tag, escape: escaped, name, settings = "", url }] = [
      match[0],
      match.groups,
    ];
    at = match.index + all.length;
    let replacement: string | undefined;
    if (comment) replacement = parts.hide(all);
    else if (element?.toLowerCase() === "iframe") replacement = conversion.rendered(all, iframeLink(all));
    // The filter removes these. Until then they stay, for whoever gives the node a format that keeps them.
    else if (element) replacement = parts.add({ role: "hidden", source: all, html: parts.sourceOf(all) });
    else if (tag && LITERAL_TAGS.test(tag)) literalDepth = Math.max(0, literalDepth + (slash ? -1 : 1));
    else if (tag === "a") inLink = !slash;
    else if (literalDepth > 0) replacement = undefined;
    else if (url && !inLink) replacement = parts.markup(`<a href="${url}">`) + url + parts.markup("</a>");
    else if (name && nesting < MAX_NESTING) {
      const close = `[/${name}]`;
      const end = closed.has(close) && !settings.endsWith("/") ? closingOf(name, text, at) : -1;
      const after = end < 0 ? at : end + close.length;
      // Doubled brackets show a shortcode as text.
      if (escaped && text[after] === "]")
        replacement = parts.markup("", "[") + text.slice(match.index + 1, after) + parts.markup("", "]");
      else if (!escaped) {
        const inner = end < 0 ? undefined : text.slice(at, end);
        replacement = markShortcode(
          { name, settings, open: all, inner, close: end < 0 ? "" : close },
          conversion,
          markInner,
        );
      }
      if (replacement !== undefined) at = after + (escaped ? 1 : 0);
    }
    // What stays as text may still hold a comment or a script.
    if (name && replacement === undefined) at = match.index + name.length + 1;
    if (replacement === undefined) continue;
    marked += text.slice(copied, match.index) + replacement;
    copied = at;
  }
}

/** Where a shortcode's closing tag is, or -1. One that comes after another opening tag belongs to that one. */
function closingOf(name: string, text: string, from: number): number {
  const tags = new RegExp(String.raw`\[(\/?)${name}(?=[\s\]])`, "g");
  tags.lastIndex = from;
  for (let depth = 1, tag = tags.exec(text); tag; tag = tags.exec(text)) {
    depth += tag[1] ? -1 : 1;
    if (depth === 0) return text.startsWith(`[/${name}]`, tag.index) ? tag.index : -1;
  }
  return -1;
}

/** WordPress gives paragraphs to the text of a shortcode block, as to a classic post. */
function markShortcodeBlocks(text: string, { parts }: Conversion): string {
  let [marked, copied, start] = ["", 0, 0];
  for (const match of text.matchAll(/\0(\d+);/g)) {
    const delimiter = parts.at(match[1])?.delimiter;
    if (delimiter?.name !== "shortcode") continue;
    if (delimiter.closes && start > copied) {
      marked += text.slice(copied, start) + markImpliedParagraphs(text.slice(start, match.index), parts);
      copied = match.index;
    } else start = match.index + match[0].length;
  }
  return marked + text.slice(copied);
}

export interface ConvertedPost {
  /** Not filtered, and with the site's own addresses. */
  html: string;
  conversion: Conversion;
  /** All of the raw text in order, each stretch with what it became. */
  segments(): Segment[];
}

/** Converts a post's raw text to the HTML that a visitor sees. */
export function convertRaw(raw: string, options: ConversionOptions): ConvertedPost {
  const conversion = new Conversion(options);
  const { parts } = conversion;
  let text = markSpecial(markBlocks(parts.protect(raw), conversion), conversion);
  if (!hasBlocks(raw)) text = markImpliedParagraphs(text, parts);
  else if (raw.includes("wp:shortcode")) text = markShortcodeBlocks(text, conversion);
  return { html: parts.htmlOf(text).trim(), conversion, segments: () => parts.segmentsOf(text) };
}
