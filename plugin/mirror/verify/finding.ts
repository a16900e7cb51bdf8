/** The plain data that the stages of a verification hand each other. */
import type { Problem } from "../../core/index.ts";
import { isArchivePageFile, isUploadPath } from "../../format/index.ts";
import { uuidOfTypedSource } from "../archive/sidecars.ts";
import type { Checksum } from "../checksums/checksum.ts";
import type { LedgerEntry } from "../ledger/entries.ts";

export type FileKind = "pages" | "sources" | "uploads" | "others";

export function kindOfFile(path: string): FileKind {
  if (isUploadPath(path)) return "uploads";
  if (uuidOfTypedSource(path)) return "sources";
  return isArchivePageFile(path) ? "pages" : "others";
}

/** A file that differs from the checksums or the ledger, with all that is known about it. */
export interface SuspectFile {
  path: string;
  /** Empty if the file has no checksum. */
  recorded: Checksum[];
  /** Absent if there is no file. */
  found?: Checksum;
  /** Why the file could not be opened. */
  blocked?: string;
  /** Why a page could not be parsed. */
  unreadable?: string;
  /** The uuid that a page declares. */
  declaredUuid?: string;
  /** The entry of the page, or of the page that a source belongs to. */
  entry?: LedgerEntry;
}

export interface Finding extends Problem {
  code:
    | "damaged"
    | "missing"
    | "edited"
    | "moved"
    | "changed"
    | "unrecorded"
    | "unreadable"
    | "unwritten"
    | "outdated-checksum"
    | "damaged-checksums"
    | "missing-page"
    | "missing-upload"
    | "restore-differs";
  /** The node whose file, written again, would mend this. */
  uuid?: string;
  suspect?: SuspectFile;
}

export interface VerifyReport {
  /** What was read. */
  checked: Record<FileKind | "bytes", number>;
  /** The number of nodes that a rehearsed restore was compared with. Null without a database. */
  rehearsed: number | null;
  /** False for an archive from an earlier release, of which only links and markup can be checked. */
  hasChecksums: boolean;
  /** Empty if the archive is whole. */
  problems: Problem[];
  notices: Problem[];
  /** What `repair` or `accept` did. */
  repaired: Problem[];
}
