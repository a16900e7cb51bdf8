import { wordSet } from "../../html/index.ts";

const BLOCKS =
  wordSet(`address article aside blockquote caption col colgroup dd details div dl dt fieldset figcaption figure footer
   form h1 h2 h3 h4 h5 h6 header hgroup hr legend li main menu nav ol p pre section style summary table tbody
   td tfoot th thead tr ul`);
const EMPTY_BLOCKS = new Set(["col", "hr", "pre", "style"]);
/** Blocks that cannot hold a paragraph. */
const SINGLE_LINE_BLOCK = /^(?:h[1-6]|dt|legend|summary)$/;

/** Matches a whole element whose line ends must not change, such as `<pre>`, or a comment, or a tag. */
const MARKUP =
  /<(pre|script|style|textarea|svg|math|select|audio|video|object|iframe)(?=[\s>])[\s\S]*?<\/\1\s*>|<!--[\s\S]*?-->|<\/?([a-z][a-z\d-]*)(?:"[^"]*"|'[^']*'|[^<>"'])*>/gi;
/** Stands in for inline markup while line ends are converted. `parseWxrSection` has removed every U+0000. */
const PLACEHOLDER = /\0(\d+)\0/g;

function runToHtml(run: string, container: string | undefined, inlineMarkup: string[]): string {
  const restore = (text: string) => text.replace(PLACEHOLDER, (_all, index) => inlineMarkup[index] ?? "");
  const parts = run
    .split(/\n[ \t]*\n/)
    .map((part) => part.replace(/^[ \t\n]+|(?<![ \t\n])[ \t\n]+$/g, ""))
    .filter(Boolean);
  const withBreaks = (part: string) =>
    restore(
      part.replace(/(\0\d+\0)?[ \t]*\n/g, (_all, before = "") =>
        /^<br\b/i.test(restore(before)) ? `${before}\n` : `${before}<br>\n`,
      ),
    );
  if (container === "p") return parts.map(withBreaks).join("</p>\n<p>");
  if (SINGLE_LINE_BLOCK.test(container ?? "")) return parts.map(withBreaks).join("<br>\n");
  const wraps = container === undefined || container === "blockquote" || parts.length > 1;
  // A comment alone, or the tag of a link around a block, gets no paragraph.
  const isBare = (part: string) => /^(?:\s|<!--[\s\S]*?-->|<a\b[^<>]*>$|^<\/a>)*$/i.test(restore(part));
  return parts
    .map((part) => (isBare(part) ? restore(part) : wraps ? `<p>${withBreaks(part)}</p>\n` : withBreaks(part)))
    .join("");
}

/** Adds the markup that WordPress's classic editor implies: `<p>` at blank lines, and `<br>` at line ends. */
export function addImpliedParagraphs(text: string): string {
  const open: string[] = [];
  const inlineMarkup: string[] = [];
  let html = "";
  let run = "";
  let at = 0;
  for (const match of text.matchAll(MARKUP)) {
    const [markup, whole, tag] = match;
    const name = (whole ?? tag ?? "").toLowerCase();
    run += text.slice(at, match.index);
    at = match.index + markup.length;
    if (!BLOCKS.has(name)) {
      run += `\0${inlineMarkup.push(markup) - 1}\0`;
      continue;
    }
    html += runToHtml(run, open.at(-1), inlineMarkup) + markup;
    run = "";
    if (markup.startsWith("</")) {
      if (open.includes(name)) open.length = open.lastIndexOf(name);
    } else {
      if (open.at(-1) === "p") open.pop();
      if (!EMPTY_BLOCKS.has(name)) open.push(name);
    }
    if (open.length === 0) html += "\n";
  }
  return (html + runToHtml(run + text.slice(at), open.at(-1), inlineMarkup)).trim();
}
