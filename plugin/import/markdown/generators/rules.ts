import type { KeyValues } from "../../item.ts";
import type { CommentSyntax } from "../comments.ts";
import type { InheritedValues } from "../front-matter/status.ts";

/** Why a generator does not show a file. */
export interface FileExclusion {
  /** Such as `"exclude" in _config.yml names it`. */
  why: string;
  /** It is a template, a setting or output, and so not even a draft. */
  isBuildFile?: boolean;
}

/** What one generator makes of the files below its root. Paths are from that root, with `/` between parts. */
export interface GeneratorRules {
  exclusionOf(path: string, isPage: boolean): FileExclusion | undefined;
  /** The strongest first. */
  inheritedBy(path: string): InheritedValues[];
  commentSyntaxes(values: KeyValues): CommentSyntax[];
  /** The generator leaves blocks of HTML out of Markdown pages, as Hugo does by default. */
  dropsRawHtml?: boolean;
  /** The path that gives a page its alias, where that is not the file's own. */
  pagePath?(path: string): string;
}

export const BUILD_FILE: FileExclusion = { why: "its generator does not publish it", isBuildFile: true };

export function unreadableConfig(file: string): FileExclusion {
  return { why: `${file}, which says what is shown, cannot be read` };
}

export function toArray(value: unknown): unknown[] {
  return value === undefined || value === null ? [] : [value].flat();
}
