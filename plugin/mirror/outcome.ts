import type { Problem } from "../core/index.ts";
import type { NewActivityEvent } from "./ledger/activity.ts";
import type { FileReport } from "./ledger/reports.ts";

/** One thing that a run did, or that a dry run would do. */
export interface SyncStep {
  action: "write" | "retire" | "trash" | "create" | "read" | "merge";
  file: string;
  /** Absent for a node that the step creates. */
  nodeId?: number;
  reason: string;
  /** The step records a conflict. */
  conflict?: true;
}

/** Something that a run replaced, dropped or guessed, with the node that it concerns. */
export interface SyncNotice extends Problem {
  uuid: string;
}

export interface Outcome {
  steps: SyncStep[];
  /** What is left for a person to decide or fix. */
  reports: FileReport[];
  notices: SyncNotice[];
  /** Nodes that should have a file. Zero when only some nodes were looked at. */
  archived: number;
  /** Nodes that `types` or `drafts` leaves out of the archive. */
  leftOut: number;
  /** @internal Nodes whose file is missing, and which a later run will trash if it still is. */
  waiting: string[];
}

export function stepToEvent({ action, file, nodeId, reason }: SyncStep): NewActivityEvent {
  return { kind: action, file, nodeId, message: reason, attention: false };
}

export function noticeToEvent({ code, item, message }: SyncNotice): NewActivityEvent {
  return { kind: code, file: item, message, attention: true };
}

export function reportToProblem({ file, state, message }: FileReport): Problem {
  return { item: file, code: state, message };
}
