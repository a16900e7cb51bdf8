import type { Values } from "../../item.ts";
import type { CommentSyntax } from "../comments.ts";
import type { Inherited } from "../front-matter/status.ts";

/** Why a generator does not show a file. */
export interface Exclusion {
  /** Such as `"exclude" in _config.yml names it`. */
  why: string;
  /** It is a template, a setting or output, and so not even a draft. */
  isMachinery?: boolean;
}

/** What one generator makes of the files below its root. Paths are from that root, with `/` between parts. */
export interface GeneratorRules {
  exclusionOf(path: string, isPage: boolean): Exclusion | undefined;
  /** The strongest first. */
  inheritedBy(path: string): Inherited[];
  commentsIn(values: Values): CommentSyntax[];
  /** The generator leaves blocks of HTML out of Markdown pages, as Hugo does by default. */
  dropsRawHtml?: boolean;
  /** The path that gives a page its alias, where that is not the file's own. */
  pagePath?(path: string): string;
}

export const MACHINERY: Exclusion = { why: "its generator does not publish it", isMachinery: true };

export function unreadableSettings(file: string): Exclusion {
  return { why: `${file}, which says what is shown, cannot be read` };
}

/** The folders that hold a file, nearest first, down to "" for the root. */
export function foldersOf(path: string): string[] {
  const parts = path.split("/");
  return parts.map((_part, at) => parts.slice(0, at).join("/")).reverse();
}

/** A folder as settings name it (`./src/`), in the form that paths have here. */
export function folderPath(typed: unknown): string {
  return String(typed ?? "")
    .split(/[/\\]/)
    .filter((part) => part !== "" && part !== ".")
    .join("/");
}

export function isBelow(folder: string, path: string): boolean {
  return folder === "" || path.startsWith(`${folder}/`);
}

/** `path` without `folder`, which it must be below. */
export function relativeTo(folder: string, path: string): string {
  return path.slice(folder ? folder.length + 1 : 0);
}

export function listOf(value: unknown): unknown[] {
  return value === undefined || value === null ? [] : [value].flat();
}
