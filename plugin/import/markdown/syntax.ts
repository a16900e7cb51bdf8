import MarkdownIt from "markdown-it";
import footnotes from "markdown-it-footnote";
import { LINK_ATTRIBUTE_PATTERN, MARKDOWN_OPTIONS, rewriteAttributeValue } from "../../html/index.ts";

/** Parses as a save does, but leaves footnotes in place, so that links in unused footnotes are found too. */
const markdown = new MarkdownIt(MARKDOWN_OPTIONS)
  .use(footnotes)
  .disable(["footnote_inline", "footnote_tail"]);

const TEMPLATE_TAG = String.raw`\{\{[<%] *(?:rel)?ref [^{}\n]*\}\}[^\s)]*|\{% *(?:link|post_url) [^{}\n]*\}[^\s)]*`;
const BARE = String.raw`(?:\\.|[^\s()\\]|\([^\s()]*\))+`;

/** Matches a possible link destination, and the text before it: in a link, an image, a definition or an attribute. */
const CANDIDATE = new RegExp(
  String.raw`(\]\(\s*|^[ \t>]*\[(?!\^)[^\]\n]+\]:\s*)(${TEMPLATE_TAG}|<[^<>\n]*>|${BARE})` +
    // The lookahead leaves `data = [x](y.md)` in prose to the first alternative.
    String.raw`|(\s${LINK_ATTRIBUTE_PATTERN}\s*=\s*)(?!\[|[^\s<>]*\]\(|["'][^"'\n]*\]\()("[^"\n]*"|'[^'\n]*'|[^\s"'<>]+)`,
  "gim",
);

/** The text of the first heading, without its markup. */
export function firstHeading(body: string): string | undefined {
  const tokens = markdown.parse(body, {});
  const at = tokens.findIndex((token) => token.type === "heading_open");
  if (at < 0) return undefined;
  const words = (tokens[at + 1]?.children ?? [])
    .filter((token) => token.type !== "html_inline")
    .map((token) => (token.type.endsWith("break") ? " " : token.content));
  const heading = words.join("").replace(/\s*\{#[^}]*\}$/, "");
  return heading.trim() || undefined;
}

/**
 * Finds the candidates that are links, not text or code. markdown-it keeps no positions inside a paragraph, so
 * each candidate gets a numbered marker, and we see which markers end up in tags.
 */
function findRealLinks(body: string): Set<number> {
  let count = 0;
  const marked = body.replace(CANDIDATE, (all, lead) => {
    const mark = `offprint-mark-${count++}`;
    // What looks like an attribute may be prose or code, so it stays, with any backtick or bracket in it.
    return lead === undefined ? `${all[0]}${mark} ${all.slice(1).replace(/[<>]/g, "")}` : lead + mark;
  });
  if (count === 0) return new Set();
  const html = markdown.render(marked).replace(/<!--[\s\S]*?(?:-->|$)/g, "");
  // A marker counts as a whole value or as an attribute of its own, but not in the middle of a value.
  const marks = (html.match(/<[a-z][^<>]*>/gi) ?? []).flatMap((tag) => [
    ...tag.matchAll(/(?:=")?offprint-mark-(\d+)|=\s*(?:"[^"]*"|'[^']*')/g),
  ]);
  return new Set(marks.flatMap(([, number]) => (number ? Number(number) : [])));
}

/** The positions at which `pattern` matches inside code. Each match gets a marker, to find it in the rendered HTML. */
export function matchPositionsInCode(text: string, pattern: RegExp, isHtml: boolean): Set<number> {
  const marked = text.replace(pattern, (all, at) => `${all}offprintmark${at}x`);
  const html = isHtml ? marked : markdown.render(marked);
  const code = html.match(/<!--[\s\S]*?-->|<(code|pre)[\s>][\s\S]*?<\/\1>/gi) ?? [];
  const highlighted = marked.match(/\{\{[<%]\s*(highlight|code)\b[\s\S]*?\{\{[<%]\s*\/\1\b/g) ?? [];
  const marks = [...code, ...highlighted].flatMap((part) =>
    part.startsWith("<!") ? [] : [...part.matchAll(/offprintmark(\d+)x/g)],
  );
  return new Set(marks.map((mark) => Number(mark[1])));
}

/** Whether a block of HTML holds text. Text inside a Hugo shortcode does not count, as the shortcode renders it. */
export function hasTextInHtmlBlock(body: string): boolean {
  if (!/^[\s>*-]*<[a-z]/im.test(body)) return false;
  const own = body.replace(/\{\{[<%]\s*([\w/-]+)[\s\S]*?\{\{[<%]\s*\/\s*\1\s*[>%]\}\}/g, "");
  const markup = /<(script|style)\b[\s\S]*?<\/\1>|\{\{.*?\}\}|<[^>]*>|&\w+;/gi;
  return markdown
    .parse(own, {})
    .some(({ type, content }) => type === "html_block" && /\S/.test(content.replace(markup, "")));
}

type Mapper = (url: string) => string | undefined;

function mapAttribute(name: string, value: string, map: Mapper): string {
  const quote = /^["']/.exec(value)?.[0] ?? "";
  const text = quote ? value.slice(1, -1) : value;
  const one = (url: string) => map(markdown.utils.unescapeAll(url)) ?? url;
  return quote + rewriteAttributeValue(name.replace(/[\s=]/g, "").toLowerCase(), text, one) + quote;
}

/** Replaces each link destination for which `map` returns a URL, and leaves every other character unchanged. */
export function rewriteMarkdownLinks(body: string, map: Mapper): string {
  const real = findRealLinks(body);
  let count = 0;
  return body.replace(CANDIDATE, (all, lead, destination, attribute, value) => {
    if (!real.has(count++)) return all;
    if (lead === undefined) return attribute + mapAttribute(attribute, value, map);
    const url = map(markdown.utils.unescapeAll(destination.replace(/^<(.*)>$/, "$1")));
    return url === undefined ? all : lead + url;
  });
}
