import type { NodeInput } from "../../core/index.ts";
import type { ConflictDetails } from "../ledger/conflicts.ts";
import type { ReportState } from "../ledger/reports.ts";

/** Saves what a file says into a node. After a `merge`, the file is written again. */
export interface ReadFileAction {
  kind: "create" | "read" | "merge";
  reason: string;
  inputs: NodeInput[];
  conflict?: ConflictDetails;
  /** Notices to give once the node is saved. */
  remarks?: string[];
  /** The new node is a draft although its file says otherwise. */
  madeDraft?: boolean;
}

/** What to do about one node and its file. */
export type SyncAction =
  | ReadFileAction
  | { kind: "none" }
  /** Records the file in the ledger: its bytes changed, but it still agrees with its node. */
  | { kind: "adopt" }
  /** Removes the ledger entry: there is no file, and no node that should have one. */
  | { kind: "forget" }
  | { kind: "write"; reason: string; keepCopy: boolean }
  /** Moves the file to the archive's trash. */
  | { kind: "retire"; reason: string }
  /** Moves the node to the host's trash. */
  | { kind: "trash"; reason: string }
  | { kind: "report"; state: ReportState; message: string; holdDeletion?: boolean };

export const NO_SYNC_ACTION: SyncAction = { kind: "none" };

export function writeFileAction(reason: string, { keepCopy = false } = {}): SyncAction {
  return { kind: "write", reason, keepCopy };
}

export function reportFileAction(state: ReportState, message: string): SyncAction {
  return { kind: "report", state, message };
}

export function reportNotReadAction(state: ReportState, cause: string, remedy: string): SyncAction {
  return reportFileAction(state, `not read: ${cause}. ${remedy}.`);
}
