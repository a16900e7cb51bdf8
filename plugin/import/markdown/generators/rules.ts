import { isObject, type SiteProfile, type Terms } from "../../../core/index.ts";
import type { KeyValues } from "../../item.ts";
import type { CommentSyntax } from "../comments.ts";
import type { InheritedFrontMatter } from "../front-matter/status.ts";
import type { ExpandedBody } from "../tags/markup.ts";

/** Where a generator puts a page, and what it knows of the page beyond its front matter. */
export interface GeneratedPage {
  /** From the site's root, percent-encoded, and with any slash at its end: `/2020/hello/`. */
  url: string;
  /** Other URLs at which the page may have been found. */
  otherUrls?: string[];
  /** The generator is only a guess, so `url` redirects to an alias made from the file's path. */
  isGuess?: boolean;
  /** The site's root redirected to it, so it takes that place. */
  isFrontPage?: boolean;
  /** If it has no text, the theme made it a list of other pages. */
  isList?: boolean;
  /** The list that the generator makes of the pages in its top folder. */
  sectionUrl?: string;
  /** The address of the list of a term's pages. */
  termUrl?(vocabulary: string, name: string): string;
  /** Set if the generator makes no page of this file that Offprint should publish. */
  draftReason?: string;
  /** Set if the address may differ from the generator's. */
  note?: string;
  created?: string;
  language?: string;
  author?: string;
  terms?: Terms;
}

/** What a generator's settings say about the site as a whole. Paths and URLs are the generator's own. */
export interface GeneratedSite {
  /** Such as `https://example.org`, or "" if the settings have none. */
  origin: string;
  /** The path below which the site was served, such as `/blog`, or "". */
  basePath: string;
  /** Menu entries have a `url` or children, and no `path`. */
  profile(): SiteProfile;
  /** The addresses of the site's feed. */
  feeds: string[];
  /** Another address of the front page. */
  frontUrl?: string;
}

/** Why a generator does not publish a file. */
export interface FileExclusion {
  /** Such as `"exclude" in _config.yml names it`. */
  why: string;
  /** The file is a template, config or build output, so it is not imported even as a draft. */
  isBuildFile?: boolean;
}

/** One generator's rules for what it publishes. Paths are relative to its root, with forward slashes. */
export interface GeneratorRules {
  exclusionOf(path: string, isPage: boolean): FileExclusion | undefined;
  /** The front matter that a page inherits, highest precedence first. */
  inheritedBy(path: string): InheritedFrontMatter[];
  commentSyntaxes(values: KeyValues): CommentSyntax[];
  /** The path from which a page's uuid is made, if that is not the file's own path. */
  pagePath?(path: string): string;
  pageAt?(path: string, values: KeyValues): GeneratedPage | undefined;
  /** Where a file that is no page is published. `page` is the file of the page whose bundle it is in. */
  fileAt?(path: string): { url: string; page?: string } | undefined;
  /** Replaces the generator's tags in a page that has no comments left. */
  expandTags?(path: string, values: KeyValues, body: string): ExpandedBody;
  site?: GeneratedSite;
}

export const SKIP_BUILD_FILE: FileExclusion = {
  why: "its generator does not publish it",
  isBuildFile: true,
};

export function brokenConfigExclusion(file: string): FileExclusion {
  return { why: `${file}, which says what is shown, cannot be read` };
}

/** For settings that take one value or a list. */
export const toArray = (value: unknown): unknown[] => [value ?? []].flat();

/** The first value that is text or a number, or a table with a `name`, as authors often are. */
export function firstText(...values: unknown[]): string | undefined {
  const plain = values.map((value) => (isObject(value) ? value.name : value));
  const texts = plain.map((value) => (/^(?:string|number)$/.test(typeof value) ? String(value).trim() : ""));
  return texts.find(Boolean);
}
