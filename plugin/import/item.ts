import type { NodeInput, Problem } from "../core/index.ts";

/** Parsed YAML, TOML or JSON, such as front matter. */
export type KeyValues = Record<string, unknown>;

/** A file to copy among the uploads. */
export interface ImportAsset {
  /** An absolute path inside the imported folder, with symlinks resolved. */
  from: string;
  /** What to store, where that was made from the file and is not the file itself. */
  content?: string;
  /** The decoded site path that it had, which is to redirect. */
  oldPath?: string;
  /** Its path below `/files/`, not percent-encoded. */
  to: string;
}

/** Something that is not for visitors and is passed over, though an earlier import may have published it. */
export interface WithheldItem {
  source: string;
  /** Such as "it is in the trash". */
  why: string;
  /** The uuids that its node may have got. */
  uuids?: string[];
  /** The file, and where it may have been copied. */
  asset?: Pick<ImportAsset, "from" | "to">;
}

/** `source` names the file and line, like `posts.jsonl:12`. */
export type ImportItem =
  | {
      source: string;
      input: NodeInput;
      notes: string[];
      assets?: ImportAsset[];
      /** `created` is only the file's date, which a copy or a checkout changes. A repeat import ignores it. */
      datesFromFile?: boolean;
      /** The uuids that an earlier import may have given the same page, by reading it in another way. */
      earlierUuids?: string[];
    }
  | { asset: ImportAsset }
  | { withheld: WithheldItem }
  | { problem: Problem };

export interface ImportRemedies {
  /** How to publish a page that was imported as a draft. */
  publish?: string;
  /** How to give an author to posts that have none. */
  author?: string;
}

export interface ReaderOptions {
  /** The site path that Markdown pages go below, in its one spelling. */
  prefix?: string | undefined;
  /** The status that every node will get, which leaves a reader's own choice nothing to explain. */
  status?: NodeInput["status"];
  /** The author that every node will get. */
  owner?: string | undefined;
  /** Replaces the last sentence of some notes, so that a caller can name its own flags or buttons. */
  remedies?: ImportRemedies;
  /** Reads the plain HTML pages of a generator's folder. It may take only the files that `isShown` accepts. */
  readPlainPages?: (isShown: (path: string) => boolean) => AsyncIterable<ImportItem>;
}

/** Throws an OffprintError when nothing at the path can be read. */
export type ImportReader = (path: string, options?: ReaderOptions) => AsyncGenerator<ImportItem>;
