import { setImmediate as breathe } from "node:timers/promises";
import { messageOf } from "../../core/index.ts";
import { fileFor, isHomeOf, originalOfConflictCopy } from "../../format/index.ts";
import type { Folder } from "../archive/folder.ts";
import { isBlocked, listPages } from "../archive/listing.ts";
import { hasMarker } from "../archive/marker.ts";
import { observe } from "../archive/observe.ts";
import { NOTES, notePath, readNote, SOURCES } from "../archive/sidecars.ts";
import type { Entries, Summary } from "../ledger/entries.ts";
import type { Report } from "../ledger/reports.ts";
import { type Context, isArchived } from "../options.ts";
import { isConflictCopy, reportConflictCopies, reportPublishedCopies } from "./conflict-copies.ts";
import { type Pair, pair, type Sighting, type Tracked } from "./pair.ts";
import { peek } from "./peek.ts";

/** Where to look, from file signatures and revision numbers. Nothing is parsed and nothing is changed. */
export interface Survey {
  /** In the order in which to deal with them. */
  pairs: Pair[];
  /** Files and folders that could not be looked at. */
  blocked: Report[];
  /** Files that git or a sync program left beside a page's own. They are never read, moved or deleted. */
  conflictCopies: Report[];
  /** Nodes that are archived, and whose file is nowhere. */
  missing: Set<string>;
  /** Nodes whose file has gone from its path, so that they may be about to give up their alias. */
  leaving: Set<string>;
  displaced: Summary[];
  /** The file of each archived node's alias, and the ledger's count of moves from before they were seen. */
  homes: Map<string, string>;
  moves: number;
  /** Nodes whose typed source has gone from the archive. */
  sourceless: Set<string>;
  /** Entries whose node is not in the database, not even in its trash. */
  orphans: number;
  nodes: number;
  archived: number;
  leftOut: number;
  tracked: number;
  /** Tracked files that are still there, in place or moved. */
  present: number;
  pages: number;
  marked: boolean;
}

function namesIn(folder: Folder, path: string): Set<string> {
  try {
    return new Set(folder.names(path));
  } catch {
    return new Set(); // Writing there will fail too, and say why.
  }
}

async function sight(folder: Folder, files: string[], blocked: Map<string, string>): Promise<Sighting[]> {
  const notes = namesIn(folder, NOTES);
  const sightings: Sighting[] = [];
  for (const [index, file] of files.entries()) {
    if (index % 500 === 499) await breathe();
    try {
      const state = observe(folder, file);
      if (!state) continue;
      const claim = state.bytes ? peek(state.bytes) : {};
      const note =
        notes.size > 0 && notes.has(notePath(file).slice(NOTES.length + 1))
          ? readNote(folder, file)
          : undefined;
      const known =
        note && note.declaredUuid === claim.uuid ? { uuid: note.node.uuid, id: note.node.id } : {};
      sightings.push({ file, hash: state.hash, ...claim, ...known });
    } catch (error) {
      blocked.set(file, messageOf(error));
    }
  }
  return sightings;
}

/** Adds what tells whose a file is. A few at a time, since whole entries are large. */
async function withIdentities(entries: Entries, summaries: Summary[]): Promise<Tracked[]> {
  const tracked: Tracked[] = [];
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
export async function survey(
  { host, ledger, options }: Context,
  folder: Folder,
  { thorough, followsSwaps }: { thorough: boolean; followsSwaps: boolean },
): Promise<Survey> {
  // The ledger comes first: a file written in between then looks new, which the lock sorts out, and not gone.
  const moves = await ledger.links.moves();
  const summaries = await ledger.entries.summaries();
  const marked = hasMarker(folder);
  const listing = await listPages(folder);
  const unexplained = new Set(listing.pages.keys());
  const suspects: Summary[] = [];
  for (const summary of summaries.values()) {
    if (listing.pages.get(summary.file) === summary.signature) unexplained.delete(summary.file);
    else suspects.push(summary);
  }
  suspects.sort((one, other) => one.id - other.id);
  const trackedFiles = new Set(suspects.map(({ file }) => file));
  const sightings: Sighting[] = [];
  const copies: Sighting[] = [];
  for (const sighting of await sight(folder, [...unexplained], listing.blocked))
    (isConflictCopy(sighting) && !trackedFiles.has(sighting.file) ? copies : sightings).push(sighting);
  const readable = suspects.filter(({ file }) => !isBlocked(listing, file));
  const entries = sightings.length > 0 ? await withIdentities(ledger.entries, readable) : readable;
  const pairing = pair({ sightings, entries, isTracked: (uuid) => summaries.has(uuid), followsSwaps });

  const paired = new Set([...pairing.known, ...pairing.unknown, ...pairing.missing].map(({ uuid }) => uuid));
  const absent = new Set(pairing.missing.map(({ uuid }) => uuid));
  const sources = namesIn(folder, SOURCES);
  const orphans = new Map(summaries);
  const found = {
    missing: new Set<string>(),
    sourceless: new Set<string>(),
    nodes: 0,
    archived: 0,
    leftOut: 0,
  };
  const movedTo = new Map(
    pairing.known.flatMap(({ uuid, file, tracked }) => (file && file !== tracked ? [[uuid, file]] : [])),
  );
  const leaving = new Set<string>();
  const homes = new Map<string, string>();
  const changed: Pair[] = [];
  const publishedCopies: string[] = [];
  const look = (uuid: string, file?: string): void => {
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
      if (archived && head.alias !== null) homes.set(head.alias, summary?.file ?? fileFor(head));
      if (archived && absent.has(head.uuid)) found.missing.add(head.uuid);
      if (archived && head.status === "published" && summary && originalOfConflictCopy(summary.file))
        publishedCopies.push(head.uuid);
      const moved = movedTo.get(head.uuid);
      // A node that has been saved since its file went gets a new one, and stays.
      if (moved ? !isHomeOf(moved, head) : absent.has(head.uuid) && summary?.revision === head.revision)
        leaving.add(head.uuid);
      if (summary?.source && !sources.has(`${head.uuid}.json`)) found.sourceless.add(head.uuid);
      const isCurrent =
        summary?.revision === head.revision && !summary.stale && !found.sourceless.has(head.uuid);
      if (archived ? thorough || !isCurrent : summary) look(head.uuid, summary?.file);
    }
  }
  for (const { uuid, file } of orphans.values()) look(uuid, file);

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
    homes,
    moves,
    orphans: orphans.size,
    tracked: summaries.size,
    present: summaries.size - absent.size,
    pages: listing.pages.size,
    marked,
  };
}
