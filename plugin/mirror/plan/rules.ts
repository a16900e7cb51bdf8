import type { ArchiveOptions, Mode } from "../options.ts";
import type { Survey } from "../scan/survey.ts";
import type { Intent, Rules } from "./action.ts";

/** More deletions than this at once wait for a person. */
export const MASS_DELETION = 20;

/** What a run is asked to do. */
export interface Request {
  intent: Intent;
  /** In place of the configured mode. */
  mode?: Mode;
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
  missingBefore?: ReadonlySet<string>;
  /** Leave the files whose links went out of date for a later run. */
  deferRelinking?: boolean;
}

function deletionsAfter(survey: Survey, { confirmDeletes, missingBefore }: Request): Rules["deletions"] {
  if (confirmDeletes) return { kind: "trash" };
  if (!survey.marked)
    return { kind: "hold", why: "the archive's marker is missing too, so this may be the wrong folder" };
  if (survey.present === 0) return { kind: "hold", why: "all the files are gone" };
  if (missingBefore && [...survey.missing].some((uuid) => !missingBefore.has(uuid))) return { kind: "wait" };
  return survey.missing.size > MASS_DELETION
    ? { kind: "hold", why: `over ${MASS_DELETION} files are gone at once` }
    : { kind: "trash" };
}

/** There was an archive here, and now there is no sign of one. */
export function isBare({ marked, pages, tracked }: Survey): boolean {
  return !marked && pages === 0 && tracked > 0;
}

export function modeOf(request: Request, options: ArchiveOptions): Mode {
  return request.mode ?? options.mode ?? "passive";
}

/** The rules for a run. An empty side never wins, and only a survey can tell how empty a side is. */
export function rulesFor(request: Request, options: ArchiveOptions, survey?: Survey): Omit<Rules, "now"> {
  const { intent, confirmDeletes: confirmed = false } = request;
  const mode = modeOf(request, options);
  const deletions: Rules["deletions"] = survey ? deletionsAfter(survey, request) : { kind: "wait" };
  const leaving = [...(survey?.leaving ?? [])].filter(
    (uuid) => deletions.kind === "trash" || !survey?.missing.has(uuid),
  );
  return {
    ...{ intent, mode, confirmed, types: options.types, drafts: options.drafts },
    deletions,
    holdOrphans: survey !== undefined && !confirmed && (survey.nodes === 0 || survey.orphans > MASS_DELETION),
    vanished:
      survey !== undefined &&
      isBare(survey) &&
      intent !== "export" &&
      (mode !== "passive" || intent === "restore") &&
      !confirmed,
    justSaved: new Set(request.because === "saved" ? request.only : []),
    leaving: new Set(leaving),
    sourceless: survey?.sourceless ?? new Set(),
  };
}
