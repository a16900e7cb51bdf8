import type { ArchiveOptions, SyncMode } from "../options.ts";
import type { ArchiveScan } from "../scan/scan-archive.ts";
import type { SyncIntent, SyncRules } from "./action.ts";

/** More deletions than this at once wait for a person. */
export const MASS_DELETION_LIMIT = 20;

/** What a run is asked to do. */
export interface SyncRequest {
  intent: SyncIntent;
  /** In place of the configured mode. */
  mode?: SyncMode;
  /** Plan, and change nothing. */
  dryRun?: boolean;
  /** Carry out deletions that were held back as suspiciously many. */
  confirmDeletes?: boolean;
  onProgress?: (done: number, total: number) => void;
  /** Ends the run after the current batch. */
  signal?: AbortSignal;
  /** Look at these nodes alone, unless what is found calls for a survey. */
  only?: string[];
  /** Why those nodes are looked at, if a hook says so. */
  because?: "saved" | "deleted";
  /** Trash nothing unless all the missing files are among these, which an earlier run found missing. */
  previouslyMissing?: ReadonlySet<string>;
  /** Leave the files whose links went out of date for a later run. */
  deferRelinking?: boolean;
}

function deletionRule(
  scan: ArchiveScan,
  { confirmDeletes, previouslyMissing }: SyncRequest,
): SyncRules["deletions"] {
  if (confirmDeletes) return { kind: "trash" };
  if (!scan.hasMarker)
    return { kind: "hold", why: "the archive's marker is missing too, so this may be the wrong folder" };
  if (scan.present === 0) return { kind: "hold", why: "all the files are gone" };
  if (previouslyMissing && [...scan.missing].some((uuid) => !previouslyMissing.has(uuid)))
    return { kind: "wait" };
  return scan.missing.size > MASS_DELETION_LIMIT
    ? { kind: "hold", why: `over ${MASS_DELETION_LIMIT} files are gone at once` }
    : { kind: "trash" };
}

/** There was an archive here, and now there is no sign of one. */
export function isArchiveGone({ hasMarker, pages, tracked }: ArchiveScan): boolean {
  return !hasMarker && pages === 0 && tracked > 0;
}

export function modeOf(request: SyncRequest, options: ArchiveOptions): SyncMode {
  return request.mode ?? options.mode ?? "passive";
}

/** The rules for a run. An empty side never wins, and only a survey can tell how empty a side is. */
export function syncRulesFor(
  request: SyncRequest,
  options: ArchiveOptions,
  scan?: ArchiveScan,
): Omit<SyncRules, "now"> {
  const { intent, confirmDeletes: confirmed = false } = request;
  const mode = modeOf(request, options);
  const deletions: SyncRules["deletions"] = scan ? deletionRule(scan, request) : { kind: "wait" };
  const leaving = [...(scan?.leaving ?? [])].filter(
    (uuid) => deletions.kind === "trash" || !scan?.missing.has(uuid),
  );
  return {
    ...{ intent, mode, confirmed, types: options.types, drafts: options.drafts },
    deletions,
    holdOrphans: scan !== undefined && !confirmed && (scan.nodes === 0 || scan.orphans > MASS_DELETION_LIMIT),
    archiveGone:
      scan !== undefined &&
      isArchiveGone(scan) &&
      intent !== "export" &&
      (mode !== "passive" || intent === "restore") &&
      !confirmed,
    justSaved: new Set(request.because === "saved" ? request.only : []),
    leaving: new Set(leaving),
    missingSource: scan?.missingSource ?? new Set(),
  };
}
