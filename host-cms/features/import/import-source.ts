/** Identifies what a path holds and imports it, for both the command and the admin pages. */
import { basename, resolve } from "node:path";
import { canonicalPath } from "../../../plugin/format/index.ts";
import {
  detectImportKind,
  IMPORT_KIND_NAMES,
  type ImportItem,
  type ImportKind,
  legacyUuid,
  loadReaderForPath,
} from "../../../plugin/import/index.ts";
import { normaliseAlias, OffprintError } from "../../../plugin/index.ts";
import { remoteMediaNotices } from "../fetch-media/index.ts";
import type { Site } from "../site.ts";
import {
  type ImportRunOptions,
  importHtml,
  readPlainHtmlPages,
  type SourceImportResult,
} from "./html-import.ts";
import type { ImportSourceOptions } from "./html-source.ts";
import { type ImportOptions, importItems } from "./import-items.ts";

/** A file or folder whose kind is known, and whose options suit that kind. */
export interface ImportSource extends ImportSourceOptions {
  kind: ImportKind;
}

interface SourceRunOptions extends ImportRunOptions {
  /** Is filled with the title of each page whose source is only a line, such as `export.xml:120`. */
  titles?: Map<string, string>;
}

const REMEDIES = {
  publish: "To publish it, change that, or add --status published, which publishes every page.",
  author: "Name one with --owner.",
};

/** Throws if the path is of no known kind, or an option would do nothing. `nameOf` names options in errors. */
export async function identifyImportSource(
  source: ImportSourceOptions,
  baseFolder: string,
  nameOf = (option: Exclude<keyof ImportSourceOptions, "folder">) => `--${option}`,
): Promise<ImportSource> {
  const kind = await detectImportKind(resolve(baseFolder, source.folder));
  if (kind === "html") return { ...source, kind };
  const found = `${source.folder} is ${IMPORT_KIND_NAMES[kind]}`;
  const refuse = (option: string, kinds: string) =>
    new OffprintError("bad-flag", `${option} applies to ${kinds}, and ${found}. Leave it out.`);
  const forHtml = (["selector", "xsl", "exclude"] as const).find((option) => source[option] !== undefined);
  if (forHtml) throw refuse(nameOf(forHtml), "HTML");
  if (source.prefix !== undefined && kind !== "markdown" && kind !== "generator")
    throw refuse(nameOf("prefix"), "HTML and Markdown");
  const prefix = canonicalPath(source.prefix ?? "") && (normaliseAlias(source.prefix ?? "") ?? "");
  return { folder: source.folder, prefix, kind };
}

/** Reads a source of any kind but HTML. Stores nothing. */
export async function* readImportSource(
  site: Site,
  source: ImportSource,
  { status, owner }: ImportOptions = {},
): AsyncGenerator<ImportItem> {
  const path = resolve(site.dir, source.folder);
  const readPlainPages = (isShown: (path: string) => boolean) => readPlainHtmlPages(site, source, isShown);
  const read = await loadReaderForPath(path, source.kind);
  if (read) yield* read(path, { prefix: source.prefix, status, owner, readPlainPages, remedies: REMEDIES });
  if (source.kind === "generator") return;
  // An earlier import may have read this file as one HTML page, which made all of its content public.
  const name = basename(path);
  const uuids = [legacyUuid(source.prefix ?? "", name.normalize("NFC"))];
  yield { withheld: { source: name, why: `it is ${IMPORT_KIND_NAMES[source.kind]}, not HTML`, uuids } };
}

async function importByKind(
  site: Site,
  source: ImportSource,
  options: ImportOptions,
  run: SourceRunOptions,
): Promise<SourceImportResult> {
  if (source.kind === "html") return importHtml(site, { ...options, ...source }, run);
  async function* items(): AsyncGenerator<ImportItem> {
    for await (const item of readImportSource(site, source, options)) {
      if (run.signal?.aborted) return;
      // Cloned, since a slice of a string keeps the whole page in memory.
      if ("input" in item && typeof item.input.title === "string" && /:\d+$/.test(item.source))
        run.titles?.set(item.source, structuredClone(item.input.title.slice(0, 100)));
      yield item;
    }
  }
  return importItems(site, items(), (done) => run.onProgress?.(done, 0), options);
}

export async function importFromSource(
  site: Site,
  source: ImportSource,
  options: ImportOptions = {},
  run: SourceRunOptions = {},
): Promise<SourceImportResult> {
  const result = await importByKind(site, source, options, run);
  if (!options.dryRun) result.notices.push(...(await remoteMediaNotices(site)));
  return result;
}
