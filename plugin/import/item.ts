import type { NodeInput, Problem, SiteProfile } from "../core/index.ts";

/** Parsed YAML, TOML or JSON, such as front matter. */
export type KeyValues = Record<string, unknown>;

/** A file to copy into the uploads folder. */
export interface ImportAsset {
  /** An absolute path inside the imported folder, with symlinks resolved. */
  from: string;
  /** Generated content to store instead of the file, such as an SVG drawing taken from a page. */
  content?: string;
  /** The decoded path that it had on the old site, which will redirect to the copy. */
  oldPath?: string;
  /** Its path below `/files/`, not percent-encoded. */
  to: string;
}

/** A private page or file that is not imported. If an earlier import published it, the caller must withdraw it. */
export interface PrivateImportItem {
  source: string;
  /** Such as "it is in the trash". */
  why: string;
  /** The uuids that an earlier import may have given its node. */
  uuids?: string[];
  /** The file, and where an earlier import may have copied it. */
  asset?: Pick<ImportAsset, "from" | "to">;
}

/** What a reader yields. `source` names the file and line, like `posts.jsonl:12`. */
export type ImportItem =
  | {
      source: string;
      input: NodeInput;
      notes: string[];
      /** The notes that need a person: what a reader will miss or find elsewhere, and the remedy. They may be in `notes` too. */
      attention?: string[];
      assets?: ImportAsset[];
      /** `created` is only the file's date, which a copy or a checkout changes. A repeat import ignores it. */
      datesFromFile?: boolean;
      /** Notes on the node which of its date and author are only guesses, so that the theme does not show them. */
      notesGuesses?: boolean;
      /** The uuids that this page got if an earlier import read it as another kind of source. */
      earlierUuids?: string[];
      /** The alias to take if the site has another page at the one in `input`, such as its own front page. */
      fallbackAlias?: string;
    }
  | {
      profile: SiteProfile;
      /** The same in every import of this source, such as `wordpress:https://example.org`. */
      key: string;
      /** The files that the profile names by their `/files/` URL. */
      assets?: ImportAsset[];
    }
  | { asset: ImportAsset }
  /** An old address that is no page's, as `oldAddressOf` gives it, and the URL of the list or feed that replaces it. */
  | { redirect: { from: string; to: string } }
  | { withheld: PrivateImportItem }
  /** Something to know about a file that gives no node. Its code is `attention` if it needs a person. */
  | { notice: Problem }
  | { problem: Problem };

export interface ImportReaderOptions {
  /** The normalised path prefix for the aliases of Markdown pages. */
  prefix?: string;
  /** The status that the caller will give every node. Readers then add no notes about drafts. */
  status?: NodeInput["status"];
  /** The author that the caller will give every node. */
  owner?: string;
  /** The caller's wording, in notes, for how to `publish` a draft and how to give posts an `author`. */
  remedies?: { publish?: string; author?: string };
  /** The paths of all the exports in the folder that is being imported. They may be parts of one site. */
  otherExports?: string[];
  /** Imports the plain HTML pages of a generator's folder, using only the files that `isShown` accepts. */
  readPlainPages?: (isShown: (path: string) => boolean) => AsyncIterable<ImportItem>;
}

/** Reads one kind of source. Throws an OffprintError if nothing at the path can be read. */
export type ImportReader = (path: string, options?: ImportReaderOptions) => AsyncGenerator<ImportItem>;
