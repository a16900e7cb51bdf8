import { isHomeOf, pathOfFile } from "../../format/index.ts";
import type { Entry, Summary } from "../ledger/entries.ts";
import type { Claim } from "./peek.ts";

/** A file that is new to the ledger or may have changed. */
export interface Sighting extends Claim {
  file: string;
  hash: string;
}

/** As much of an entry as pairing needs. With no files to pair it with, a summary will do. */
export type Tracked = Summary & Partial<Pick<Entry, "hash" | "declaredUuid">>;

/** A node and a file that belong together. Either may be lacking. */
export interface Pair {
  uuid?: string;
  file?: string;
  /** Where the ledger had the node's file when the pair was made. */
  tracked?: string;
  /** The node that the file claims to be, though that node has another file. */
  original?: string;
}

export interface Pairing {
  /** Sighted files of nodes in the ledger, moved ones first. */
  known: Pair[];
  /** Files of no entry. Those with an id of their own come first and in order, so that no other takes it. */
  unknown: Pair[];
  /** Entries whose file is nowhere. */
  missing: Tracked[];
  /** Entries whose path now holds another node's file. */
  displaced: Tracked[];
}

export interface Sighted {
  sightings: Sighting[];
  /** The entries of the sighted paths and of the absent files. */
  entries: Tracked[];
  isTracked(uuid: string): boolean;
  /** False where files are never read, so that whatever is at a node's path counts as its file. */
  followsSwaps: boolean;
}

function isHome({ file, id = 0, alias = null }: Sighting): boolean {
  return isHomeOf(file, { id, alias });
}

function belongsTo(sighting: Sighting, entry: Tracked): boolean {
  return sighting.hash === entry.hash || [undefined, entry.uuid, entry.declaredUuid].includes(sighting.uuid);
}

/** Decides which file is whose: what stayed, what moved, what is a copy, and what is gone. */
export function pair({ sightings, entries, isTracked, followsSwaps }: Sighted): Pairing {
  const at = new Map(entries.map((entry) => [entry.file, entry]));
  const vacant = new Set(entries);
  const stayed: Pair[] = [];
  const moved: Pair[] = [];
  const join = (sighting: Sighting, entry: Tracked): void => {
    vacant.delete(entry);
    (sighting.file === entry.file ? stayed : moved).push({
      uuid: entry.uuid,
      file: sighting.file,
      tracked: entry.file,
    });
  };

  // Of two files with one identity, the original is the one whose name fits it, or else the later revision.
  let loose = sightings
    .map((sighting) => ({ sighting, rank: isHome(sighting) ? 0 : 1 }))
    .sort(
      (one, other) =>
        one.rank - other.rank ||
        (other.sighting.revision ?? 0) - (one.sighting.revision ?? 0) ||
        (one.sighting.file < other.sighting.file ? -1 : 1),
    )
    .map(({ sighting }) => sighting);
  const match = (find: (sighting: Sighting) => Tracked | undefined): void => {
    loose = loose.filter((sighting) => {
      const entry = vacant.size > 0 ? find(sighting) : undefined;
      if (!entry || !vacant.has(entry)) return true;
      join(sighting, entry);
      return false;
    });
  };
  const matchBy = (
    ofEntry: (entry: Tracked) => string | undefined,
    ofFile: (sighting: Sighting) => string | undefined,
  ): void => {
    if (loose.length === 0) return;
    const index = new Map<string | undefined, Tracked[]>();
    for (const entry of vacant)
      index.set(ofEntry(entry), [...(index.get(ofEntry(entry))?.slice(-99) ?? []), entry]);
    index.delete(undefined);
    match((sighting) => index.get(ofFile(sighting))?.find((entry) => vacant.has(entry)));
  };

  match((sighting) => {
    const entry = at.get(sighting.file);
    return entry && (!followsSwaps || belongsTo(sighting, entry)) ? entry : undefined;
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
  match(({ file }) => at.get(file));
  matchBy(
    ({ file }) => pathOfFile(file),
    ({ file, uuid }) => (uuid ? undefined : pathOfFile(file)),
  );

  const claimed = new Set<string>();
  const ids = new Set<number>();
  const numbered: [id: number, pair: Pair][] = [];
  const others: Pair[] = [];
  for (const { file, uuid, id } of loose) {
    const isCopy = uuid !== undefined && (isTracked(uuid) || claimed.has(uuid));
    const ownsId = !isCopy && id !== undefined && !ids.has(id);
    if (uuid !== undefined) claimed.add(uuid);
    if (ownsId) ids.add(id);
    if (ownsId) numbered.push([id, { file, uuid }]);
    else others.push(isCopy ? { file, original: uuid } : { file, uuid });
  }

  const sighted = new Set(sightings.map(({ file }) => file));
  const inPlace = new Set(stayed.map(({ uuid }) => uuid));
  return {
    known: [...moved, ...stayed],
    unknown: [...numbered.sort(([one], [other]) => one - other).map(([, pair]) => pair), ...others],
    missing: [...vacant],
    displaced: entries.filter((entry) => sighted.has(entry.file) && !inPlace.has(entry.uuid)),
  };
}
