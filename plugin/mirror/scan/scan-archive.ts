import { basename } from "node:path";
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { errorMessage } from "../../core/index.ts";
import { fileMatchesAlias, filePathForNode, originalOfConflictCopy } from "../../format/index.ts";
import { readFileState } from "../archive/file-state.ts";
import type { ConfinedFolder } from "../archive/folder.ts";
import { isPathBlocked, listPageFiles } from "../archive/listing.ts";
import { hasArchiveMarker } from "../archive/marker.ts";
import { readSnapshot, SNAPSHOTS_FOLDER, snapshotPath, TYPED_SOURCES_FOLDER } from "../archive/sidecars.ts";
import type { LedgerEntrySummary, LedgerEntryTable } from "../ledger/entries.ts";
import type { FileReport } from "../ledger/reports.ts";
import { type MirrorContext, shouldBeArchived } from "../options.ts";
import type { ArchiveOverview } from "../plan/rules.ts";
import { isConflictCopy, reportConflictCopies, reportLiveConflictCopies } from "./conflict-copies.ts";
import { type NodeFilePair, pairFilesWithNodes, type ScannedFile, type TrackedFile } from "./pair.ts";
import { peekDeclaredIdentity } from "./peek-identity.ts";

/** Which nodes and files need a closer look, judged by file signatures and revision numbers alone. */
export interface ArchiveScan extends ArchiveOverview {
  /** In the order in which to sync them. */
  pairs: NodeFilePair[];
  /** Files and folders that could not be opened. */
  blocked: FileReport[];
  /** Files that git or a sync program left beside a page's own. They are never read, moved or deleted. */
  conflictCopies: FileReport[];
  /** Entries whose path now holds another node's file. */
  displaced: LedgerEntrySummary[];
  /** The file of each archived node, as of the ledger's count of `moves`. */
  filesByAlias: Map<string, string>;
  moves: number;
  archived: number;
  leftOut: number;
}

interface ScanOptions {
  hashEveryFile: boolean;
  readsFiles: boolean;
  /** The nodes whose typed source is to be written again. */
  damagedSources: ReadonlySet<string>;
}

function namesIn(folder: ConfinedFolder, path: string): Set<string> {
  try {
    return new Set(folder.names(path));
  } catch {
    return new Set(); // Writing there will fail too, and report the cause.
  }
}

/** Hashes files and finds out which node each declares. Files that cannot be opened are added to `blocked`. */
async function scanFiles(folder: ConfinedFolder, files: string[], blocked: Map<string, string>) {
  const snapshots = namesIn(folder, SNAPSHOTS_FOLDER);
  const scannedFiles: ScannedFile[] = [];
  for (const [index, file] of files.entries()) {
    if (index % 500 === 499) await yieldToEventLoop();
    try {
      const state = readFileState(folder, file);
      if (!state) continue;
      const identity = state.bytes ? peekDeclaredIdentity(state.bytes) : {};
      const hasSnapshot = snapshots.size > 0 && snapshots.has(basename(snapshotPath(file)));
      const snapshot = hasSnapshot ? readSnapshot(folder, file) : undefined;
      // A copy that was read still declares its original's uuid. Its snapshot has its own.
      const { uuid, id } = snapshot && snapshot.declaredUuid === identity.uuid ? snapshot.node : identity;
      scannedFiles.push({ ...identity, file, hash: state.hash, uuid, id });
    } catch (error) {
      blocked.set(file, errorMessage(error));
    }
  }
  return scannedFiles;
}

/** Adds the hash and uuid by which a moved file is recognised. Whole entries are large, so they load in chunks. */
async function withIdentities(
  entries: LedgerEntryTable,
  summaries: LedgerEntrySummary[],
): Promise<TrackedFile[]> {
  const tracked: TrackedFile[] = [];
  for (let start = 0; start < summaries.length; start += 2000) {
    const some = summaries.slice(start, start + 2000);
    const found = await entries.byUuids(some.map(({ uuid }) => uuid));
    for (const summary of some) {
      const entry = found.get(summary.uuid);
      if (entry)
        tracked.push({ ...summary, file: entry.file, hash: entry.hash, declaredUuid: entry.declaredUuid });
    }
  }
  return tracked;
}

/** Compares the folder, the ledger and the host's nodes. It parses no file and changes nothing. */
export async function scanArchive(
  { host, ledger, options }: MirrorContext,
  folder: ConfinedFolder,
  { hashEveryFile, readsFiles, damagedSources }: ScanOptions,
): Promise<ArchiveScan> {
  // Read the ledger before the folder. A file written in between then looks new, which is checked again under the
  // lock. In the other order it would look deleted.
  const moves = await ledger.links.moves();
  const summaries = await ledger.entries.summaries();
  const hasMarker = hasArchiveMarker(folder);
  const listing = await listPageFiles(folder);
  const filesToScan = new Set(listing.pages.keys());
  const changedEntries: LedgerEntrySummary[] = [];
  for (const summary of summaries.values()) {
    if (listing.pages.get(summary.file) === summary.signature) filesToScan.delete(summary.file);
    else changedEntries.push(summary);
  }
  changedEntries.sort((one, other) => one.id - other.id);
  const trackedFiles = new Set(changedEntries.map(({ file }) => file));
  const scannedFiles: ScannedFile[] = [];
  const copies: ScannedFile[] = [];
  for (const scanned of await scanFiles(folder, [...filesToScan], listing.blocked))
    (isConflictCopy(scanned) && !trackedFiles.has(scanned.file) ? copies : scannedFiles).push(scanned);
  const readable = changedEntries.filter(({ file }) => !isPathBlocked(listing, file));
  const entries = scannedFiles.length > 0 ? await withIdentities(ledger.entries, readable) : readable;
  const isTracked = (uuid: string): boolean => summaries.has(uuid);
  const pairing = pairFilesWithNodes({ scannedFiles, entries, isTracked, readsFiles });

  const paired = new Set([...pairing.known, ...pairing.unknown, ...pairing.missing].map(({ uuid }) => uuid));
  const absent = new Set(pairing.missing.map(({ uuid }) => uuid));
  const sources = namesIn(folder, TYPED_SOURCES_FOLDER);
  const orphans = new Map(summaries);
  const counts = { nodes: 0, archived: 0, leftOut: 0 };
  const [missing, missingSource, leavingAlias] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const movedTo = new Map(
    pairing.known.flatMap(({ uuid, file, tracked }) => (file && file !== tracked ? [[uuid, file]] : [])),
  );
  const filesByAlias = new Map<string, string>();
  const changed: NodeFilePair[] = [];
  const publishedCopies: string[] = [];
  const addPair = (uuid: string, file?: string): void => {
    if (!paired.has(uuid) && !(file && isPathBlocked(listing, file)))
      changed.push({ uuid, file, tracked: file });
  };
  for await (const heads of host.heads()) {
    for (const head of heads) {
      const summary = summaries.get(head.uuid);
      const archived = shouldBeArchived(head, options);
      orphans.delete(head.uuid);
      counts.nodes++;
      if (archived) counts.archived++;
      else if (shouldBeArchived(head, {})) counts.leftOut++;
      if (archived && head.alias !== null)
        filesByAlias.set(head.alias, summary?.file ?? filePathForNode(head));
      if (archived && absent.has(head.uuid)) missing.add(head.uuid);
      if (archived && head.status === "published" && summary && originalOfConflictCopy(summary.file))
        publishedCopies.push(head.uuid);
      const moved = movedTo.get(head.uuid);
      // A node that was saved after its file disappeared gets a new file, and so keeps its alias.
      const isDeleted = absent.has(head.uuid) && summary?.revision === head.revision;
      if (moved ? !fileMatchesAlias(moved, head) : isDeleted) leavingAlias.add(head.uuid);
      if (
        summary &&
        (damagedSources.has(head.uuid) || (summary.hasSource && !sources.has(`${head.uuid}.json`)))
      )
        missingSource.add(head.uuid);
      const isCurrent =
        summary?.revision === head.revision && !summary.stale && !missingSource.has(head.uuid);
      if (archived ? hashEveryFile || !isCurrent : summary) addPair(head.uuid, summary?.file);
    }
  }
  for (const { uuid, file } of orphans.values()) addPair(uuid, file);

  const owners = new Map(
    listing.blocked.size > 0 ? [...summaries.values()].map(({ file, uuid }) => [file, uuid]) : [],
  );
  const gone = pairing.missing.map(({ uuid, file }) => ({ uuid, tracked: file }));
  return {
    ...counts,
    hasMarker,
    missing,
    missingSource,
    leavingAlias,
    filesByAlias,
    moves,
    pairs: [...pairing.known, ...gone, ...pairing.unknown, ...changed],
    blocked: [...listing.blocked].map(([file, why]) => ({
      file: file || folder.root,
      uuid: owners.get(file) ?? null,
      state: "unreadable",
      message: `not read: ${why}`,
    })),
    conflictCopies: [
      ...(await reportConflictCopies(ledger.entries, copies)),
      ...(await reportLiveConflictCopies(ledger.entries, publishedCopies)),
    ],
    displaced: pairing.displaced,
    orphans: orphans.size,
    entries: summaries.size,
    entriesWithFile: summaries.size - absent.size,
    pageFiles: listing.pages.size,
  };
}
