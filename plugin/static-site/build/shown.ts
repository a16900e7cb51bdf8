import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { type IdRanges, idsIn, rangesOf, rangesOfSorted, union } from "../id-ranges.ts";
import type { RulePage } from "../rules/expand.ts";
import type { Workshop } from "./context.ts";
import { fileStamp, shownPath } from "./place.ts";
import type { Made } from "./table.ts";

/** Every node that any built page of the host may show. One record for all those pages keeps this small. */
interface Cover {
  ids: IdRanges;
  menu: IdRanges;
  /** None of those pages is older than this version of the content. */
  since: number;
}

function merged(one: Cover, other: Cover): Cover {
  const since = Math.min(one.since, other.since);
  return { ids: union(one.ids, other.ids), menu: union(one.menu, other.menu), since };
}

/** A file that a rule's template or stylesheet made, and the nodes that went into it. */
type RuleFile = Pick<Made, "size" | "mtime"> & { ids: IdRanges[] };

interface Stored {
  cover?: Cover;
  /** Many files share a set of ids, so `files` refers to it by its index here. */
  ranges: IdRanges[];
  files: [file: string, size: number, mtime: number, ranges: number[]][];
}

/**
 * Records which nodes the built files may show. When a page fails to build, its old file may stay only if all
 * of those nodes are still published.
 */
export class Shown {
  readonly #shop: Workshop;
  readonly #path: string;
  #cover: Cover | undefined;
  #now: Cover | undefined;
  #files = new Map<string, RuleFile>();
  #stamp: string | undefined;
  #isSaved = true;
  #published: { ids: Set<number>; verdicts: Map<IdRanges, boolean> } | undefined;

  constructor(shop: Workshop) {
    this.#shop = shop;
    this.#path = shownPath(shop.options);
  }

  /** Adds the nodes that are published now. Call it before writing any file, in case the run crashes. */
  startRun(): void {
    if (this.#stamp !== fileStamp(this.#path)) this.#read();
    const published = this.#shop.source.published?.();
    if (!published) return;
    const { ids, menu, version: since } = published;
    if (this.#now?.since !== since) [this.#now, this.#published] = [undefined, undefined];
    const now = { ids: this.#now?.ids ?? rangesOfSorted(ids), menu: rangesOf(menu), since };
    const old = this.#shop.output.manifest.files.size === 0 ? now : this.#cover;
    this.#now = now;
    this.#save(old && merged(old, now));
  }

  /** Once every old file has been rebuilt or removed, forgets the nodes that are no longer published. */
  endRun(): void {
    const { table, output } = this.#shop;
    for (const [file] of this.#files) if (!output.manifest.files.has(file)) this.#files.delete(file);
    const old = [
      ...table.released,
      ...[...table.outdated].flatMap(({ claim, file }) => (claim.asset ? [] : (file ?? []))),
    ];
    const isBehind = old.some((file) => output.manifest.files.has(file) && !this.#recordOf(file));
    this.#save(isBehind ? this.#cover : this.#now);
  }

  note({ node, listedFrom, madeFrom }: RulePage, { file, size, mtime }: Made): void {
    this.#files.set(file, { size, mtime, ids: [listedFrom, madeFrom, `${node ?? ""}`].filter(Boolean) });
    this.#isSaved = false;
  }

  /** Whether the old file of a route is known to show published nodes only. */
  mayStay(file: string, url: string): boolean {
    if (!this.#now) return true;
    const record = this.#recordOf(file);
    if (record) return record.ids.every((ids) => this.#arePublished(ids));
    const cover = this.#cover;
    if (!cover) return false;
    const reach = this.#shop.source.reachOf?.(url, cover.since) ?? "all";
    return reach === "own" || this.#arePublished(reach === "menu" ? cover.menu : cover.ids);
  }

  #recordOf(file: string): RuleFile | undefined {
    const record = this.#files.get(file);
    return record && this.#shop.output.holds({ ...record, file }) ? record : undefined;
  }

  #arePublished(ranges: IdRanges): boolean {
    this.#published ??= { ids: new Set(idsIn(this.#now?.ids ?? "")), verdicts: new Map() };
    const { ids, verdicts } = this.#published;
    const verdict = verdicts.get(ranges) ?? idsIn(ranges).every((id) => ids.has(id));
    verdicts.set(ranges, verdict);
    return verdict;
  }

  #read(): void {
    [this.#stamp, this.#cover, this.#files] = [fileStamp(this.#path), undefined, new Map()];
    try {
      const { cover, ranges, files }: Stored = JSON.parse(readFileSync(this.#path, "utf8"));
      for (const [file, size, mtime, places] of files)
        this.#files.set(file, { size, mtime, ids: places.map((place) => ranges[place] ?? "") });
      this.#cover = cover;
    } catch {
      // Without a record, no old file may stay.
    }
  }

  #save(cover: Cover | undefined): void {
    if (this.#isSaved && JSON.stringify(cover) === JSON.stringify(this.#cover)) return;
    const places = new Map<IdRanges, number>();
    const placeOf = (ids: IdRanges): number => places.get(ids) ?? places.set(ids, places.size).size - 1;
    const files: Stored["files"] = [];
    for (const [file, { size, mtime, ids }] of this.#files) files.push([file, size, mtime, ids.map(placeOf)]);
    const stored: Stored = { cover, ranges: [...places.keys()], files };
    writeFileSync(`${this.#path}.tmp`, JSON.stringify(stored));
    renameSync(`${this.#path}.tmp`, this.#path);
    [this.#cover, this.#stamp, this.#isSaved] = [cover, fileStamp(this.#path), true];
  }
}
