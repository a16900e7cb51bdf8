/** The Markdown or HTML that takes the place of a generator's tag. */
import { escapeHtml } from "../../../html/index.ts";

/** A body whose tags have been replaced as far as Offprint can. */
export interface ExpandedBody {
  body: string;
  /** The tags that stay as text, as they are written. */
  left: string[];
  notes: string[];
  /** Set if the body may hold text that its generator hides. */
  draftReason?: string;
}

/** Adds a block with the blank lines that Markdown needs, inside the list item or quote that `before` ends in. */
export function appendBlock(before: string, block: string, after: string): string {
  const line = before.slice(before.lastIndexOf("\n") + 1);
  const [start = ""] = /^(?:[\s>]|[-*+] |\d+[.)] )*/.exec(line) ?? [];
  const margin = start.replace(/[^\s>]/g, " ");
  const gap = `\n${margin.trimEnd()}\n${margin}`;
  const above = before.slice(0, before.length - line.length);
  const isSeparate = start !== margin || /(?:^|\n[ \t>]*\n)$/.test(above.slice(-200));
  const lead = line !== start ? gap : isSeparate ? "" : `\n${margin}`;
  const tail = /^[ \t]*(?:\n?$|\n[ \t>]*\n)/.test(after) ? "" : /^[ \t]*\n/.test(after) ? `\n${margin}` : gap;
  return before + lead + block.replaceAll("\n", `\n${margin}`) + tail;
}

/** `before` is the text before the tag. The indentation of that tag is not part of the code. */
export function codeBlock(code: string, language: string, before: string, isHtml: boolean): string {
  const margin = /(?<=^|\n)[ \t>]*$/.exec(before.slice(-200))?.[0] ?? "";
  const lines = code
    .replace(/^[ \t]*\n+/, "")
    .replace(margin.includes(">") ? /\n[ \t>]*$/ : /$/, "")
    .trimEnd()
    .split("\n");
  const isIndented = lines.every((line) => line.startsWith(margin) || line.trim() === "");
  const text = lines.map((line) => (isIndented ? line.slice(margin.length) : line)).join("\n");
  const name = /^[\w+#.-]*/.exec(language)?.[0] ?? "";
  if (isHtml) return `<pre><code${name && ` class="language-${name}"`}>${escapeHtml(text)}</code></pre>`;
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}${name}\n${text}\n${fence}`;
}

/** An HTML link, which works in Markdown too. */
export function linkTo(url: string, text = url): string {
  const literal = escapeHtml(text).replace(/[*_`[\\$]/g, (mark) => `&#${mark.charCodeAt(0)};`);
  return `<a href="${escapeHtml(url)}">${literal}</a>`;
}
