import { insertRows, type Sql, selectTuples } from "../../core/index.ts";
import { fileKey } from "../../format/index.ts";
import type { LinkDigest } from "./link-index.ts";

/** As much of an entry as a scan needs to tell that nothing has changed. */
export interface EntrySummary {
  uuid: string;
  id: number;
  file: string;
  signature: string;
  /** The node's revision when it and the file last agreed. 0 while a merge waits to be written. */
  revision: number;
  /** The file must be written again though its node is the same, as when a link's target has moved. */
  stale: boolean;
  /** The file has a typed source beside it. */
  source: boolean;
}

/** What the ledger remembers of a node's file from when the two last agreed. */
export interface LedgerEntry extends EntrySummary {
  hash: string;
  alias: string | null;
  formerAliases: string[];
  /** The `offprint.revision` in the file, which reading does not raise. 0 if it has none of its own. */
  stamp: number;
  /** Marks of the versions of this file that have been live, oldest first. */
  versions: string[];
  agreedAt: number;
  /** Its rows in the link index. */
  links?: LinkDigest[];
  extraHead?: string[];
  /** Another node's uuid, which a copied file goes on declaring until it is next written. */
  declaredUuid?: string;
  /** Offprint read these bytes, rather than wrote them. */
  read?: boolean;
  /** The file needs a note, which could not be written. */
  unnoted?: boolean;
  /** The file has no closing tags, so their absence does not mean that it is half saved. */
  unclosed?: boolean;
  /** The file holds something that the node does not, so replacing it needs a kept copy. */
  keep?: boolean;
  /** Where the file was until another node's file took that path. `file` is then only a placeholder. */
  vacated?: string;
  /** It went missing along with too many others, and waits for a person to confirm. */
  held?: boolean;
}

type Tuple = [
  uuid: string,
  id: number,
  file: string,
  signature: string,
  revision: number,
  stale: number,
  source: number,
];

const SUMMARY = "uuid, id, file, signature, revision, stale, source";
const PAGE = 5000;

function summaryFrom([uuid, id, file, signature, revision, stale, source]: [
  ...Tuple,
  ...unknown[],
]): EntrySummary {
  return { uuid, id, file, signature, revision, stale: stale === 1, source: source === 1 };
}

/** The ledger's entries for one archive folder. */
export class EntryTable {
  readonly #sql: Sql;
  readonly #folder: string;
  readonly #written = new Map<string, string>();

  constructor(sql: Sql, folder: string) {
    this.#sql = sql;
    this.#folder = folder;
  }

  async summaries(): Promise<Map<string, EntrySummary>> {
    const all = new Map<string, EntrySummary>();
    for (let after: string | undefined = ""; after !== undefined; ) {
      const rest = "offprint_files WHERE folder = ? AND uuid > ? ORDER BY uuid LIMIT ?";
      const rows: Tuple[] = await selectTuples(this.#sql, SUMMARY, rest, [this.#folder, after, PAGE]);
      for (const row of rows) all.set(row[0], summaryFrom(row));
      after = rows.length === PAGE ? rows.at(-1)?.[0] : undefined;
    }
    return all;
  }

  async byUuids(uuids: string[]): Promise<Map<string, LedgerEntry>> {
    return new Map((await this.#where("uuid", uuids)).map((entry) => [entry.uuid, entry]));
  }

  /** The entries at these paths, or at twins of them. */
  byFileKeys(files: string[]): Promise<LedgerEntry[]> {
    return this.#where("file_key", files.map(fileKey));
  }

  async byFiles(files: string[]): Promise<Map<string, LedgerEntry>> {
    const wanted = new Set(files);
    return new Map(
      (await this.byFileKeys(files))
        .filter(({ file }) => wanted.has(file))
        .map((entry) => [entry.file, entry]),
    );
  }

  /** The file of each node that has one. */
  async files(uuids: string[]): Promise<Map<string, string>> {
    if (uuids.length === 0) return new Map();
    const rows = await this.#sql.query<Pick<EntrySummary, "uuid" | "file">>(
      "SELECT uuid, file FROM offprint_files WHERE folder = ? AND uuid IN (?)",
      [this.#folder, uuids],
    );
    return new Map(rows.map(({ uuid, file }) => [uuid, file]));
  }

  /** Some file in `folder` or in a twin of it, other than the file of `except`. */
  async anyFileInFolder(folder: string, except: string): Promise<string | undefined> {
    const [row] = await this.#sql.query<{ file: string }>(
      "SELECT file FROM offprint_files WHERE folder = ? AND file_key > ? AND file_key < ? AND uuid <> ? LIMIT 1",
      // "0" is the character after "/".
      [this.#folder, `${fileKey(folder)}/`, `${fileKey(folder)}0`, except],
    );
    return row?.file;
  }

  async stale(): Promise<string[]> {
    const select = "SELECT uuid FROM offprint_files WHERE folder = ? AND stale = 1";
    return (await this.#sql.query<{ uuid: string }>(select, [this.#folder])).map(({ uuid }) => uuid);
  }

  /** The signature of a file that this process has lately written, which spares a query for its echo. */
  justWritten(file: string): string | undefined {
    return this.#written.get(file);
  }

  put(entries: LedgerEntry[]): Promise<void> {
    if (this.#written.size > 1000) this.#written.clear();
    const [only] = entries;
    if (only && entries.length === 1 && !only.read)
      this.#sql.afterCommit(() => void this.#written.set(only.file, only.signature));
    const rows = entries.map(({ uuid, id, file, signature, revision, stale, source, ...detail }) => ({
      folder: this.#folder,
      uuid,
      id,
      file,
      file_key: fileKey(file),
      signature,
      revision,
      stale: Number(stale),
      source: Number(source),
      detail: JSON.stringify(detail),
    }));
    return insertRows(this.#sql, "offprint_files", rows, "folder, uuid");
  }

  /** Marks the entries of the nodes with these ids, and gives their uuids. */
  async markStale(ids: number[]): Promise<string[]> {
    if (ids.length === 0) return [];
    const [where, values] = ["WHERE folder = ? AND id IN (?)", [this.#folder, ids]];
    await this.#sql.query(`UPDATE offprint_files SET stale = 1 ${where}`, values);
    const rows = await this.#sql.query<{ uuid: string }>(`SELECT uuid FROM offprint_files ${where}`, values);
    return rows.map(({ uuid }) => uuid);
  }

  async remove(uuids: string[]): Promise<void> {
    if (uuids.length === 0) return;
    await this.#sql.query("DELETE FROM offprint_files WHERE folder = ? AND uuid IN (?)", [
      this.#folder,
      uuids,
    ]);
  }

  async #where(column: string, keys: string[]): Promise<LedgerEntry[]> {
    if (keys.length === 0) return [];
    const rest = `offprint_files WHERE folder = ? AND ${column} IN (?)`;
    const rows = await selectTuples<[...Tuple, string]>(this.#sql, `${SUMMARY}, detail`, rest, [
      this.#folder,
      keys,
    ]);
    return rows.map((row) => Object.assign(JSON.parse(row[7]), summaryFrom(row)));
  }
}
