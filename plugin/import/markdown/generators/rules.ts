import type { KeyValues } from "../../item.ts";
import type { CommentSyntax } from "../comments.ts";
import type { InheritedValues } from "../front-matter/status.ts";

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
  inheritedBy(path: string): InheritedValues[];
  commentSyntaxes(values: KeyValues): CommentSyntax[];
  /** The generator leaves blocks of HTML out of Markdown pages, as Hugo does by default. */
  dropsRawHtml?: boolean;
  /** The path from which a page's alias is made, if that is not the file's own path. */
  pagePath?(path: string): string;
}

export const BUILD_FILE: FileExclusion = { why: "its generator does not publish it", isBuildFile: true };

export function unreadableConfig(file: string): FileExclusion {
  return { why: `${file}, which says what is shown, cannot be read` };
}

export function toArray(value: unknown): unknown[] {
  return value === undefined || value === null ? [] : [value].flat();
}
