/** The one way from a path to its import, for the command and for the admin pages. */
import { basename, resolve } from "node:path";
import { canonicalPath } from "../../../plugin/format/index.ts";
import {
  type ImportItem,
  KIND_NAMES,
  type Kind,
  kindOf,
  type LegacyReport,
  legacyUuid,
  readerFor,
} from "../../../plugin/import/index.ts";
import { normaliseAlias, OffprintError } from "../../../plugin/index.ts";
import type { LegacySource } from "../legacy/index.ts";
import type { Site } from "../site.ts";
import { type ImportOptions, type ImportResult, importItems } from "./import-items.ts";
import type { Run } from "./legacy-import.ts";

/** A file or folder whose kind is known, and whose options suit that kind. */
export interface Source extends LegacySource {
  kind: Kind;
}

export interface SourceResult extends ImportResult {
  /** For HTML. */
  report?: LegacyReport;
}

/** Throws if the path is of no known kind, or an option would do nothing. `nameOf` names options in errors. */
export async function recogniseSource(
  source: LegacySource,
  baseFolder: string,
  nameOf = (option: Exclude<keyof LegacySource, "folder">) => `--${option}`,
): Promise<Source> {
  const kind = await kindOf(resolve(baseFolder, source.folder));
  if (kind === "html") return { ...source, kind };
  const refuse = (option: string, kinds: string) =>
    new OffprintError(
      "bad-flag",
      `${option} applies to ${kinds}, and ${source.folder} is ${KIND_NAMES[kind]}. Leave it out.`,
    );
  const forHtml = (["selector", "xsl", "exclude"] as const).find((option) => source[option] !== undefined);
  if (forHtml) throw refuse(nameOf(forHtml), "HTML");
  if (source.prefix !== undefined && kind !== "markdown" && kind !== "generator")
    throw refuse(nameOf("prefix"), "HTML and Markdown");
  const prefix = canonicalPath(source.prefix ?? "") && (normaliseAlias(source.prefix ?? "") ?? "");
  return { folder: source.folder, prefix, kind };
}

/** What a source of any kind but HTML holds. Stores nothing. */
export async function* readSource(
  site: Site,
  source: Source,
  { status, owner }: ImportOptions = {},
): AsyncGenerator<ImportItem> {
  const path = resolve(site.dir, source.folder);
  async function* readPlainPages(isShown: (path: string) => boolean) {
    yield* (await import("./legacy-import.ts")).plainPages(site, source, isShown);
  }
  const read = await readerFor(path, source.kind);
  if (read) yield* read(path, { prefix: source.prefix, status, owner, readPlainPages });
  if (source.kind === "generator") return;
  // Once taken for a single HTML page, an export is public with all that it holds.
  const uuids = [legacyUuid(source.prefix ?? "", basename(path).normalize("NFC"))];
  yield { withheld: { source: basename(path), why: `it is ${KIND_NAMES[source.kind]}, not HTML`, uuids } };
}

export async function importSource(
  site: Site,
  source: Source,
  options: ImportOptions = {},
  run: Run = {},
): Promise<SourceResult> {
  if (source.kind === "html")
    return (await import("./legacy-import.ts")).importHtml(site, { ...options, ...source }, run);
  async function* items(): AsyncGenerator<ImportItem> {
    for await (const item of readSource(site, source, options)) {
      if (run.signal?.aborted) return;
      yield item;
    }
  }
  return importItems(site, items(), (done) => run.onProgress?.(done, 0), options);
}
