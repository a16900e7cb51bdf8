import type { Node, NodeInput } from "../core/index.ts";
import type { KeyOf } from "../html/index.ts";
import type { FileState } from "./archive/file-state.ts";
import type { NodeContent } from "./content.ts";
import type { LedgerEntry } from "./ledger/entries.ts";
import type { LinkedFiles } from "./ledger/link-index.ts";
import type { ParsedFile } from "./scan/parse-file.ts";

interface Read extends ParsedFile {
  /** The file's `offprint.revision`, or 0 if it has none of its own. */
  stamp: number;
  links: LinkedFiles;
  /** Its typed source is in the archive and fits it. */
  source: boolean;
  /** What the filter took out. */
  dropped: string[];
  /** What else a person should know. */
  remarks: string[];
  /** The node that holds the alias that the file asks for. */
  aliasOwner?: { id: number; uuid: string };
}

/** A node's file that differs from what the ledger remembers. */
export interface EditedFile extends Read {
  kind: "edited";
  content: NodeContent;
  /** Former aliases that the file has and the node does not. */
  redirects: string[];
  /** What the file started from, where the node may have changed since. */
  base?: NodeContent;
  /** It was saved from a copy older than the file that it replaced. */
  outdated: boolean;
  /** It says "published" of a draft, and is so old that nothing tells whether that is an edit. */
  predatesDraft: boolean;
  moved: boolean;
  /** It was saved under a name that the node has left, and the node's real file is elsewhere. */
  atFormerPath: boolean;
  keyOf: KeyOf;
}

/** A file that belongs to no node. */
export interface NewFile extends Read {
  kind: "new";
  input: NodeInput & Pick<Node, "uuid" | "title" | "alias" | "html">;
  /** The node as it was typed, before someone changed the file's content. */
  earlier?: NodeInput;
  /** The file claims to be this other node. */
  copyOf?: string;
  /** It copies a draft, so `input` is one too, though the file does not say so. */
  madeDraft?: true;
}

export interface UnreadableFile {
  kind: "unreadable";
  message: string;
  /** Nothing can be said of what is there, so it must not be replaced either. */
  blocked?: string;
}

/** All the facts about one node and its file. A plan needs nothing else. */
export interface SyncFacts {
  node?: Node;
  entry?: LedgerEntry;
  file?: FileState;
  /** Absent if there is no file, or it is as the ledger remembers it. */
  change?: EditedFile | NewFile | UnreadableFile;
}
