import { readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { type IdRanges, idsIn, rangesOf, rangesOfSorted, union } from "../id-ranges.ts";
import type { RulePage } from "../rules/expand.ts";
import type { Workshop } from "./maker.ts";
import type { Made } from "./table.ts";

/** Covers all that the host's built pages may show, so that none of them needs a record of its own. */
interface Cover {
  ids: IdRanges;
  menu: IdRanges;
  /** None of them is older than this version of the content. */
  since: number;
}

/** A file that a rule's template or stylesheet made, and the nodes that went into it. */
type RuleFile = Pick<Made, "size" | "mtime"> & { ids: IdRanges[] };

interface Stored {
  cover?: Cover;
  /** Many pages share one, so they name it by its place here. */
  ranges: IdRanges[];
  files: [file: string, size: number, mtime: number, ranges: number[]][];
}

/** Remembers which nodes the built files may show, to tell whether one that cannot be made again may stay. */
export class Shown {
  readonly #shop: Omit<Workshop, "shown">;
  readonly #path: string;
  #cover: Cover | undefined;
  #now: Cover | undefined;
  #files = new Map<string, RuleFile>();
  #stamp: string | undefined;
  #isSaved = true;
  #published: { ids: Set<number>; verdicts: Map<IdRanges, boolean> } | undefined;

  constructor(shop: Omit<Workshop, "shown">, path: string) {
    this.#shop = shop;
    this.#path = path;
  }

  /** Call before any file is written, so that the cover holds after a crash too. */
  startRun(): void {
    if (this.#stamp !== this.#look()) this.#read();
    const published = this.#shop.source.published?.();
    if (!published) return;
    const { ids, menu, version: since } = published;
    if (this.#now?.since !== since) [this.#now, this.#published] = [undefined, undefined];
    const now = { ids: this.#now?.ids ?? rangesOfSorted(ids), menu: rangesOf(menu), since };
    const old = this.#shop.output.manifest.files.size === 0 ? now : this.#cover;
    this.#now = now;
    this.#save(
      old && {
        ids: union(old.ids, now.ids),
        menu: union(old.menu, now.menu),
        since: Math.min(old.since, since),
      },
    );
  }

  /** Once no older file is left, what was withdrawn earlier no longer counts against any. */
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

  #look(): string {
    const stats = statSync(this.#path, { throwIfNoEntry: false });
    return `${stats?.ino} ${stats?.mtimeMs}`;
  }

  #read(): void {
    [this.#stamp, this.#cover, this.#files] = [this.#look(), undefined, new Map()];
    try {
      const { cover, ranges, files }: Stored = JSON.parse(readFileSync(this.#path, "utf8"));
      for (const [file, size, mtime, places] of files)
        this.#files.set(file, { size, mtime, ids: places.map((place) => ranges[place] ?? "") });
      this.#cover = cover;
    } catch {
      // With nothing known of them, no old file may stay.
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
    [this.#cover, this.#stamp, this.#isSaved] = [cover, this.#look(), true];
  }
}
