import type { MarkdownIt, StateBlock, StateCore, Token } from "markdown-it";
import {
  anyTextSchema,
  BODY_FORMATS,
  type BodyFormat,
  checkOptions,
  enumSchema,
  LIMITS,
  looseEnumSchema,
  OffprintError,
  optionsSchema,
} from "../core/index.ts";
import { type FilterResult, filterForFormat, filterHtml, type HtmlFilter } from "./filter.ts";
import { markdownFormulas } from "./markdown-formulas.ts";
import { escapeHtml } from "./text.ts";

const htmlArguments = optionsSchema({
  body: anyTextSchema,
  format: looseEnumSchema(BODY_FORMATS).default("filtered_html"),
  filter: enumSchema(["filtered_html", "full_html"]).optional(),
});

/** `maxNesting` leaves `refuseDeepNesting` room to act first, since a list goes down two levels at once. */
export const MARKDOWN_OPTIONS = { html: true, maxNesting: LIMITS.depth + 3 };

let markdown: Promise<MarkdownIt> | undefined;
let basicMarkdown: Promise<MarkdownIt> | undefined;

/**
 * The footnote plugin drops a note that nothing refers to, a second note with the same label, and a note that
 * holds another. This makes the first two kinds ordinary text where they stand, and un-nests the third.
 */
function keepEveryFootnote(state: StateCore): void {
  const { list = [] } = (state.env.footnotes ?? {}) as { list?: { label: string }[] };
  const wanted = new Set<unknown>(list.map(({ label }) => label));
  const text: Token[] = [];
  const notes: Token[][] = [];
  const outer: Token[][] = [];
  let current = text;
  for (const token of state.tokens) {
    if (token.type === "footnote_reference_open") {
      outer.push(current);
      if (!wanted.delete(token.meta?.label)) continue;
      current = [token];
      notes.push(current);
    } else if (token.type === "footnote_reference_close") {
      const parent = outer.pop() ?? text;
      if (parent !== current) current.push(token);
      current = parent;
    } else current.push(token);
  }
  state.tokens = text.concat(notes.flat());
}

/** A label with a space makes no footnote. Read as a link's definition, `[^a b]: word` would vanish. */
function spacedLabelAsText(state: StateBlock, line: number, endLine: number, silent: boolean): boolean {
  const label = /^\s*\[\^([^\]]*)\]:/.exec(state.getLines(line, line + 1, state.blkIndent, false))?.[1];
  const paragraph = state.md.block.ruler.getRules("").at(-1);
  return label?.includes(" ") === true && paragraph?.(state, line, endLine, silent) === true;
}

/** Past its `maxNesting`, markdown-it drops the rest of the text silently, so this refuses it earlier. */
function refuseDeepNesting({ level }: StateBlock, line: number): boolean {
  if (level <= LIMITS.depth) return false;
  throw new OffprintError(
    "too-deep",
    `lists and quotes are nested more than ${LIMITS.depth} elements deep at line ${line + 1} of the Markdown. Indent them less.`,
  );
}

/** CommonMark with tables, strikethrough and footnotes. Version 0.1 made the HTML of its nodes with only these. */
async function loadBasicMarkdown(): Promise<MarkdownIt> {
  const [{ default: create }, { default: footnotes }] = await Promise.all([
    import("markdown-it"),
    import("markdown-it-footnote"),
  ]);
  // With inline notes, text such as `^[a-z]` or `2^[link](url)` would become a footnote.
  const parser = create(MARKDOWN_OPTIONS).use(footnotes).disable("footnote_inline");
  parser.core.ruler.before("footnote_tail", "keep_every_note", keepEveryFootnote);
  parser.block.ruler.before("table", "refuse_deep_nesting", refuseDeepNesting);
  parser.block.ruler.before("reference", "spaced_label", spacedLabelAsText);
  return parser;
}

async function loadMarkdown(): Promise<MarkdownIt> {
  const [parser, { githubMarkdown }] = await Promise.all([
    loadBasicMarkdown(),
    import("./markdown-github.ts"),
  ]);
  return parser.use(githubMarkdown).use(markdownFormulas);
}

async function markdownToHtml(source: string): Promise<string> {
  markdown ??= loadMarkdown();
  return (await markdown).render(source);
}

function plainToHtml(text: string): string {
  return text
    .replace(/\r\n?/g, "\n")
    .split(/\n\s*\n/)
    .filter((paragraph) => paragraph.trim() !== "")
    .map((paragraph) => `<p>${paragraph.trim().split("\n").map(escapeHtml).join("<br>\n")}</p>`)
    .join("\n");
}

async function convertToHtml(body: string, format: BodyFormat): Promise<string> {
  return format === "markdown" ? markdownToHtml(body) : format === "plain" ? plainToHtml(body) : body;
}

/** Converts a body from its format to filtered HTML. `dropped` says what the filter removed. */
export async function htmlOf(
  body: string,
  formatName: BodyFormat,
  filter?: HtmlFilter,
): Promise<FilterResult> {
  const { format } = checkOptions("htmlOf", htmlArguments, { body, format: formatName, filter }, "bad-input");
  return filterHtml(await convertToHtml(body, format), filter ?? filterForFormat(format));
}

/** `htmlOf` as it was before an iframe became a link. A node keeps that HTML until its body is saved again. */
export async function htmlWithoutIframeLinks(body: string, format: BodyFormat): Promise<string> {
  return filterHtml(await convertToHtml(body, format), filterForFormat(format), { dropIframes: true }).html;
}

/**
 * The HTML that version 0.1 stored for a Markdown body, which has no heading ids, bare links, task lists or formulas.
 * A node keeps that HTML until its body is saved again.
 */
export async function earlierMarkdownHtml(
  body: string,
  filter: HtmlFilter = "filtered_html",
): Promise<string> {
  basicMarkdown ??= loadBasicMarkdown();
  return filterHtml((await basicMarkdown).render(body), filter, { dropIframes: true }).html;
}
