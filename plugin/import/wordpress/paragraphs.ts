import { wordSet } from "../../html/index.ts";
import { Parts } from "./parts.ts";

const BLOCKS =
  wordSet(`address article aside blockquote caption col colgroup dd details div dl dt fieldset figcaption figure footer
   form h1 h2 h3 h4 h5 h6 header hgroup hr legend li main menu nav ol p pre section style summary table tbody
   td tfoot th thead tr ul`);
const EMPTY_BLOCKS = new Set(["col", "hr"]);
/** Blocks that cannot hold a paragraph. */
const SINGLE_LINE_BLOCK = /^(?:h[1-6]|dt|legend|summary)$/;

/** Matches a whole element whose line ends must not change, such as `<pre>`, or a comment, a tag or a part. */
const MARKUP =
  /<(pre|script|style|textarea|svg|math|select|audio|video|object|iframe)(?=[\s>])[\s\S]*?<\/\1\s*>|<!--[\s\S]*?-->|<\/?[a-z][a-z\d-]*(?:"[^"]*"|'[^']*'|[^<>"'])*>|\0(\d+);/gi;
/** Stands in for inline markup while line ends are converted. */
const INLINE = /\0(\d+)\0/g;
const SPACE = /([ \t\r\n]+)/;

/** Converts the text between two block tags. */
function markRun(run: string, container: string | undefined, inlineMarkup: string[], parts: Parts): string {
  const restore = (text: string) => text.replace(INLINE, (_all, index) => inlineMarkup[index] ?? "");
  if (container === "pre") return restore(run);
  const paragraphs: { before: string; text: string }[] = [];
  // Words are at even positions, and the white space between them at odd ones.
  const pieces = run.split(SPACE);
  for (let at = 0; at < pieces.length; at += 2) {
    const [space = "", word = "", last] = [pieces[at - 1], pieces[at], paragraphs.at(-1)];
    if (word === "") continue;
    if (!last || space.indexOf("\n") !== space.lastIndexOf("\n"))
      paragraphs.push({ before: space, text: word });
    else if (!space.includes("\n")) last.text += space + word;
    else {
      const hasBreak = /<br\b[^<>]*>$/i.test(restore(pieces[at - 2] ?? ""));
      last.text += (hasBreak ? space : parts.markup("<br>\n", space)) + word;
    }
  }
  const wraps = container === undefined || container === "blockquote" || paragraphs.length > 1;
  const marked = paragraphs.map(({ before, text }, at) => {
    const content = restore(text);
    if (container === "p")
      return (
        (at > 0 ? parts.markup("</p>") : "") +
        parts.markup(at > 0 ? "\n" : "", before) +
        (at > 0 ? parts.markup("<p>") : "") +
        content
      );
    if (SINGLE_LINE_BLOCK.test(container ?? ""))
      return parts.markup(at > 0 ? "<br>\n" : "", before) + content;
    // Hidden markup alone, or the tag of a link around a block, gets no paragraph.
    const isBare = /^(?:\s|<br>\n|<!--[\s\S]*?-->|<script[\s\S]*<\/script>|<a\b[^<>]*>$|^<\/a>)*$/i.test(
      parts.htmlOf(content),
    );
    const wrapped = wraps && !isBare ? parts.markup("<p>") + content + parts.markup("</p>\n") : content;
    return parts.markup("", before) + wrapped;
  });
  return marked.join("") + parts.markup("", pieces.at(-1) === "" ? pieces.at(-2) : "");
}

/** Adds to `parts` what WordPress's classic editor implies: `<p>` at blank lines, and `<br>` at line ends. */
export function markImpliedParagraphs(text: string, parts: Parts): string {
  const open: string[] = [];
  const inlineMarkup: string[] = [];
  let marked = "";
  let run = "";
  let at = 0;
  for (const match of text.matchAll(MARKUP)) {
    const [markup, whole, index] = match;
    const part = parts.at(index);
    const [, closes, tag = ""] = /^<(\/?)([a-z][a-z\d-]*)/i.exec(part?.html ?? markup) ?? [];
    const name = tag.toLowerCase();
    run += text.slice(at, match.index);
    at = match.index + markup.length;
    if (!BLOCKS.has(name)) {
      run += `\0${inlineMarkup.push(markup) - 1}\0`;
      continue;
    }
    marked += markRun(run, open.at(-1), inlineMarkup, parts) + markup;
    run = "";
    if (closes) {
      if (open.includes(name)) open.length = open.lastIndexOf(name);
    } else {
      if (open.at(-1) === "p") open.pop();
      const isComplete = whole || EMPTY_BLOCKS.has(name) || (part && part.role !== "markup");
      if (!isComplete) open.push(name);
    }
    if (open.length === 0) marked += parts.markup("\n");
  }
  return marked + markRun(run + text.slice(at), open.at(-1), inlineMarkup, parts);
}

/** Text with the paragraphs and line breaks that WordPress shows in it. */
export function addImpliedParagraphs(text: string): string {
  const parts = new Parts();
  return parts.htmlOf(markImpliedParagraphs(parts.protect(text), parts)).trim();
}
