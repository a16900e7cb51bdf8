import { realpath } from "node:fs/promises";
import { join, posix, resolve } from "node:path";
import { problemFromError } from "../../../plugin/core/index.ts";
import { canonicalPath, UPLOADS_FOLDER } from "../../../plugin/format/index.ts";
import {
  type ImportItem,
  type LegacyAsset,
  type LegacyPage,
  type LegacyReport,
  type LegacySite,
  listFolder,
} from "../../../plugin/import/index.ts";
import { OffprintError, type Problem } from "../../../plugin/index.ts";
import { IMPORTED_ASSET_LOG, ImportedAssetLog } from "../../content/index.ts";
import { recordBrokenLinks } from "../broken-links.ts";
import type { Site } from "../site.ts";
import { type ImportSourceOptions, isExportOrGeneratorSource, openHtmlImport } from "./html-source.ts";
import { type ImportOptions, type ImportResult, importItems } from "./import-items.ts";

/** The result of importing a source of any kind. The added members are set only for HTML. */
export interface SourceImportResult extends ImportResult {
  /** Whether the signal aborted it. What was done is saved, and another import does the rest. */
  stopped?: boolean;
  report?: LegacyReport;
}

export interface ImportRunOptions {
  onProgress?: (done: number, total: number) => void;
  signal?: AbortSignal;
}

const NOT_COPIED =
  "not copied: no page links to it, so it would be public. An import without --status draft copies it.";

const belowUploads = (path: string): string => path.slice(UPLOADS_FOLDER.length + 1);
const assetOf = ({ file, content, path, oldPath }: LegacyAsset) => ({
  from: file,
  content,
  to: belowUploads(path),
  oldPath,
});

function pageItem({ source, node, datesFromFile, assets, drawings }: LegacyPage, folder: string): ImportItem {
  const from = resolve(folder, source);
  const svgFiles = drawings.map(({ path, svg }) => ({ from, content: svg, to: belowUploads(path) }));
  const input = { ...node, managedBy: null };
  return {
    source,
    input,
    datesFromFile,
    notesGuesses: true,

    notes: [],
    assets: [...assets.map(assetOf), ...svgFiles],
  };
}

/** The copies, exports and generator sources in a folder. An earlier import may have made public pages and assets of them. */
async function* withheldItems(legacy: LegacySite, folder: string, prefix = ""): AsyncGenerator<ImportItem> {
  const root = await realpath(folder);
  for (const { item: source, code } of legacy.report().skipped) {
    const why = { duplicate: "it is a copy of another page", "not-a-page": "it is kept as a file" }[code];
    if (why) yield { withheld: { source, why, uuids: [legacy.uuidOf(source)] } };
  }
  for (const { item, code } of legacy.report().skipped.filter(isExportOrGeneratorSource)) {
    const inside = code === "generator-source" && (await listFolder(join(root, item)).catch(() => undefined));
    const why = code === "export" ? "it is an export" : "it is a generator's source";
    for (const source of inside ? [...inside.files.keys()].map((path) => `${item}/${path}`) : [item]) {
      const asset = { from: join(root, source), to: posix.join(canonicalPath(prefix), source) };
      yield { withheld: { source, why, uuids: [legacy.uuidOf(source)], asset } };
    }
  }
}

/** Imports the pages named in `only` with the assets that they link to, or else the whole folder. */
export async function importHtmlPages(
  site: Site,
  legacy: LegacySite,
  options: ImportSourceOptions & ImportOptions & { only?: string[] },
  { onProgress, signal }: ImportRunOptions = {},
): Promise<SourceImportResult> {
  const folder = resolve(site.dir, options.folder);
  const sources = options.only ?? legacy.sources;
  let [done, stopped] = [0, false];
  const shouldContinue = (): boolean => {
    stopped = signal?.aborted ?? false;
    return !stopped;
  };
  const log = options.dryRun ? undefined : new ImportedAssetLog(site.archiveDir).refresh();
  const oldPaths: string[] = [];
  const asDrafts = options.status === "draft";
  const profileNotes: Problem[] = [];
  const linked = new Set<string>();
  const brokenUrls = new Set<string>();
  async function* items(): AsyncGenerator<ImportItem> {
    for await (const page of legacy.pages(sources)) {
      if (!shouldContinue()) return;
      oldPaths.push(...(page.node.formerAliases ?? []).filter((path) => /\.\w+$/.test(path)));
      for (const { source } of page.assets) linked.add(source);
      for (const url of page.brokenUrls) brokenUrls.add(structuredClone(url));
      yield pageItem(page, folder);
      onProgress?.(++done, sources.length);
    }
    if (options.only) return;
    const found = await legacy.profile();
    if (found) yield { profile: found.profile, key: `html:${found.key}`, assets: found.assets.map(assetOf) };
    profileNotes.push(...(found?.notes ?? []));
    yield* withheldItems(legacy, folder, options.prefix);
    // Unlinked files are copied too, since other sites may link to them. Not with drafts: the files would be public.
    for (const asset of asDrafts ? [] : legacy.assets())
      if (shouldContinue()) yield { asset: assetOf(asset) };
  }
  onProgress?.(0, sources.length);
  const result = await importItems(site, items(), undefined, options);
  try {
    for (const page of oldPaths) if (log && !log.oldPageSpelling(page)) log.add({ page });
  } catch (error) {
    result.problems.push(problemFromError(IMPORTED_ASSET_LOG, error));
  }
  result.notices.push(...profileNotes);
  if (log) result.problems.push(...recordBrokenLinks(site, brokenUrls));
  const unlinked = asDrafts && !options.only && !stopped ? legacy.assets() : [];
  for (const { source } of unlinked)
    if (!linked.has(source)) result.notices.push({ item: source, code: "unlinked", message: NOT_COPIED });
  const report = legacy.report();
  return { ...result, problems: [...report.failed, ...result.problems], stopped, report };
}

/** The HTML pages of a site generator's source that it would copy unchanged, with their assets. */
export async function* readPlainHtmlPages(
  site: Site,
  source: ImportSourceOptions,
  isShown: (path: string) => boolean,
): AsyncGenerator<ImportItem> {
  const legacy = await openHtmlImport(site, source, isShown);
  for await (const page of legacy.pages()) yield pageItem(page, resolve(site.dir, source.folder));
  for (const problem of legacy.report().failed) yield { problem };
  // The generator's settings name the site, but only these pages know their own menu.
  const found = await legacy.profile();
  const { menu, sectionMenus } = found?.profile ?? {};
  if (found) yield { profile: { menu, sectionMenus }, key: `html:${found.key}` };
}

export function noPagesError(folder: string, legacy: LegacySite): OffprintError {
  const { skipped } = legacy.report();
  const first = skipped.find(isExportOrGeneratorSource) ?? skipped[0];
  const why = first ? `${first.item} was skipped: ${first.message}` : "Check the path.";
  return new OffprintError("empty", `${folder}: not read: it holds no pages to import. ${why}`);
}

/** Imports an HTML file or folder. Those of its pages that were served in place become ordinary nodes. */
export async function importHtml(
  site: Site,
  options: ImportSourceOptions & ImportOptions,
  run: ImportRunOptions = {},
): Promise<SourceImportResult> {
  const legacy = await openHtmlImport(site, options);
  if (legacy.sources.length + legacy.report().failed.length === 0) throw noPagesError(options.folder, legacy);
  return importHtmlPages(site, legacy, options, run);
}
