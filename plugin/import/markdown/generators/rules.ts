import type { KeyValues } from "../../item.ts";
import type { CommentSyntax } from "../comments.ts";
import type { InheritedFrontMatter } from "../front-matter/status.ts";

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
  /** The generator leaves blocks of HTML out of Markdown pages, as Hugo does by default. */
  dropsRawHtml?: boolean;
  /** The path from which a page's alias is made, if that is not the file's own path. */
  pagePath?(path: string): string;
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
