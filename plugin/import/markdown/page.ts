import { readFile, stat } from "node:fs/promises";
import { LIMITS, type NodeInput, OffprintError, timestamp } from "../../core/index.ts";
import { decodeText } from "../../html/index.ts";
import type { ReadOptions } from "../item.ts";
import { draftNote } from "../publish-status.ts";
import { causeOf } from "../read-errors.ts";
import { withoutComments } from "./comments.ts";
import { type FrontMatter, splitFrontMatter } from "./front-matter/parse.ts";
import { inheritedDoubt } from "./front-matter/status.ts";
import type { PageRules } from "./generators/folder-rules.ts";
import { htmlContent, isListTemplate } from "./html-source.ts";
import { metadataOf, type Place } from "./metadata.ts";
import { firstHeading, hasTextInHtmlBlock } from "./syntax.ts";

export interface PageSource {
  matter: FrontMatter;
  notes: string[];
  /** When the file was last changed. */
  changed: string;
}

export interface MarkdownPage {
  /** With its links still as typed. */
  input: NodeInput & { alias: string; body: string };
  notes: string[];
  datesFromFile: boolean;
}

/** Eleventy's words for a date of the file or of its commits. */
const FILE_DATE = /^(?:git )?(?:last modified|created)$/i;

const HTML_LEFT_OUT = 'Hugo leaves out the text in its HTML, as "markup.goldmark.renderer.unsafe" is not set';

async function bytesOf(file: string): Promise<{ bytes: Buffer; changed: string }> {
  try {
    const { size, mtime } = await stat(file);
    if (size <= LIMITS.fileBytes) return { bytes: await readFile(file), changed: timestamp(mtime) };
  } catch (error) {
    throw new OffprintError("unreadable", causeOf(error), { cause: error });
  }
  throw new OffprintError("too-large", `not read: it is over ${LIMITS.fileBytes / 2 ** 20} MB. Split it.`);
}

export async function readPageSource(file: string): Promise<PageSource> {
  const { bytes, changed } = await bytesOf(file);
  const { text, note } = decodeText(bytes);
  if (text.includes("\0")) {
    throw new OffprintError("not-text", "not read: it is not a text file. Save it as UTF-8 text.");
  }
  if (text.trim() === "")
    throw new OffprintError("empty", "not imported: it is empty. Write in it or remove it.");
  const lines = text.replace(/\r\n?/g, "\n");
  if (/^<{7} [^\n]*\n[\s\S]*?^={7}\n[\s\S]*?^>{7} /m.test(lines.replace(/^(```|~~~)[\s\S]*?^\1/gm, ""))) {
    throw new OffprintError(
      "conflict-markers",
      "not imported: it holds merge conflict markers. Resolve them.",
    );
  }
  return { matter: splitFrontMatter(lines), notes: note ? [note] : [], changed };
}

/** One file, of Markdown or of HTML with front matter, as its generator would show it. */
export function pageOf(
  { matter, notes: sourceNotes, changed }: PageSource,
  { place, isHtml }: { place: Place; isHtml: boolean },
  rules: PageRules,
  options: ReadOptions,
): MarkdownPage {
  const notes = [...sourceNotes];
  const { values, typed } = matter;
  const datesFromFile = typeof values.date === "string" && FILE_DATE.test(values.date.trim());
  if (datesFromFile && /^git/i.test(String(values.date)))
    notes.push(`"date" is ${JSON.stringify(values.date)}, but git is not asked: it has its file's date.`);
  const dated = datesFromFile ? { ...matter, typed: { ...typed, date: changed } } : matter;
  const input = metadataOf(dated, place, notes, options);

  const { body, doubt } = withoutComments(matter.body, rules.commentsIn(values), isHtml);
  if (body !== matter.body) notes.push("its comments are left out, as they are not for visitors.");
  const isTemplate = isHtml && !place.isPost && isListTemplate(body);
  const why =
    matter.doubt ??
    rules.exclusion?.why ??
    inheritedDoubt(values, rules.inherited) ??
    doubt ??
    (rules.dropsRawHtml && !isHtml && hasTextInHtmlBlock(body) ? HTML_LEFT_OUT : undefined) ??
    (isTemplate ? "it is a template that lists other pages" : undefined);
  if (why && input.status === "published") {
    input.status = "draft";
    if (!options.status) notes.push(draftNote(why, options));
  }

  const content = isHtml ? htmlContent(body) : { body, title: input.title ?? firstHeading(body) };
  const title = input.title ?? content.title ?? (place.name.replace(/[-_]+/g, " ").trim() || "Home");
  const format = isHtml ? "filtered_html" : "markdown";
  return { input: { ...input, title, body: content.body, format }, notes, datesFromFile };
}
