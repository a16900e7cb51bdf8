import type { NodeInput } from "../../core/index.ts";
import type { ConflictDetails } from "../ledger/conflicts.ts";
import type { ReportState } from "../ledger/reports.ts";
import type { ArchiveOptions, SyncMode } from "../options.ts";

/** What to do about one case. */
export type SyncAction =
  | { kind: "none" }
  /** The file's bytes are new to the ledger, but it agrees with its node. */
  | { kind: "adopt" }
  /** There is neither a file nor a node that should have one. */
  | { kind: "forget" }
  | { kind: "write"; reason: string; keep: boolean }
  /** The file goes to the archive's trash. */
  | { kind: "retire"; reason: string }
  /** The node goes to the CMS's trash. */
  | { kind: "trash"; reason: string }
  /** After `merge`, the file is written again. */
  | { kind: "create" | "read" | "merge"; reason: string; inputs: NodeInput[]; clash?: ConflictDetails }
  | { kind: "report"; state: ReportState; message: string; hold?: boolean };

/** `export` only writes and `restore` only reads; `sync` does what the mode says. */
export type SyncIntent = "sync" | "export" | "restore";

/** What holds for every case of a run. */
export interface SyncRules extends Pick<ArchiveOptions, "types" | "drafts"> {
  intent: SyncIntent;
  mode: SyncMode;
  now: number;
  /** What a missing file means where files are read. `wait`: it may be in the middle of a rename. */
  deletions: { kind: "trash" | "wait" } | { kind: "hold"; why: string };
  /** A person has confirmed the deletions, also those held earlier. */
  confirmed: boolean;
  /** So many nodes have gone from the database that their files stay. */
  holdOrphans: boolean;
  /** The archive is not where it was, and what is there may be a bare mount point. */
  archiveGone: boolean;
  /** Nodes whose save set off this run, and so is later than any edit to their files. */
  justSaved: ReadonlySet<string>;
  leaving: ReadonlySet<string>;
  missingSource: ReadonlySet<string>;
}

export const NONE: SyncAction = { kind: "none" };

export function report(state: ReportState, message: string): SyncAction {
  return { kind: "report", state, message };
}
