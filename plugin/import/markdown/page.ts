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
import type { GeneratedPage } from "./generators/rules.ts";
import { isListTemplate, readHtmlBodyAndTitle } from "./html-source.ts";
import { markdownPageMetadata, type PathMetadata } from "./metadata.ts";
import { firstHeading } from "./syntax.ts";
import { embedsAsLinks } from "./tags/embeds.ts";

interface PageFileContent {
  frontMatter: FrontMatter;
  notes: string[];
  /** The file's modification time. */
  changed: string;
}

/** Eleventy's special values for `date`, which mean the date of the file or of its commits. */
const FILE_DATE = /^(?:git )?(?:last modified|created)$/i;

const NO_TEXT =
  "it has no text of its own, so what readers saw came from the theme or a script. Write its text, or import the built site instead.";

function showsNothing(body: string): boolean {
  const invisible =
    /<(script|style)\b.*?(?:<\/\1\s*>|$)|<\/?(?:html|head|body|meta|link|div|canvas|!doctype)\b[^<>]*>/gis;
  return body.replace(invisible, "").trim() === "";
}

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

/** An address that a generator gives but that is not for a page of the new site. */
function whyNoPage({ url, draftReason }: GeneratedPage): string | undefined {
  return /^\/404(?:\.html|\/)?$/.test(url)
    ? 'it is the old "not found" page, and Offprint has its own'
    : draftReason;
}

/**
 * Makes a node input from a Markdown file, or an HTML file with front matter, by its generator's rules. `attention`
 * has the notes that need a person, and `left` the tags that stay as text.
 */
export function buildMarkdownPage(
  { frontMatter, notes: sourceNotes, changed }: PageFileContent,
  file: { fromPath: PathMetadata; isHtml: boolean; generated?: GeneratedPage },
  rules: GeneratorPageRules,
  options: ImportReaderOptions,
) {
  const { fromPath, isHtml, generated } = file;
  const [notes, attention] = [[...sourceNotes], generated?.note ? [generated.note] : []];
  const { values, asWritten } = frontMatter;
  const datesFromFile = typeof values.date === "string" && FILE_DATE.test(values.date.trim());
  if (datesFromFile && /^git/i.test(String(values.date)))
    notes.push(`"date" is ${JSON.stringify(values.date)}, but git is not asked: it has its file's date.`);
  const dated = datesFromFile ? { ...frontMatter, asWritten: { ...asWritten, date: changed } } : frontMatter;
  const input = markdownPageMetadata(dated, file, attention, options);

  const stripped = stripComments(frontMatter.body, rules.commentSyntaxes(values), isHtml);
  if (stripped.body !== frontMatter.body)
    notes.push("its comments are left out, as they are not for visitors.");
  const expanded = rules.expandTags(values, stripped.body);
  attention.push(...new Set(expanded.notes));
  const body = embedsAsLinks(expanded.body, isHtml);
  if (body !== expanded.body) notes.push("its embedded players and frames are links now.");
  const hidden = frontMatter.draftReason ?? rules.exclusion?.why ?? (generated && whyNoPage(generated));
  const isFrontList =
    generated?.url === "/" && /\{%-?\s*for\s+\w+\s+in\s+\w+\.posts\b/.test(expanded.left.join());
  const isTemplate = isFrontList || (isHtml && !fromPath.isPost && isListTemplate(stripped.body));
  const why =
    hidden ??
    inheritedDraftReason(values, rules.inherited) ??
    stripped.draftReason ??
    (isTemplate ? "it is a template that lists other pages" : expanded.draftReason);
  if (why && (input.status === "published" || input.publishAt)) {
    input.status = "draft";
    delete input.publishAt;
    // What the generator hides as well, no reader will miss.
    const remedy = isFrontList
      ? "Offprint's own list of pages is the front page. For its other text, import the built site."
      : undefined;
    if (!options.status) (hidden ? notes : attention).push(draftReasonNote(why, options, remedy));
  }
  if (input.publishAt)
    notes.push(
      draftReasonNote("its date is in the future", options, `It is scheduled for ${input.publishAt}.`),
    );
  if (generated && !generated.isGuess && input.status === "published" && showsNothing(body))
    attention.push(NO_TEXT);

  const content = isHtml ? readHtmlBodyAndTitle(body) : { body, title: undefined };
  const fromName = fromPath.name.replace(/[-_]+/g, " ").trim() || "Home";
  const title = input.title ?? rules.title ?? (isHtml ? content.title : firstHeading(body)) ?? fromName;
  const format: NodeInput["format"] = isHtml ? "filtered_html" : "markdown";
  const { left } = expanded;
  return {
    input: { ...input, title, body: content.body, format },
    notes,
    attention,
    left,
    datesFromFile,
    isFrontList,
  };
}
