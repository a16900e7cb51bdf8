import { insertRows, type SqlValue, selectTuples } from "../../core/index.ts";
import { caseFoldedPath } from "../../format/index.ts";
import type { LinkDigest } from "./link-index.ts";
import { LedgerTable } from "./table.ts";

/** The part of a ledger entry that a scan needs to tell that nothing has changed. */
export interface LedgerEntrySummary {
  uuid: string;
  id: number;
  file: string;
  /** See `fileSignature`. Null makes every scan read the file. */
  signature: string | null;
  /** The node's revision when it and the file last agreed. Null while a merge waits to be written. */
  revision: number | null;
  /** The file must be written again although its node is unchanged, as when a page that it links to has moved. */
  stale: boolean;
  /** The archive holds a typed source for the file. */
  hasSource: boolean;
}

/** What the ledger records about a node's file from when the two last agreed. */
export interface LedgerEntry extends LedgerEntrySummary {
  hash: string;
  /** The file's hash with LF line endings, if it has others. */
  lfHash?: string;
  /** See `listingOf`. */
  listing?: string;
  alias: string | null;
  formerAliases: string[];
  /** The file's own `offprint.revision`, if any. Reading an edit raises the node's revision, but not this. */
  fileRevision: number | null;
  /** The `versionHash` of each version of this file that has been live, oldest first. */
  versions: string[];
  agreedAt: number;
  /** The file's rows in the link index. */
  links?: LinkDigest[];
  extraHead?: string[];
  /** Another node's uuid, which a copied file goes on declaring until it is next written. */
  declaredUuid?: string;
  /** Offprint read these bytes, rather than wrote them. */
  wasRead?: boolean;
  /** The file's `NodeSnapshot` could not be written, and must be tried again. */
  needsSnapshot?: boolean;
  /** The file never had closing tags, so their absence does not mean that it is half saved. */
  lacksClosingTags?: boolean;
  /** The file holds something that the node does not. */
  needsKeptCopy?: boolean;
  /** Where the file was until another node's file took that path. `file` is then an unused name under `node/`. */
  displacedFrom?: string;
  /** The file went missing along with too many others, and a person must confirm the deletion. */
  deletionHeld?: boolean;
}

/** In a row, a missing signature is stored as "", and a missing revision as 0. */
type Row = [uuid: string, id: number, file: string, signature: string, revision: number, ...rest: SqlValue[]];

const SUMMARY_COLUMNS = "uuid, id, file, signature, revision, stale, source";
const ROWS_PER_QUERY = 5000;

/** The keys that these fields are stored under in the JSON of the `detail` column. */
const STORED_KEYS = {
  fileRevision: "stamp",
  wasRead: "read",
  needsSnapshot: "unnoted",
  lacksClosingTags: "unclosed",
  needsKeptCopy: "keep",
  displacedFrom: "vacated",
  deletionHeld: "held",
} satisfies Partial<Record<keyof LedgerEntry, string>>;
const FIELD_NAMES = Object.fromEntries(Object.entries(STORED_KEYS).map(([field, key]) => [key, field]));

function renameKeys(object: Record<string, unknown>, names: Record<string, string>): Record<string, unknown> {
  const renamed: Record<string, unknown> = {};
  for (const key in object) renamed[names[key] ?? key] = object[key];
  return renamed;
}

function summaryFrom([uuid, id, file, signature, revision, stale, source]: Row): LedgerEntrySummary {
  return {
    uuid,
    id,
    file,
    signature: signature || null,
    revision: revision || null,
    stale: stale === 1,
    hasSource: source === 1,
  };
}

function entryFrom(row: Row): LedgerEntry {
  const detail = renameKeys(JSON.parse(row[7] as string), FIELD_NAMES);
  detail.fileRevision ||= null;
  if (row[8]) detail.listing = row[8];
  return Object.assign(detail, summaryFrom(row)) as unknown as LedgerEntry;
}

function rowFrom(entry: LedgerEntry, folder: string) {
  const { uuid, id, file, signature, revision, stale, hasSource, listing = "", ...detail } = entry;
  detail.fileRevision ??= 0;
  return {
    folder,
    uuid,
    id,
    file,
    file_key: caseFoldedPath(file),
    signature: signature ?? "",
    revision: revision ?? 0,
    stale: Number(stale),
    source: Number(hasSource),
    checksum: entry.lfHash ?? entry.hash,
    listing,
    detail: JSON.stringify(renameKeys(detail, STORED_KEYS)),
  };
}

/** The ledger's entries for one archive folder. */
export class LedgerEntryTable extends LedgerTable {
  readonly #written = new Map<string, string | null>();

  async summaries(): Promise<Map<string, LedgerEntrySummary>> {
    const all = new Map<string, LedgerEntrySummary>();
    for (let after: string | undefined = ""; after !== undefined; ) {
      const rest = "offprint_files WHERE folder = ? AND uuid > ? ORDER BY uuid LIMIT ?";
      const values = [this.folder, after, ROWS_PER_QUERY];
      const rows: Row[] = await selectTuples(this.sql, SUMMARY_COLUMNS, rest, values);
      for (const row of rows) all.set(row[0], summaryFrom(row));
      after = rows.length === ROWS_PER_QUERY ? rows.at(-1)?.[0] : undefined;
    }
    return all;
  }

  async byUuids(uuids: string[]): Promise<Map<string, LedgerEntry>> {
    return new Map((await this.#where("uuid", uuids)).map((entry) => [entry.uuid, entry]));
  }

  /** The entries at these paths, or at paths that differ only in case or Unicode form. */
  byFileKeys(files: string[]): Promise<LedgerEntry[]> {
    return this.#where("file_key", files.map(caseFoldedPath));
  }

  async byFiles(files: string[]): Promise<Map<string, LedgerEntry>> {
    const wanted = new Set(files);
    const entries = (await this.byFileKeys(files)).filter(({ file }) => wanted.has(file));
    return new Map(entries.map((entry) => [entry.file, entry]));
  }

  /** Maps uuids to files. */
  async files(uuids: string[]): Promise<Map<string, string>> {
    if (uuids.length === 0) return new Map();
    const select = "SELECT uuid, file FROM offprint_files WHERE folder = ? AND uuid IN (?)";
    const rows = await this.sql.query<{ uuid: string; file: string }>(select, [this.folder, uuids]);
    return new Map(rows.map(({ uuid, file }) => [uuid, file]));
  }

  /** Any file in `folder`, whatever its case, other than that of the node `except`. */
  async anyFileInFolder(folder: string, except: string): Promise<string | undefined> {
    const [row] = await this.sql.query<{ file: string }>(
      "SELECT file FROM offprint_files WHERE folder = ? AND file_key > ? AND file_key < ? AND uuid <> ? LIMIT 1",
      // "0" is the character after "/".
      [this.folder, `${caseFoldedPath(folder)}/`, `${caseFoldedPath(folder)}0`, except],
    );
    return row?.file;
  }

  async stale(): Promise<string[]> {
    const select = "SELECT uuid FROM offprint_files WHERE folder = ? AND stale = 1";
    return (await this.sql.query<{ uuid: string }>(select, [this.folder])).map(({ uuid }) => uuid);
  }

  /** The signature of a file that this process wrote recently. It lets the watcher skip its own writes cheaply. */
  justWritten(file: string): string | undefined {
    return this.#written.get(file) ?? undefined;
  }

  put(entries: LedgerEntry[]): Promise<void> {
    if (this.#written.size > 1000) this.#written.clear();
    const [only] = entries;
    if (only && entries.length === 1 && !only.wasRead)
      this.sql.afterCommit(() => void this.#written.set(only.file, only.signature));
    const rows = entries.map((entry) => rowFrom(entry, this.folder));
    return insertRows(this.sql, "offprint_files", rows, "folder, uuid");
  }

  /** Marks the entries of the nodes with these ids, and gives their uuids. */
  async markStale(ids: number[]): Promise<string[]> {
    if (ids.length === 0) return [];
    const [where, values] = ["WHERE folder = ? AND id IN (?)", [this.folder, ids]];
    await this.sql.query(`UPDATE offprint_files SET stale = 1 ${where}`, values);
    const rows = await this.sql.query<{ uuid: string }>(`SELECT uuid FROM offprint_files ${where}`, values);
    return rows.map(({ uuid }) => uuid);
  }

  async remove(uuids: string[]): Promise<void> {
    if (uuids.length === 0) return;
    const statement = "DELETE FROM offprint_files WHERE folder = ? AND uuid IN (?)";
    await this.sql.query(statement, [this.folder, uuids]);
  }

  async #where(column: string, keys: string[]): Promise<LedgerEntry[]> {
    if (keys.length === 0) return [];
    const rest = `offprint_files WHERE folder = ? AND ${column} IN (?)`;
    const rows = await selectTuples<Row>(this.sql, `${SUMMARY_COLUMNS}, detail, listing`, rest, [
      this.folder,
      keys,
    ]);
    return rows.map(entryFrom);
  }
}
