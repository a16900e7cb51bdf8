import type { ArchiveOptions, MirrorContext, SyncMode } from "../options.ts";
import type { Remedies } from "../remedies.ts";

/** More deletions than this at once wait for a person to confirm them. */
const MASS_DELETION_LIMIT = 20;

/** What a run is asked to do. */
export interface SyncRequest {
  /** `export` only writes files and `restore` only reads them. `sync` does what the mode says. */
  intent: "sync" | "export" | "restore";
  /** Overrides the configured mode. */
  mode?: SyncMode;
  /** Plan, and change nothing. */
  dryRun?: boolean;
  /** Carry out deletions that were held back as suspiciously many. */
  confirmDeletes?: boolean;
  onProgress?: (done: number, total: number) => void;
  /** Ends the run after the current batch. */
  signal?: AbortSignal;
  /** Check only the nodes with these uuids, unless their files turn out to need a full scan. */
  only?: string[];
  /** The host's hook that named those nodes. */
  because?: "saved" | "deleted";
  /** The nodes whose files an earlier run found missing. If any other is missing too, nothing is trashed yet. */
  previouslyMissing?: ReadonlySet<string>;
  /** Leave the files whose links went out of date for a later run. */
  deferRelinking?: boolean;
  /** Leave it to the caller to flush the files of a bulk job. */
  deferFlush?: boolean;
  /** A restore into a scratch host, which leaves checksums and contents to the real one. */
  isRehearsal?: boolean;
}

/** A run that no person asked for. It trashes no node at first sight: its file may be in the middle of a rename. */
export const BACKGROUND_SYNC_REQUEST: SyncRequest = { intent: "sync", previouslyMissing: new Set() };

/** What a full scan learns about the archive as a whole. The sets hold uuids. */
export interface ArchiveOverview {
  hasMarker: boolean;
  pageFiles: number;
  nodes: number;
  entries: number;
  /** Ledger entries whose file still exists, in place or moved. */
  entriesWithFile: number;
  /** Ledger entries whose node is not in the database, not even in its trash. */
  orphans: number;
  /** Archived nodes whose file is gone. */
  missing: ReadonlySet<string>;
  /** Nodes whose file was moved or deleted, so that their alias may be about to become free. */
  leavingAlias: ReadonlySet<string>;
  /** Nodes whose typed source is gone from the archive, or damaged. */
  missingSource: ReadonlySet<string>;
}

/** What holds for every node in a run. */
export interface SyncRules
  extends Pick<ArchiveOptions, "types" | "drafts">,
    Pick<SyncRequest, "intent" | "confirmDeletes">,
    Pick<ArchiveOverview, "leavingAlias" | "missingSource"> {
  mode: SyncMode;
  remedies: Remedies;
  now: number;
  /** What a missing file means in a mode that reads files. `wait`: it may be in the middle of a rename. */
  deletions: { kind: "trash" | "wait" } | { kind: "hold"; why: string };
  /** So many nodes are gone from the database that their files must stay. */
  holdOrphans: boolean;
  /** The folder may be the mount point of an unmounted disk, so nothing may be written to it. */
  archiveGone: boolean;
  /** Nodes whose save started this run, and so is later than any edit to their files. */
  justSaved: ReadonlySet<string>;
}

function deletionRule(scan: ArchiveOverview, request: SyncRequest): SyncRules["deletions"] {
  const { confirmDeletes, previouslyMissing } = request;
  if (confirmDeletes) return { kind: "trash" };
  if (!scan.hasMarker)
    return { kind: "hold", why: "the archive's marker is missing too, so this may be the wrong folder" };
  if (scan.entriesWithFile === 0) return { kind: "hold", why: "all the files are gone" };
  if (previouslyMissing && [...scan.missing].some((uuid) => !previouslyMissing.has(uuid)))
    return { kind: "wait" };
  return scan.missing.size > MASS_DELETION_LIMIT
    ? { kind: "hold", why: `over ${MASS_DELETION_LIMIT} files are gone at once` }
    : { kind: "trash" };
}

/** Returns true if the ledger knows of files here, but the folder has neither pages nor a marker. */
export function isArchiveGone({ hasMarker, pageFiles, entries }: ArchiveOverview): boolean {
  return !hasMarker && pageFiles === 0 && entries > 0;
}

/** Returns true if this run reads outside edits into nodes. */
export function doesRunReadFiles({ intent, mode }: SyncRequest, options: ArchiveOptions): boolean {
  return intent === "restore" || (intent === "sync" && (mode ?? options.mode ?? "passive") !== "passive");
}

/** Without `scan`, no node is trashed: only a full scan can tell a deletion from a move or a lost disk. */
export function syncRulesFor(
  request: SyncRequest,
  { options, remedies }: Pick<MirrorContext, "options" | "remedies">,
  scan?: ArchiveOverview,
): Omit<SyncRules, "now"> {
  const deletions: SyncRules["deletions"] = scan ? deletionRule(scan, request) : { kind: "wait" };
  const isGuarded = scan !== undefined && !request.confirmDeletes;
  const isReallyLeaving = (uuid: string): boolean => deletions.kind === "trash" || !scan?.missing.has(uuid);
  return {
    ...options,
    ...request,
    mode: request.mode ?? options.mode ?? "passive",
    remedies,
    deletions,
    holdOrphans: isGuarded && (scan.nodes === 0 || scan.orphans > MASS_DELETION_LIMIT),
    archiveGone: isGuarded && isArchiveGone(scan) && doesRunReadFiles(request, options),
    justSaved: new Set(request.because === "saved" ? request.only : []),
    leavingAlias: new Set([...(scan?.leavingAlias ?? [])].filter(isReallyLeaving)),
    missingSource: scan?.missingSource ?? new Set(),
  };
}
