/**
 * Keeps TeX formulas as typed, since Markdown would take their `_`, `*` and backslashes for its own marks. Only a
 * formula that is closed counts, so a stray `$$` or a price changes nothing around it.
 */
import type { MarkdownIt, StateBlock, StateInline } from "markdown-it";
import { escapeHtml } from "./text.ts";

/** As in Pandoc, `$` needs no space just inside it and no digit after it. That leaves "$5 or $6" alone. */
const DOLLARS = /\$\$(?:\\.|[^\\$`]|\$(?!\$))+\$\$|\$(?![\s$])(?:\\.|[^\\$`])+(?<!\s)\$(?!\d)/sy;
const BRACKETS = /\\\((?:(?!\\[()]).)+\\\)|\\\[(?:(?!\\[[\]]).)+\\\]/sy;
/** `\[1\]` is also how Markdown escapes brackets, so such a formula must have a command, a power or an index. */
const LOOKS_LIKE_TEX = /\\[a-z]{2}|\^|(?<![a-z])[a-z]_[{\w]/i;
const LINK_OR_TAG = /\]\((?:[/#]|\w+:)|<\/[a-z]+>|<(?:a|img) /i;
const BLOCK_OPENER = /^(?:\$\$|\\\[$|\\begin\{([a-z]+\*?)\})/i;

function inlineFormula(state: StateInline, silent: boolean): boolean {
  const first = state.src[state.pos];
  if (first !== "$" && first !== "\\") return false;
  const pattern = first === "$" ? DOLLARS : BRACKETS;
  pattern.lastIndex = state.pos;
  const formula = pattern.exec(state.src)?.[0];
  if (!formula || pattern.lastIndex > state.posMax || LINK_OR_TAG.test(formula)) return false;
  if (first === "\\" && !LOOKS_LIKE_TEX.test(formula)) return false;
  if (!silent) state.push("formula", "span", 0).content = formula;
  state.pos += formula.length;
  return true;
}

/** A formula on lines of its own. Those may start with `+` or `=`, which would otherwise make lists and headings. */
function blockFormula(state: StateBlock, start: number, endLine: number, silent: boolean): boolean {
  const textOf = (line: number) => state.getLines(line, line + 1, state.blkIndent, false).trim();
  if (!/[$\\]/.test(state.src[(state.bMarks[start] ?? 0) + (state.tShift[start] ?? 0)] ?? "")) return false;
  const [opener, environment] = BLOCK_OPENER.exec(textOf(start)) ?? [];
  if (!opener) return false;
  const closer = environment ? `\\end{${environment}}` : opener === "$$" ? "$$" : "\\]";
  for (let line = start; line < endLine && !state.isEmpty(line); line++) {
    const text = textOf(line).slice(line === start ? opener.length : 0);
    if (!text.includes(closer)) continue;
    if (text.indexOf(closer) + closer.length < text.length) return false;
    if (silent) return true;
    state.line = line + 1;
    const token = state.push("formula", "p", 0);
    token.content = state.getLines(start, state.line, state.blkIndent, false).trim();
    token.map = [start, state.line];
    return true;
  }
  return false;
}

export function markdownFormulas(markdown: MarkdownIt): void {
  markdown.inline.ruler.before("escape", "formula", inlineFormula);
  markdown.block.ruler.after("fence", "formula", blockFormula, { alt: ["paragraph"] });
  markdown.renderer.rules.formula = (tokens, at) => {
    const { tag, content = "", block } = tokens[at] ?? {};
    return `<${tag} class="math">${escapeHtml(content)}</${tag}>${block ? "\n" : ""}`;
  };
}
