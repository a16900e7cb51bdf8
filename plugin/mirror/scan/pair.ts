import { isHomeOf, pathOfFile } from "../../format/index.ts";
import type { EntrySummary, LedgerEntry } from "../ledger/entries.ts";
import type { DeclaredIdentity } from "./peek-identity.ts";

/** A file that is new to the ledger or may have changed. */
export interface ScannedFile extends DeclaredIdentity {
  file: string;
  hash: string;
}

/** As much of an entry as pairing needs. With no files to pair it with, a summary will do. */
export type TrackedFile = EntrySummary & Partial<Pick<LedgerEntry, "hash" | "declaredUuid">>;

/** A node and a file that belong together. Either may be lacking. */
export interface NodeFilePair {
  uuid?: string;
  file?: string;
  /** Where the ledger had the node's file when the pair was made. */
  tracked?: string;
  /** The node that the file claims to be, though that node has another file. */
  original?: string;
}

export interface Pairing {
  /** Sighted files of nodes in the ledger, moved ones first. */
  known: NodeFilePair[];
  /** Files of no entry. Those with an id of their own come first and in order, so that no other takes it. */
  unknown: NodeFilePair[];
  /** Entries whose file is nowhere. */
  missing: TrackedFile[];
  /** Entries whose path now holds another node's file. */
  displaced: TrackedFile[];
}

export interface PairingInput {
  scannedFiles: ScannedFile[];
  /** The entries of the sighted paths and of the absent files. */
  entries: TrackedFile[];
  isTracked(uuid: string): boolean;
  /** False where files are never read, so that whatever is at a node's path counts as its file. */
  readsFiles: boolean;
}

function isAtDeclaredPath({ file, id = 0, alias = null }: ScannedFile): boolean {
  return isHomeOf(file, { id, alias });
}

function belongsTo(scanned: ScannedFile, entry: TrackedFile): boolean {
  return scanned.hash === entry.hash || [undefined, entry.uuid, entry.declaredUuid].includes(scanned.uuid);
}

/** Decides which file is whose: what stayed, what moved, what is a copy, and what is gone. */
export function pairFilesWithNodes({ scannedFiles, entries, isTracked, readsFiles }: PairingInput): Pairing {
  const entryAt = new Map(entries.map((entry) => [entry.file, entry]));
  const unmatchedEntries = new Set(entries);
  const stayed: NodeFilePair[] = [];
  const moved: NodeFilePair[] = [];
  const join = (scanned: ScannedFile, entry: TrackedFile): void => {
    unmatchedEntries.delete(entry);
    (scanned.file === entry.file ? stayed : moved).push({
      uuid: entry.uuid,
      file: scanned.file,
      tracked: entry.file,
    });
  };

  // Of two files with one identity, the original is the one whose name fits it, or else the later revision.
  let unpaired = scannedFiles
    .map((scanned) => ({ scanned, rank: isAtDeclaredPath(scanned) ? 0 : 1 }))
    .sort(
      (one, other) =>
        one.rank - other.rank ||
        (other.scanned.revision ?? 0) - (one.scanned.revision ?? 0) ||
        (one.scanned.file < other.scanned.file ? -1 : 1),
    )
    .map(({ scanned }) => scanned);
  const match = (find: (scanned: ScannedFile) => TrackedFile | undefined): void => {
    unpaired = unpaired.filter((scanned) => {
      const entry = unmatchedEntries.size > 0 ? find(scanned) : undefined;
      if (!entry || !unmatchedEntries.has(entry)) return true;
      join(scanned, entry);
      return false;
    });
  };
  const matchBy = (
    ofEntry: (entry: TrackedFile) => string | undefined,
    ofFile: (scanned: ScannedFile) => string | undefined,
  ): void => {
    if (unpaired.length === 0) return;
    const index = new Map<string | undefined, TrackedFile[]>();
    for (const entry of unmatchedEntries)
      index.set(ofEntry(entry), [...(index.get(ofEntry(entry))?.slice(-99) ?? []), entry]);
    index.delete(undefined);
    match((scanned) => index.get(ofFile(scanned))?.find((entry) => unmatchedEntries.has(entry)));
  };

  match((scanned) => {
    const entry = entryAt.get(scanned.file);
    return entry && (!readsFiles || belongsTo(scanned, entry)) ? entry : undefined;
  });
  matchBy(
    ({ hash }) => hash,
    ({ hash }) => hash,
  );
  matchBy(
    ({ uuid }) => uuid,
    ({ uuid }) => uuid,
  );
  matchBy(
    ({ declaredUuid }) => declaredUuid,
    ({ uuid }) => uuid,
  );
  // Another page's text was pasted over this one, or it was saved anew with another suffix.
  match(({ file }) => entryAt.get(file));
  matchBy(
    ({ file }) => pathOfFile(file),
    ({ file, uuid }) => (uuid ? undefined : pathOfFile(file)),
  );

  const claimed = new Set<string>();
  const ids = new Set<number>();
  const numbered: [id: number, pair: NodeFilePair][] = [];
  const others: NodeFilePair[] = [];
  for (const { file, uuid, id } of unpaired) {
    const isCopy = uuid !== undefined && (isTracked(uuid) || claimed.has(uuid));
    const ownsId = !isCopy && id !== undefined && !ids.has(id);
    if (uuid !== undefined) claimed.add(uuid);
    if (ownsId) ids.add(id);
    if (ownsId) numbered.push([id, { file, uuid }]);
    else others.push(isCopy ? { file, original: uuid } : { file, uuid });
  }

  const scannedPaths = new Set(scannedFiles.map(({ file }) => file));
  const inPlace = new Set(stayed.map(({ uuid }) => uuid));
  return {
    known: [...moved, ...stayed],
    unknown: [...numbered.sort(([one], [other]) => one - other).map(([, pair]) => pair), ...others],
    missing: [...unmatchedEntries],
    displaced: entries.filter((entry) => scannedPaths.has(entry.file) && !inPlace.has(entry.uuid)),
  };
}
