import { realpath, stat } from "node:fs/promises";
import { basename, dirname, resolve } from "node:path";
import { OffprintError } from "../core/index.ts";
import { decodeNonHtmlText } from "../html/index.ts";
import { detectGenerator } from "./detect-generator.ts";
import {
  HTML_FILE_PATTERN,
  isGeneratorHtmlPage,
  isHtmlFile,
  listFolder,
  MARKDOWN_FILE_PATTERN,
} from "./folder.ts";
import { fileRefusalByContent, hasFrontMatter, isWordPressExport } from "./inspect-file.ts";
import type { ImportReader } from "./item.ts";
import { readOrThrowUnreadable } from "./read-errors.ts";
import { IMPORTERS, type ImportKind, sourceKindBySuffix } from "./readers.ts";
import { readFirstBytes } from "./text-stream.ts";

/** A site generator's templates and output, which do not show what format its pages are in. */
const TEMPLATES_AND_OUTPUT = /^(?:_site|_layouts|_includes|layouts|themes|public)\//;

export const EXPORT_SUFFIX = /\.(?:jsonl|ndjson|wxr|xml)$/i;

/** What a WordPress site keeps in its uploads folder are neither pages nor exports. */
export const UPLOADS_BESIDE_EXPORT = /^(?:wp-content|uploads)\//;

async function kindOfFolder(path: string): Promise<ImportKind> {
  if (detectGenerator(path)) return "generator";
  const { files } = await listFolder(await realpath(path));
  const names = [...files.keys()].filter((name) => !TEMPLATES_AND_OUTPUT.test(name));
  const [markdown, html]: [string[], string[]] = [
    names.filter((name) => MARKDOWN_FILE_PATTERN.test(name)),
    [],
  ];
  for (const name of names.filter(isHtmlFile))
    (isGeneratorHtmlPage(name, files.get(name) ?? "") ? markdown : html).push(name);
  // A site's README and licence do not make it a Markdown site.
  const pages = markdown.filter((name) => !/^(?:readme|licen[cs]e|changelog|contributing)\./i.test(name));
  const exports = names.filter((name) => EXPORT_SUFFIX.test(name));
  const arePagesUploads = [...html, ...pages].every((name) => UPLOADS_BESIDE_EXPORT.test(name));
  if (exports.length > 0 && arePagesUploads) return "exports";
  const isMarkdown =
    html.length > 0
      ? pages.length > html.length
      : markdown.length > 0 &&
        (pages.length > 0 || ![...files.keys()].some((name) => HTML_FILE_PATTERN.test(name)));
  return isMarkdown ? "markdown" : "html";
}

function kindOfFile(path: string): ImportKind {
  const head = readFirstBytes(path);
  const text = decodeNonHtmlText(head).text.trimStart();
  // This wins over the suffix: read as a page, an export would be published with its passwords.
  if (!/^[[{#]/.test(text) && !hasFrontMatter(text) && isWordPressExport(text)) return "wordpress";
  const bySuffix = sourceKindBySuffix(path);
  if (bySuffix) return bySuffix;
  if (/\.(?:html?|xhtml|shtml)$/i.test(path)) {
    if (isGeneratorHtmlPage(`${basename(dirname(resolve(path)))}/${basename(path)}`, path))
      return "generator";
    return /^[[{]/.test(text) && fileRefusalByContent(path) ? "json" : "html";
  }
  if (/^(?:\{\s*"|\[\s*[{\]])/.test(text)) return "json";
  if (/^(?:---|\+\+\+)[ \t]*[\r\n]|^#{1,6} /.test(text) || hasFrontMatter(text)) return "markdown";
  if (/<rss[\s>]|WordPress eXtended RSS/.test(text)) return "wordpress";
  if (/\.xml$/i.test(path) && !/<html[\s>]/i.test(text)) return "wordpress";
  if (/^(?:<|[^\0]*<(?:html|head|body|title|p|h1|div)[\s>])/i.test(text)) return "html";
  const remedy = /^(?:PK[^ -~]{2}|[^ -~]\x8b)/.test(head.toString("latin1"))
    ? "It is compressed: unpack it first."
    : "Give it the suffix of what it holds: .jsonl, .md, .xml or .html.";
  const why = "it does not look like JSON Lines, Markdown, a WordPress export or HTML.";
  throw new OffprintError("unknown-format", `${path}: not read: ${why} ${remedy}`);
}

/** Throws if the path is missing, or of no known kind. */
export function detectImportKind(path: string): Promise<ImportKind> {
  return readOrThrowUnreadable(path, async () => {
    const entry = await stat(path);
    if (!entry.isFile() && !entry.isDirectory())
      throw new Error("it is a pipe or device. Save it to a file.");
    return entry.isDirectory() ? kindOfFolder(path) : kindOfFile(path);
  });
}

/** The reader for a file or folder, or undefined for HTML. */
export async function loadReaderForPath(path: string, known?: ImportKind): Promise<ImportReader | undefined> {
  return IMPORTERS[known ?? (await detectImportKind(path))].load?.();
}
