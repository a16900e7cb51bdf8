import { readFile, stat } from "node:fs/promises";
import { isoTimestamp, LIMITS, type NodeInput, OffprintError } from "../../core/index.ts";
import { decodeNonHtmlText } from "../../html/index.ts";
import type { ImportReaderOptions } from "../item.ts";
import { draftReasonNote } from "../publish-status.ts";
import { describeReadError } from "../read-errors.ts";
import { stripComments } from "./comments.ts";
import { type FrontMatter, splitFrontMatter } from "./front-matter/parse.ts";
import { inheritedDraftReason } from "./front-matter/status.ts";
import type { GeneratorPageRules } from "./generators/folder-rules.ts";
import { isListTemplate, readHtmlBodyAndTitle } from "./html-source.ts";
import { markdownPageMetadata, type PathMetadata } from "./metadata.ts";
import { firstHeading, hasTextInHtmlBlock } from "./syntax.ts";

interface PageFileContent {
  frontMatter: FrontMatter;
  notes: string[];
  /** The file's modification time. */
  changed: string;
}

/** Eleventy's special values for `date`, which mean the date of the file or of its commits. */
const FILE_DATE = /^(?:git )?(?:last modified|created)$/i;

const HTML_LEFT_OUT = 'Hugo leaves out the text in its HTML, as "markup.goldmark.renderer.unsafe" is not set';

async function readWithinLimit(file: string): Promise<{ bytes: Buffer; changed: string }> {
  try {
    const { size, mtime } = await stat(file);
    if (size <= LIMITS.fileBytes) return { bytes: await readFile(file), changed: isoTimestamp(mtime) };
  } catch (error) {
    throw new OffprintError("unreadable", describeReadError(error), { cause: error });
  }
  throw new OffprintError("too-large", `not read: it is over ${LIMITS.fileBytes / 2 ** 20} MB. Split it.`);
}

export async function readMarkdownFile(file: string): Promise<PageFileContent> {
  const { bytes, changed } = await readWithinLimit(file);
  const { text, note } = decodeNonHtmlText(bytes);
  if (text.includes("\0")) {
    throw new OffprintError("not-text", "not read: it is not a text file. Save it as UTF-8 text.");
  }
  if (text.trim() === "")
    throw new OffprintError("empty", "not imported: it is empty. Write in it or remove it.");
  const lines = text.replace(/\r\n?/g, "\n");
  if (/^<{7} [^\n]*\n[\s\S]*?^={7}\n[\s\S]*?^>{7} /m.test(lines.replace(/^(```|~~~)[\s\S]*?^\1/gm, ""))) {
    const message = "not imported: it holds merge conflict markers. Resolve them.";
    throw new OffprintError("conflict-markers", message);
  }
  return { frontMatter: splitFrontMatter(lines), notes: note ? [note] : [], changed };
}

/** Makes a node input from a Markdown file, or an HTML file with front matter, by its generator's rules. */
export function buildMarkdownPage(
  { frontMatter, notes: sourceNotes, changed }: PageFileContent,
  { fromPath, isHtml }: { fromPath: PathMetadata; isHtml: boolean },
  rules: GeneratorPageRules,
  options: ImportReaderOptions,
) {
  const notes = [...sourceNotes];
  const { values, asWritten } = frontMatter;
  const datesFromFile = typeof values.date === "string" && FILE_DATE.test(values.date.trim());
  if (datesFromFile && /^git/i.test(String(values.date)))
    notes.push(`"date" is ${JSON.stringify(values.date)}, but git is not asked: it has its file's date.`);
  const dated = datesFromFile ? { ...frontMatter, asWritten: { ...asWritten, date: changed } } : frontMatter;
  const input = markdownPageMetadata(dated, fromPath, notes, options);

  const { body, draftReason } = stripComments(frontMatter.body, rules.commentSyntaxes(values), isHtml);
  if (body !== frontMatter.body) notes.push("its comments are left out, as they are not for visitors.");
  const isTemplate = isHtml && !fromPath.isPost && isListTemplate(body);
  const why =
    frontMatter.draftReason ??
    rules.exclusion?.why ??
    inheritedDraftReason(values, rules.inherited) ??
    draftReason ??
    (rules.dropsRawHtml && !isHtml && hasTextInHtmlBlock(body) ? HTML_LEFT_OUT : undefined) ??
    (isTemplate ? "it is a template that lists other pages" : undefined);
  if (why && input.status === "published") {
    input.status = "draft";
    if (!options.status) notes.push(draftReasonNote(why, options));
  }

  const content = isHtml ? readHtmlBodyAndTitle(body) : { body, title: input.title ?? firstHeading(body) };
  const title = input.title ?? content.title ?? (fromPath.name.replace(/[-_]+/g, " ").trim() || "Home");
  const format: NodeInput["format"] = isHtml ? "filtered_html" : "markdown";
  return { input: { ...input, title, body: content.body, format }, notes, datesFromFile };
}
