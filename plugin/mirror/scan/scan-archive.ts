import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { messageOf } from "../../core/index.ts";
import { fileFor, isHomeOf, originalOfConflictCopy } from "../../format/index.ts";
import { readFileState } from "../archive/file-state.ts";
import type { ConfinedFolder } from "../archive/folder.ts";
import { isBlocked, listPageFiles } from "../archive/listing.ts";
import { hasArchiveMarker } from "../archive/marker.ts";
import { readSnapshot, SNAPSHOTS_FOLDER, SOURCES_FOLDER, snapshotPath } from "../archive/sidecars.ts";
import type { EntrySummary, EntryTable } from "../ledger/entries.ts";
import type { FileReport } from "../ledger/reports.ts";
import { isArchived, type MirrorContext } from "../options.ts";
import { isConflictCopy, reportConflictCopies, reportPublishedCopies } from "./conflict-copies.ts";
import { type NodeFilePair, pairFilesWithNodes, type ScannedFile, type TrackedFile } from "./pair.ts";
import { peekIdentity } from "./peek-identity.ts";

/** Where to look, from file signatures and revision numbers. Nothing is parsed and nothing is changed. */
export interface ArchiveScan {
  /** In the order in which to deal with them. */
  pairs: NodeFilePair[];
  /** Files and folders that could not be looked at. */
  blocked: FileReport[];
  /** Files that git or a sync program left beside a page's own. They are never read, moved or deleted. */
  conflictCopies: FileReport[];
  /** Nodes that are archived, and whose file is nowhere. */
  missing: Set<string>;
  /** Nodes whose file has gone from its path, so that they may be about to give up their alias. */
  leaving: Set<string>;
  displaced: EntrySummary[];
  /** The file of each archived node's alias, and the ledger's count of moves from before they were seen. */
  filesByAlias: Map<string, string>;
  moves: number;
  /** Nodes whose typed source has gone from the archive. */
  missingSource: Set<string>;
  /** Entries whose node is not in the database, not even in its trash. */
  orphans: number;
  nodes: number;
  archived: number;
  leftOut: number;
  tracked: number;
  /** Tracked files that are still there, in place or moved. */
  present: number;
  pages: number;
  hasMarker: boolean;
}

function namesIn(folder: ConfinedFolder, path: string): Set<string> {
  try {
    return new Set(folder.names(path));
  } catch {
    return new Set(); // Writing there will fail too, and say why.
  }
}

async function scanFiles(
  folder: ConfinedFolder,
  files: string[],
  blocked: Map<string, string>,
): Promise<ScannedFile[]> {
  const notes = namesIn(folder, SNAPSHOTS_FOLDER);
  const scannedFiles: ScannedFile[] = [];
  for (const [index, file] of files.entries()) {
    if (index % 500 === 499) await yieldToEventLoop();
    try {
      const state = readFileState(folder, file);
      if (!state) continue;
      const identity = state.bytes ? peekIdentity(state.bytes) : {};
      const snapshot =
        notes.size > 0 && notes.has(snapshotPath(file).slice(SNAPSHOTS_FOLDER.length + 1))
          ? readSnapshot(folder, file)
          : undefined;
      const known =
        snapshot && snapshot.declaredUuid === identity.uuid
          ? { uuid: snapshot.node.uuid, id: snapshot.node.id }
          : {};
      scannedFiles.push({ file, hash: state.hash, ...identity, ...known });
    } catch (error) {
      blocked.set(file, messageOf(error));
    }
  }
  return scannedFiles;
}

/** Adds what tells whose a file is. A few at a time, since whole entries are large. */
async function withIdentities(entries: EntryTable, summaries: EntrySummary[]): Promise<TrackedFile[]> {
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

/** With `thorough`, every node's file is hashed, whatever its signature. */
export async function scanArchive(
  { host, ledger, options }: MirrorContext,
  folder: ConfinedFolder,
  { hashEveryFile, readsFiles }: { hashEveryFile: boolean; readsFiles: boolean },
): Promise<ArchiveScan> {
  // The ledger comes first: a file written in between then looks new, which the lock sorts out, and not gone.
  const moves = await ledger.links.moves();
  const summaries = await ledger.entries.summaries();
  const hasMarker = hasArchiveMarker(folder);
  const listing = await listPageFiles(folder);
  const filesToScan = new Set(listing.pages.keys());
  const changedEntries: EntrySummary[] = [];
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
  const readable = changedEntries.filter(({ file }) => !isBlocked(listing, file));
  const entries = scannedFiles.length > 0 ? await withIdentities(ledger.entries, readable) : readable;
  const pairing = pairFilesWithNodes({
    scannedFiles,
    entries,
    isTracked: (uuid) => summaries.has(uuid),
    readsFiles,
  });

  const paired = new Set([...pairing.known, ...pairing.unknown, ...pairing.missing].map(({ uuid }) => uuid));
  const absent = new Set(pairing.missing.map(({ uuid }) => uuid));
  const sources = namesIn(folder, SOURCES_FOLDER);
  const orphans = new Map(summaries);
  const found = {
    missing: new Set<string>(),
    missingSource: new Set<string>(),
    nodes: 0,
    archived: 0,
    leftOut: 0,
  };
  const movedTo = new Map(
    pairing.known.flatMap(({ uuid, file, tracked }) => (file && file !== tracked ? [[uuid, file]] : [])),
  );
  const leaving = new Set<string>();
  const filesByAlias = new Map<string, string>();
  const changed: NodeFilePair[] = [];
  const publishedCopies: string[] = [];
  const addPair = (uuid: string, file?: string): void => {
    if (!paired.has(uuid) && !(file && isBlocked(listing, file))) changed.push({ uuid, file, tracked: file });
  };
  for await (const heads of host.heads()) {
    for (const head of heads) {
      const summary = summaries.get(head.uuid);
      const archived = isArchived(head, options);
      orphans.delete(head.uuid);
      found.nodes++;
      if (archived) found.archived++;
      else if (isArchived(head, {})) found.leftOut++;
      if (archived && head.alias !== null) filesByAlias.set(head.alias, summary?.file ?? fileFor(head));
      if (archived && absent.has(head.uuid)) found.missing.add(head.uuid);
      if (archived && head.status === "published" && summary && originalOfConflictCopy(summary.file))
        publishedCopies.push(head.uuid);
      const moved = movedTo.get(head.uuid);
      // A node that has been saved since its file went gets a new one, and stays.
      if (moved ? !isHomeOf(moved, head) : absent.has(head.uuid) && summary?.revision === head.revision)
        leaving.add(head.uuid);
      if (summary?.source && !sources.has(`${head.uuid}.json`)) found.missingSource.add(head.uuid);
      const isCurrent =
        summary?.revision === head.revision && !summary.stale && !found.missingSource.has(head.uuid);
      if (archived ? hashEveryFile || !isCurrent : summary) addPair(head.uuid, summary?.file);
    }
  }
  for (const { uuid, file } of orphans.values()) addPair(uuid, file);

  const owners = new Map(
    listing.blocked.size > 0 ? [...summaries.values()].map(({ file, uuid }) => [file, uuid]) : [],
  );
  const gone = pairing.missing.map(({ uuid, file }) => ({ uuid, tracked: file }));
  return {
    ...found,
    pairs: [...pairing.known, ...gone, ...pairing.unknown, ...changed],
    blocked: [...listing.blocked].map(([file, why]) => ({
      file: file || folder.root,
      uuid: owners.get(file) ?? null,
      state: "unreadable",
      message: `not read: ${why}`,
    })),
    conflictCopies: [
      ...(await reportConflictCopies(ledger.entries, copies)),
      ...(await reportPublishedCopies(ledger.entries, publishedCopies)),
    ],
    leaving,
    displaced: pairing.displaced,
    filesByAlias,
    moves,
    orphans: orphans.size,
    tracked: summaries.size,
    present: summaries.size - absent.size,
    pages: listing.pages.size,
    hasMarker,
  };
}
