import type { Node, Status } from "../../core/index.ts";
import type { NodeContent } from "../content.ts";
import type { LedgerEntry } from "../ledger/entries.ts";

/** What is known about where an edited file came from. */
interface FileHistory {
  node: Pick<Node, "revision" | "status">;
  entry?: Pick<LedgerEntry, "revision" | "fileRevision">;
  fileRevision: number | null;
  statusInFile?: Status;
  atFormerPath: boolean;
  /** The node's revision that `fileRevision` names, if the host still has it and it could be the base. */
  namedRevision?: NodeContent;
  /** The last save that was read from a file with this `fileRevision`, as a rule from the same editor window. */
  lastRead?: { content: NodeContent; outdated?: boolean };
  /** What the file and the node last agreed on. Given only if the node has been saved since. */
  lastAgreed?: NodeContent;
  /** The file has the exact bytes of an earlier version of itself. */
  isEarlierVersion: boolean;
  isCheckedOutByGit: boolean;
}

/** Which version an edit started from. Without a `base`, the file is compared with the node as it is now. */
export type MergeBase =
  /** The editor had the current file, and the node has not changed since. */
  | { kind: "current"; base?: undefined }
  /** The editor had the current file, but the node was saved before the edit was read. */
  | { kind: "node-saved"; base: NodeContent }
  /** The editor opened the file before it was last written. */
  | { kind: "outdated"; base: NodeContent }
  /** The same, but the version that it opened is unknown or no longer stored. */
  | { kind: "origin-lost"; base?: NodeContent }
  /** Someone put an earlier version back on purpose, to undo later changes. */
  | { kind: "put-back"; base?: NodeContent }
  /** The editor saved to a path that the node has since left. */
  | { kind: "former-path"; base?: NodeContent };

/** Compares revision numbers. Having none counts as earlier than any. */
export function isLaterRevision(one: number | null, other: number | null): boolean {
  return one !== null && (other === null || one > other);
}

/** The `offprint.revision` that the node's file should have. */
export function expectedFileRevision({ node, entry }: Pick<FileHistory, "node" | "entry">): number | null {
  return entry ? entry.fileRevision : node.revision;
}

function baseIfNodeSaved(history: FileHistory): NodeContent | undefined {
  const { node, entry, fileRevision, namedRevision, lastAgreed } = history;
  if (!entry || entry.revision === node.revision) return undefined;
  // A later revision than the ledger knows is Offprint's own write, cut off before it was recorded.
  const isUnrecorded = [entry.fileRevision, entry.revision].every((at) => isLaterRevision(fileRevision, at));
  return (isUnrecorded ? namedRevision : undefined) ?? lastAgreed;
}

/**
 * An old editor window that is saved unchanged also has the bytes of an earlier version. So those bytes count
 * as an undo only if that window is not known to be open, and if the undo would not publish a draft.
 */
function isPutBack({ node, statusInFile, lastRead, isEarlierVersion, isCheckedOutByGit }: FileHistory) {
  const wouldPublishDraft = node.status === "draft" && statusInFile === "published";
  return isCheckedOutByGit || (isEarlierVersion && !lastRead?.outdated && !wouldPublishDraft);
}

/** Chooses the base of a three-way merge: see "Merging" in docs/modes.md. */
export function chooseMergeBase(history: FileHistory): MergeBase {
  const origin = history.lastRead?.content ?? history.namedRevision;
  const isBehind = isLaterRevision(expectedFileRevision(history), history.fileRevision);
  if (history.atFormerPath)
    return isBehind && !origin ? { kind: "origin-lost" } : { kind: "former-path", base: origin };
  const base = baseIfNodeSaved(history);
  if (!isBehind) return base ? { kind: "node-saved", base } : { kind: "current" };
  if (isPutBack(history)) return { kind: "put-back", base };
  return origin ? { kind: "outdated", base: origin } : { kind: "origin-lost", base };
}

/** Returns true if a file was saved from a copy that is older than the node's current file. */
export function isOutdatedCopy(edit: { mergeBase: MergeBase; atFormerPath: boolean }): boolean {
  return edit.atFormerPath || edit.mergeBase.kind === "outdated";
}
