/** Replaces Hugo's own shortcodes in a page. Those of a theme stay as text. */
import { escapeHtml } from "../../../html/index.ts";
import { renderMarkdown, withoutRawHtml } from "../syntax.ts";
import { builtInShortcode, type HugoPage, type ShortcodeArgument } from "./hugo-built-ins.ts";
import { appendBlock, codeBlock, type ExpandedBody } from "./markup.ts";

const QUOTED = String.raw`"(?:\\.|[^"\\])*"|\`[^\`]*\``;
/** An example, which has comment marks inside its braces, or else a tag with its name and arguments. */
const SHORTCODE = String.raw`\{\{([<%])\/\*(.*?)\*\/([>%])\}\}|\{\{[<%]\s*(\/?\s*[\w./-]*\w)((?:${QUOTED}|(?![>%]\}\}|\{\{)[^"\`])*)[>%]\}\}`;
const ARGUMENT = new RegExp(String.raw`(?:([\w-]+)\s*=\s*)?(${QUOTED}|[^\s"]+)`, "gs");
/** Stands for a shortcode while the Markdown around it is parsed. */
const PLACEHOLDER = /\uE000(\d+)\uE001/;

const HTML_LEFT_OUT =
  'its raw HTML is left out, as in Hugo. To keep it, set "markup.goldmark.renderer.unsafe" in Hugo\'s settings and import again.';

interface Shortcode {
  source: string;
  name: string;
  argument: ShortcodeArgument;
  /** What stands between the tags of a pair, and the second tag. */
  inner?: string;
  closer?: string;
}

function argumentsOf(text: string): ShortcodeArgument {
  const unquote = (value: string) =>
    value[0] === '"' ? value.slice(1, -1).replaceAll('\\"', '"') : value.replace(/^`(.*)`$/s, "$1");
  const all = [...text.replace(/\/\s*$/, "").matchAll(ARGUMENT)];
  return (name, position = -1) => {
    const found = all.find(([, key]) => key === name) ?? all.filter(([, key]) => !key)[position];
    return found && unquote(found[2] ?? "");
  };
}

/** The tag that closes the one which ends at `from`. The same shortcode may be nested in it. */
function closerOf(text: string, name: string, from: number): RegExpExecArray | undefined {
  const tags = new RegExp(SHORTCODE, "gs");
  tags.lastIndex = from;
  for (let depth = 1, tag = tags.exec(text); tag; tag = tags.exec(text)) {
    const found = tag[4]?.replace(/\s/g, "");
    if (found === name && !/\/\s*$/.test(tag[5] ?? "")) depth++;
    if (found === `/${name}` && --depth === 0) return tag;
  }
  return undefined;
}

function splitShortcodes(text: string): { outline: string; shortcodes: Shortcode[] } {
  const tags = new RegExp(SHORTCODE, "gs");
  const shortcodes: Shortcode[] = [];
  let [outline, at] = ["", 0];
  for (let tag = tags.exec(text); tag; tag = tags.exec(text)) {
    const [written, open, example, close, name = "", given = ""] = tag;
    const source = example === undefined ? written : `{{${open}${example}${close}}}`;
    const mayPair = name !== "" && !/\/\s*$/.test(given) && new RegExp(`/\\s*${name}\\s*[>%]`).test(text);
    const closer = mayPair ? closerOf(text, name, tags.lastIndex) : undefined;
    const pair = closer && { inner: text.slice(tags.lastIndex, closer.index), closer: closer[0] };
    outline += `${text.slice(at, tag.index)}\uE000${shortcodes.length}\uE001`;
    shortcodes.push({ source, name, argument: argumentsOf(given), ...pair });
    at = tags.lastIndex = closer ? closer.index + closer[0].length : tags.lastIndex;
  }
  return { outline: outline + text.slice(at), shortcodes };
}

function append(result: ExpandedBody, shortcode: Shortcode, after: string, page: HugoPage): string {
  const { source, name, argument, inner, closer = "" } = shortcode;
  const before = result.body;
  const withBlock = (block: string) => (page.isHtml ? before + block : appendBlock(before, block, after));
  const content = () => {
    const expanded = expandHugoShortcodes(inner ?? "", { ...page, dropsRawHtml: false });
    result.left.push(...expanded.left);
    return expanded.body;
  };
  if (name === "") return before + source;
  if (name === "highlight" && inner !== undefined) {
    if (/hl_inline=true/i.test(source)) return `${before}<code>${escapeHtml(content())}</code>`;
    return withBlock(codeBlock(content(), argument("", 0) ?? "", before, page.isHtml));
  }
  if (name === "details" && inner !== undefined) {
    const summary = renderMarkdown(argument("summary") ?? argument("title", 0) ?? "Details", true);
    return withBlock(`<details><summary>${summary}</summary>\n\n${content().trim()}\n\n</details>`);
  }
  const html = inner === undefined ? builtInShortcode(name, argument, page) : undefined;
  if (html !== undefined)
    return name === "figure" && !/\|\s*$/.test(before) ? withBlock(html) : before + html;
  result.left.push(source);
  return before + source + content() + closer;
}

export function expandHugoShortcodes(text: string, page: HugoPage): ExpandedBody {
  const { outline, shortcodes } = splitShortcodes(text);
  const shown = page.dropsRawHtml && !page.isHtml ? withoutRawHtml(outline) : outline;
  const result: ExpandedBody = { body: "", left: [], notes: shown === outline ? [] : [HTML_LEFT_OUT] };
  const parts = shown.split(PLACEHOLDER);
  for (const [at, part] of parts.entries()) {
    const shortcode = at % 2 === 1 ? shortcodes[Number(part)] : undefined;
    const after = (parts[at + 1] ?? "") + (at + 2 < parts.length ? "…" : "");
    result.body = shortcode ? append(result, shortcode, after, page) : result.body + part;
  }
  return result;
}
