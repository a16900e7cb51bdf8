import { resolve } from "node:path";
import { problemFrom } from "../../../plugin/core/index.ts";
import { UPLOADS } from "../../../plugin/format/index.ts";
import type {
  Asset,
  ImportItem,
  LegacyAsset,
  LegacyPage,
  LegacyReport,
  LegacySite,
} from "../../../plugin/import/index.ts";
import { type Node, OffprintError, type Problem } from "../../../plugin/index.ts";
import { ASSET_RECORD, AssetRecord } from "../../content/index.ts";
import { type LegacySource, managerOf, servedFolders } from "../legacy/index.ts";
import type { Site } from "../site.ts";
import { type ImportOptions, type ImportResult, importItems } from "./import-items.ts";
import { openPreview } from "./legacy-source.ts";
import { isSourceFile, withheldFrom } from "./legacy-withheld.ts";

export interface HtmlImportResult extends ImportResult {
  /** The signal ended it early. What was done is saved, and another import does the rest. */
  stopped: boolean;
  report: LegacyReport;
}

export interface Run {
  onProgress?: (done: number, total: number) => void;
  signal?: AbortSignal;
}

const NOT_COPIED =
  "not copied: no page links to it, so it would be public. An import without --status draft copies it.";

const belowUploads = (path: string): string => path.slice(UPLOADS.length + 1);
const assetOf = ({ file, path, oldPath }: LegacyAsset): Asset => ({
  from: file,
  to: belowUploads(path),
  oldPath,
});

function itemOf({ source, node, datesFromFile, assets, drawings }: LegacyPage, folder: string): ImportItem {
  const drawn = drawings.map(({ path, svg }) => ({
    from: resolve(folder, source),
    content: svg,
    to: belowUploads(path),
  }));
  return {
    source,
    input: { ...node, managedBy: null },
    datesFromFile,
    notes: [],
    assets: [...assets.map(assetOf), ...drawn],
  };
}

/** Imports the pages named in `only` with what they link to, or else the whole folder. */
async function importFrom(
  site: Site,
  legacy: LegacySite,
  options: LegacySource & ImportOptions & { only?: string[] },
  { onProgress, signal }: Run,
): Promise<HtmlImportResult> {
  const sources = options.only ?? legacy.sources;
  let [done, stopped] = [0, false];
  const goOn = (): boolean => {
    stopped = signal?.aborted ?? false;
    return !stopped;
  };
  const record = options.dryRun ? undefined : new AssetRecord(site.archiveDir).refresh();
  const oldPaths: string[] = [];
  const isPrivate = options.status === "draft";
  const linked = new Set<string>();
  async function* items(): AsyncGenerator<ImportItem> {
    for await (const page of legacy.pages(sources)) {
      if (!goOn()) return;
      oldPaths.push(...(page.node.formerAliases ?? []).filter((path) => /\.\w+$/.test(path)));
      for (const { source } of page.assets) linked.add(source);
      yield itemOf(page, resolve(site.dir, options.folder));
      onProgress?.(++done, sources.length);
    }
    if (options.only) return;
    yield* withheldFrom(legacy, resolve(site.dir, options.folder), options.prefix);
    // Other sites may link to files that no page here does. But such a file would be public beside the drafts.
    for (const asset of isPrivate ? [] : legacy.assets()) if (goOn()) yield { asset: assetOf(asset) };
  }
  onProgress?.(0, sources.length);
  const result = await importItems(site, items(), undefined, options);
  try {
    for (const page of oldPaths) if (record && !record.pageAt(page)) record.add({ page });
  } catch (error) {
    result.problems.push(problemFrom(ASSET_RECORD, error));
  }
  const unlinked = isPrivate && !options.only && !stopped ? legacy.assets() : [];
  for (const { source } of unlinked)
    if (!linked.has(source)) result.notices.push({ item: source, code: "unlinked", message: NOT_COPIED });
  const report = legacy.report();
  return { ...result, problems: [...report.failed, ...result.problems], stopped, report };
}

/** The pages that a generator would copy as they are, with what they link to. */
export async function* plainPages(
  site: Site,
  source: LegacySource,
  isShown: (path: string) => boolean,
): AsyncGenerator<ImportItem> {
  const legacy = await openPreview(site, source, isShown);
  for await (const page of legacy.pages()) yield itemOf(page, resolve(site.dir, source.folder));
  for (const problem of legacy.report().failed) yield { problem };
}

export function noPagesIn(folder: string, legacy: LegacySite): OffprintError {
  const { skipped } = legacy.report();
  const first = skipped.find(isSourceFile) ?? skipped[0];
  const why = first ? `${first.item} was skipped: ${first.message}` : "Check the path.";
  return new OffprintError("empty", `${folder}: not read: it holds no pages to import. ${why}`);
}

/** Imports an HTML file or folder for good. Pages that were served in place are adopted by it. */
export async function importHtml(
  site: Site,
  options: LegacySource & ImportOptions,
  run: Run = {},
): Promise<HtmlImportResult> {
  const legacy = await openPreview(site, options);
  if (legacy.sources.length + legacy.report().failed.length === 0) throw noPagesIn(options.folder, legacy);
  return importFrom(site, legacy, options, run);
}

/** Makes pages served in place ordinary nodes, with files in the archive, and copies the assets that they use. */
export async function adopt(
  site: Site,
  nodes: Pick<Node, "uuid" | "id" | "managedBy">[],
): Promise<ImportResult> {
  const all: ImportResult = { created: 0, updated: 0, unchanged: 0, skipped: 0, problems: [], notices: [] };
  const waiting = new Map(nodes.map((node) => [node.uuid, node]));
  for (const source of servedFolders(site)) {
    if (!nodes.some(({ managedBy }) => managedBy === managerOf(source))) continue;
    const legacy = await openPreview(site, source);
    const only = legacy.sources.filter((each) => waiting.delete(legacy.uuidOf(each)));
    const result = await importFrom(site, legacy, { ...source, only, existing: "skip" }, {});
    for (const count of ["created", "updated", "unchanged", "skipped"] as const) all[count] += result[count];
    for (const list of ["problems", "notices"] as const) all[list] = all[list].concat(result[list]);
  }
  const message = "not adopted: it is not a page of a folder that is served in place.";
  const missing = [...waiting.values()].map(
    ({ id }): Problem => ({ item: `node ${id}`, code: "missing", message }),
  );
  return { ...all, problems: [...all.problems, ...missing] };
}
