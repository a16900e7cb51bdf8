/** The plain data that `scan/` hands to `plan/`. */
import type { Node, NodeInput, Status } from "../core/index.ts";
import type { ParsedPage } from "../format/index.ts";
import type { HtmlComparisonKeyOf } from "../html/index.ts";
import type { FileState } from "./archive/file-state.ts";
import type { NodeContent } from "./content.ts";
import type { LedgerEntry } from "./ledger/entries.ts";
import type { LinkedFilesByPath } from "./ledger/link-index.ts";
import type { MergeBase } from "./plan/merge-base.ts";
import type { UnfilteredHtmlOf } from "./typed-body.ts";

export interface ParsedFile {
  page: ParsedPage;
  /** The page was extracted from a foreign HTML file, so the file holds more than the page does. */
  extracted: boolean;
}

interface ReadableFile extends ParsedFile {
  /** The file's `offprint.revision`. Null if it has none, or if it is a copy of another node's file. */
  fileRevision: number | null;
  links: LinkedFilesByPath;
  /** The archive has a typed source that matches the file's content. */
  hasSource: boolean;
  /** What the HTML filter removed. */
  dropped: string[];
  /** Notices to give if the file is read into a node. */
  remarks: string[];
  /** The other node that already has the alias that this file asks for. */
  aliasOwner?: { id: number; uuid: string };
}

/** A node's file that differs from what the ledger recorded. */
export interface EditedFile extends ReadableFile {
  kind: "edited";
  content: NodeContent;
  /** Former aliases that the file lists and the node lacks. */
  redirects: string[];
  mergeBase: MergeBase;
  moved: boolean;
  /** It was saved at a path that the node has since left. The node's current file is elsewhere. */
  atFormerPath: boolean;
  keyOf: HtmlComparisonKeyOf;
  unfilteredOf?: UnfilteredHtmlOf;
}

/** A file that belongs to no node. */
export interface NewFile extends ReadableFile {
  kind: "new";
  input: NodeInput & Pick<Node, "uuid" | "title" | "alias" | "html">;
  /** The node with its typed source, if the content was edited since. It is saved first, as a revision. */
  earlier?: NodeInput;
  /** The uuid that the file declares, if another node has it. */
  copyOf?: string;
  /** For a copy: its original in the database, and the status in the original's file if that has changed. */
  original?: { node?: Node; statusInFile?: Status };
}

interface UnreadableFile {
  kind: "unreadable";
  message: string;
  /** The path, if it could not even be opened. What is there is unknown, so it must not be replaced. */
  blocked?: string;
}

/** All that the planner knows about one node and its file. */
export interface SyncFacts {
  node?: Node;
  entry?: LedgerEntry;
  file?: FileState;
  /** Absent if there is no file, or if the file is as the ledger recorded it. */
  change?: EditedFile | NewFile | UnreadableFile;
}
