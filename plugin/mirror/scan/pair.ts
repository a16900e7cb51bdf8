import { sitePathOfFile } from "../../format/index.ts";
import type { LedgerEntry, LedgerEntrySummary } from "../ledger/entries.ts";
import { type DeclaredFile, isAtDeclaredPath } from "./peek-identity.ts";

/** A file that is new to the ledger or may have changed. */
export interface ScannedFile extends DeclaredFile {
  hash: string;
}

/** The part of a ledger entry that pairing needs. If no file was scanned, the summary alone is enough. */
export type TrackedFile = LedgerEntrySummary & Partial<Pick<LedgerEntry, "hash" | "declaredUuid">>;

/** A node and a file that belong together. A new file has no node, and a node may have no file. */
export interface NodeFilePair {
  uuid?: string;
  file?: string;
  /** Where the ledger had the node's file when the pair was made. */
  tracked?: string;
  /** For a copy: the uuid that it declares, which belongs to a node that has another file. */
  original?: string;
}

interface Pairing {
  /** Scanned files of nodes in the ledger, moved ones first. */
  known: NodeFilePair[];
  /** Files that are not in the ledger. Those that declare a free id come first, so that no other takes it. */
  unknown: NodeFilePair[];
  /** Entries whose file is gone. */
  missing: TrackedFile[];
  /** Entries whose path now holds another node's file. */
  displaced: TrackedFile[];
}

interface PairingInput {
  scannedFiles: ScannedFile[];
  /** The entries whose file has changed or is not at its path. */
  entries: TrackedFile[];
  isTracked(uuid: string): boolean;
  /** If false, swaps are not followed: whatever is at a node's path counts as its file. */
  readsFiles: boolean;
}

function belongsTo(scanned: ScannedFile, entry: TrackedFile): boolean {
  return scanned.hash === entry.hash || [undefined, entry.uuid, entry.declaredUuid].includes(scanned.uuid);
}

/** Matches files to ledger entries, to find what stayed, what moved, what is a copy and what is gone. */
export function pairFilesWithNodes({ scannedFiles, entries, isTracked, readsFiles }: PairingInput): Pairing {
  const entryAt = new Map(entries.map((entry) => [entry.file, entry]));
  const unmatchedEntries = new Set(entries);
  const stayed: NodeFilePair[] = [];
  const moved: NodeFilePair[] = [];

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
      unmatchedEntries.delete(entry);
      const pair = { uuid: entry.uuid, file: scanned.file, tracked: entry.file };
      (scanned.file === entry.file ? stayed : moved).push(pair);
      return false;
    });
  };
  const matchBy = (
    ofEntry: (entry: TrackedFile) => string | undefined,
    ofFile: (file: ScannedFile) => string | undefined,
  ): void => {
    if (unpaired.length === 0) return;
    const index = new Map<string | undefined, TrackedFile[]>();
    for (const entry of unmatchedEntries)
      index.set(ofEntry(entry), [...(index.get(ofEntry(entry))?.slice(-99) ?? []), entry]);
    index.delete(undefined);
    match((scanned) => index.get(ofFile(scanned))?.find((entry) => unmatchedEntries.has(entry)));
  };

  // From the strongest evidence to the weakest. Each step sees only what the earlier ones left unmatched.
  match((scanned) => {
    const entry = entryAt.get(scanned.file);
    return entry && (!readsFiles || belongsTo(scanned, entry)) ? entry : undefined;
  });
  for (const key of ["hash", "uuid", "declaredUuid"] as const)
    matchBy(
      (entry) => entry[key],
      ({ hash, uuid }) => (key === "hash" ? hash : uuid),
    );
  // Another page's text was pasted over this one, or it was saved anew with another suffix.
  match(({ file }) => entryAt.get(file));
  matchBy(
    ({ file }) => sitePathOfFile(file),
    ({ file, uuid }) => (uuid ? undefined : sitePathOfFile(file)),
  );

  // What is left belongs to no entry. Of several files that declare one uuid or id, the first gets it.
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
