import type { Node, NodeInput, Problem, SiteProfile } from "../../core/index.ts";
import type { ExtractionMethod } from "./content/find-content.ts";
import type { PageTemplate } from "./navigation/page-template.ts";

export interface LegacyOptions {
  /** The path prefix for the pages' aliases, such as `old/manual`. */
  prefix?: string;
  /** A CSS selector for the content. Pages where it matches nothing are searched as usual, and flagged. */
  selector?: string;
  /** Glob patterns of files and folders to leave out. One without a slash matches at any depth. */
  exclude?: string[];
  /** Takes a whole page as XHTML and returns its content as HTML. A `title` or `meta` in the result wins. */
  transform?: (xhtml: string, source: string) => Promise<string>;
  /** Links lead to assets under `/files/` (`copied`, the default), or at their old URLs (`in-place`). */
  assets?: "copied" | "in-place";
  /** Subfolders to leave out, as relative paths. Unlike `exclude`, they are not patterns. */
  excludeFolders?: string[];
  /** Limits the import to the files that this accepts. Only with it can a generator's source folder be opened. */
  isShown?: (path: string) => boolean;
  /** Returns the uuid of the node that already has an alias, so that no page takes another node's alias. */
  aliasOwnerOf?: (alias: string) => string | undefined;
}

export interface LegacyPage {
  /** The file, relative to the folder, with forward slashes. */
  source: string;
  encoding: string;
  /** Ready to save. `body` is filtered HTML with rewritten links. Keys that the page has no value for are left out. */
  node: NodeInput & Pick<Node, "uuid" | "title" | "alias" | "body" | "format" | "formerAliases">;
  /** The page has no date, so `created` and `modified` are its file's. A repeat import should ignore them. */
  datesFromFile: boolean;
  /** The files of the folder that the content shows or links to. */
  assets: LegacyAsset[];
  /** Inline SVG drawings, which the body now shows as images. An import writes each to its path. */
  drawings: ExtractedSvg[];
  method: ExtractionMethod;
  /** What held the content, such as `div#main` or "FrontPage borders". */
  detail?: string;
  /** What was trimmed from around the content. */
  template: PageTemplate;
  /** What the filter removed. */
  dropped: string[];
  /** Internal links and images that lead nowhere, as the page had them. */
  brokenLinks: string[];
  /** The same links, as the body has them now. */
  brokenUrls: string[];
  /** Codes: `doubtful`, `encoding`, `alias`, `include`, `condition`, `date`. */
  notes: Problem[];
}

/** The name, menus, logo and footer of a folder's site. */
export interface LegacyProfile {
  profile: SiteProfile;
  /** The same in every import of the site. */
  key: string;
  /** The files that the profile names. */
  assets: LegacyAsset[];
  /** What was left out. */
  notes: Problem[];
}

export interface ExtractedSvg {
  /** A decoded site path with no slash in front. */
  path: string;
  svg: string;
}

export interface LegacyAsset {
  source: string;
  /** The file to copy. */
  file: string;
  /** What to store instead of the file, for an error page that is put together from includes. */
  content?: string;
  /** Where it goes, as a path in the archive and on the site: `files/…`. */
  path: string;
  /** The decoded path that it had on the old site, for a redirect. */
  oldPath: string;
}

export type LegacyAssetContent = { file: string; type?: string } | { content: string; suffix?: string };
