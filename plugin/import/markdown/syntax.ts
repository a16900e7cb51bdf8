import GithubSlugger from "github-slugger";
import MarkdownIt, { type Token } from "markdown-it";
import definitionLists from "markdown-it-deflist";
import footnotes from "markdown-it-footnote";
import { LINK_ATTRIBUTE_PATTERN, MARKDOWN_OPTIONS, rewriteAttributeValue } from "../../html/index.ts";

/** Parses as a save does, but leaves footnotes in place, so that links in unused footnotes are found too. */
const markdown = new MarkdownIt(MARKDOWN_OPTIONS)
  .use(footnotes)
  .use(definitionLists)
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

export function renderMarkdown(text: string, isInline = false): string {
  return isInline ? markdown.renderInline(text) : markdown.render(text).trim();
}

function textOfTokens(tokens: Token[]): string {
  const words = tokens.filter(({ type }) => type !== "html_inline");
  return words.map(({ type, content }) => (type.endsWith("break") ? " " : content)).join("");
}

/** Each heading's text without markup, the id that it gets on the page, and where it stands. */
export function headingsOf(body: string) {
  const [tokens, lines, slugger] = [markdown.parse(body, {}), body.split("\n"), new GithubSlugger()];
  return tokens.flatMap(({ type, tag, map }, at) => {
    if (type !== "heading_open") return [];
    const written = textOfTokens(tokens[at + 1]?.children ?? []);
    const [, text = "", id] = /^(.*?)(?:\s*\{#([^}\s]*)[^}]*\})?$/s.exec(written.trim()) ?? [];
    const [line = 0, end = 0] = map ?? [];
    return { text, id: id ?? slugger.slug(text), level: Number(tag[1]), line, nextLine: lines[end] ?? "" };
  });
}

export function firstHeading(body: string): string | undefined {
  return headingsOf(body)[0]?.text || undefined;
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
  const marked = text.replace(pattern, (all, ...rest) => `${all}offprintmark${rest.at(-2)}x`);
  if (marked === text) return new Set();
  const html = isHtml ? marked : markdown.render(marked);
  const code = html.match(/<!--[\s\S]*?-->|<(code|pre)[\s>][\s\S]*?<\/\1>/gi) ?? [];
  const highlighted = marked.match(/\{\{[<%]\s*(highlight|code)\b[\s\S]*?\{\{[<%]\s*\/\1\b/g) ?? [];
  const marks = [...code, ...highlighted].flatMap((part) =>
    part.startsWith("<!") ? [] : [...part.matchAll(/offprintmark(\d+)x/g)],
  );
  return new Set(marks.map((mark) => Number(mark[1])));
}

/** `pattern` must be global. */
export function replaceOutsideCode(text: string, pattern: RegExp, replace: (match: string[]) => string) {
  const inCode = matchPositionsInCode(text, pattern, false);
  return text.replace(pattern, (...match) => (inCode.has(match.at(-2)) ? match[0] : replace(match)));
}

/** Leaves out blocks of HTML, and the pictures and players among the tags inside paragraphs. */
export function withoutRawHtml(body: string): string {
  if (!/<[a-z/]/i.test(body)) return body;
  const lines = body.split("\n");
  for (const { type, map, content } of markdown.parse(body, {})) {
    if (type !== "html_block" || !map || content.trim() === "<!--more-->") continue;
    // The marks of a list item or quote stay, since the lines below may belong to it.
    for (let line = map[0]; line < map[1]; line++)
      lines[line] = line === map[0] ? (lines[line] ?? "").replace(/\s*<.*/, "") : "";
  }
  return replaceOutsideCode(lines.join("\n"), /<\/?(?:img|video|audio|source|iframe)\b[^<>]*>/gi, () => "");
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
