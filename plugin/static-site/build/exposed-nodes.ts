import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { type IdRanges, idsToRanges, mergeIdRanges, rangesToIds, sortedIdsToRanges } from "../id-ranges.ts";
import type { RulePage } from "../rules/rule-pages.ts";
import { exposedNodesPath, fileChangeStamp } from "./cache-folder.ts";
import type { BuildContext } from "./context.ts";
import type { BuiltFile } from "./route-table.ts";

/** Every node that any built page of the host may show. One record for all those pages keeps this small. */
interface HostPageNodes {
  ids: IdRanges;
  menu: IdRanges;
  /** None of those pages is older than this version of the content. */
  since: number;
}

function merged(one: HostPageNodes, other: HostPageNodes): HostPageNodes {
  const since = Math.min(one.since, other.since);
  return { ids: mergeIdRanges(one.ids, other.ids), menu: mergeIdRanges(one.menu, other.menu), since };
}

/** A file that a rule's template or stylesheet made, and the nodes that went into it. */
type RulePageNodes = Pick<BuiltFile, "size" | "mtime"> & { ids: IdRanges[] };

interface StoredJson {
  cover?: HostPageNodes;
  /** Many files share a set of ids, so `files` refers to it by its index here. */
  ranges: IdRanges[];
  files: [file: string, size: number, mtime: number, ranges: number[]][];
}

/**
 * Records which nodes the built files may show. When a page fails to build, its old file may stay only if all
 * of those nodes are still published.
 */
export class ExposedNodes {
  readonly #context: Omit<BuildContext, "exposed">;
  readonly #path: string;
  #hostPages: HostPageNodes | undefined;
  #publishedNow: HostPageNodes | undefined;
  #rulePages = new Map<string, RulePageNodes>();
  #stamp: string | undefined;
  #isSaved = true;
  #lookup: { ids: Set<number>; verdicts: Map<IdRanges, boolean> } | undefined;

  constructor(context: Omit<BuildContext, "exposed">) {
    this.#context = context;
    this.#path = exposedNodesPath(context.options);
  }

  /** Adds the nodes that are published now. Call it before writing any file, in case the run crashes. */
  startRun(): void {
    if (this.#stamp !== fileChangeStamp(this.#path)) this.#read();
    const published = this.#context.source.published?.();
    if (!published) return;
    const { ids, menu, version: since } = published;
    if (this.#publishedNow?.since !== since) [this.#publishedNow, this.#lookup] = [undefined, undefined];
    const now = { ids: this.#publishedNow?.ids ?? sortedIdsToRanges(ids), menu: idsToRanges(menu), since };
    const old = this.#context.output.manifest.files.size === 0 ? now : this.#hostPages;
    this.#publishedNow = now;
    this.#save(old && merged(old, now));
  }

  /** Once every old file has been rebuilt or removed, forgets the nodes that are no longer published. */
  endRun(): void {
    const { table, output } = this.#context;
    for (const [file] of this.#rulePages) if (!output.manifest.files.has(file)) this.#rulePages.delete(file);
    const outdated = [...table.outdated].flatMap(({ route, file }) => (route.asset ? [] : (file ?? [])));
    const old = [...table.releasedFiles, ...outdated];
    const isBehind = old.some((file) => output.manifest.files.has(file) && !this.#recordOf(file));
    this.#save(isBehind ? this.#hostPages : this.#publishedNow);
  }

  recordRulePage({ node, listedFrom, madeFrom }: RulePage, { file, size, mtime }: BuiltFile): void {
    this.#rulePages.set(file, { size, mtime, ids: [listedFrom, madeFrom, `${node ?? ""}`].filter(Boolean) });
    this.#isSaved = false;
  }

  /** Whether the old file of a route is known to show published nodes only. */
  mayStay(file: string, url: string): boolean {
    if (!this.#publishedNow) return true;
    const record = this.#recordOf(file);
    if (record) return record.ids.every((ids) => this.#arePublished(ids));
    const cover = this.#hostPages;
    if (!cover) return false;
    const reach = this.#context.source.reachOf?.(url, cover.since) ?? "all";
    return reach === "own" || this.#arePublished(reach === "menu" ? cover.menu : cover.ids);
  }

  #recordOf(file: string): RulePageNodes | undefined {
    const record = this.#rulePages.get(file);
    return record && this.#context.output.isUntouched({ ...record, file }) ? record : undefined;
  }

  #arePublished(ranges: IdRanges): boolean {
    this.#lookup ??= { ids: new Set(rangesToIds(this.#publishedNow?.ids ?? "")), verdicts: new Map() };
    const { ids, verdicts } = this.#lookup;
    const verdict = verdicts.get(ranges) ?? rangesToIds(ranges).every((id) => ids.has(id));
    verdicts.set(ranges, verdict);
    return verdict;
  }

  #read(): void {
    [this.#stamp, this.#hostPages, this.#rulePages] = [fileChangeStamp(this.#path), undefined, new Map()];
    try {
      const { cover, ranges, files }: StoredJson = JSON.parse(readFileSync(this.#path, "utf8"));
      for (const [file, size, mtime, indexes] of files)
        this.#rulePages.set(file, { size, mtime, ids: indexes.map((index) => ranges[index] ?? "") });
      this.#hostPages = cover;
    } catch {
      // Without a record, no old file may stay.
    }
  }

  #save(cover: HostPageNodes | undefined): void {
    if (this.#isSaved && JSON.stringify(cover) === JSON.stringify(this.#hostPages)) return;
    const indexes = new Map<IdRanges, number>();
    const indexOf = (ids: IdRanges): number => indexes.get(ids) ?? indexes.set(ids, indexes.size).size - 1;
    const files: StoredJson["files"] = [];
    for (const [file, { size, mtime, ids }] of this.#rulePages)
      files.push([file, size, mtime, ids.map(indexOf)]);
    const stored: StoredJson = { cover, ranges: [...indexes.keys()], files };
    writeFileSync(`${this.#path}.tmp`, JSON.stringify(stored));
    renameSync(`${this.#path}.tmp`, this.#path);
    [this.#hostPages, this.#stamp, this.#isSaved] = [cover, fileChangeStamp(this.#path), true];
  }
}
