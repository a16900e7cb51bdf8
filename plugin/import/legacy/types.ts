import type { Node, NodeInput, Problem } from "../../core/index.ts";
import type { ExtractionMethod } from "./content/find-content.ts";

export interface LegacyOptions {
  /** The site path under which the pages stand, such as `old/manual`. */
  prefix?: string;
  /** A CSS selector for the content. Pages where it matches nothing are searched as usual, and flagged. */
  selector?: string;
  /** Glob patterns of files and folders to leave out. One without a slash matches at any depth. */
  exclude?: string[];
  /** Takes a whole page as XHTML and gives its content as HTML. A `title` or `meta` in the answer wins. */
  transform?: (xhtml: string, source: string) => Promise<string>;
  /** Links lead to assets under `/files/` (`copied`, the default), or at their old URLs (`in-place`). */
  assets?: "copied" | "in-place";
  /** Folders inside this one to leave out, as paths from it. Unlike `exclude`, they are not patterns. */
  without?: string[];
  /** Opens a generator's source folder, which is refused otherwise, and takes only the files that this accepts. */
  isShown?: (path: string) => boolean;
  /** The uuid of the node that has an alias already. A page never takes the alias of a node from elsewhere. */
  holderOf?: (alias: string) => string | undefined;
}

type Always = "uuid" | "title" | "alias" | "body" | "format" | "formerAliases";

export interface LegacyPage {
  /** The file, relative to the folder, with forward slashes. */
  source: string;
  encoding: string;
  /** Ready to save. `body` is filtered HTML with site links. What the page is silent on is left out. */
  node: NodeInput & Pick<Node, Always>;
  /** The page names no date, so `created` and `modified` are its file's. A repeat import should ignore them. */
  datesFromFile: boolean;
  /** The files of the folder that the content shows or links to. */
  assets: LegacyAsset[];
  /** Inline SVG, which the filter does not allow, as pictures. An import writes each to its site path. */
  drawings: ExtractedDrawing[];
  method: ExtractionMethod;
  /** The element or kind of mark that held the content. */
  detail?: string;
  /** What the filter removed. */
  dropped: string[];
  /** Internal links and images that lead nowhere, as the page had them. */
  brokenLinks: string[];
  /** Codes: `doubtful`, `encoding`, `alias`, `include`, `condition`, `date`. */
  notes: Problem[];
}

export interface ExtractedDrawing {
  /** A decoded site path with no slash in front. */
  path: string;
  svg: string;
}

export interface LegacyAsset {
  source: string;
  /** The file to copy. */
  file: string;
  /** Where it goes, as a path in the archive and on the site: `files/…`. */
  path: string;
  /** The decoded site path that it had, for a 301. */
  oldPath: string;
}

export type ServableAsset = { file: string } | { content: string };
