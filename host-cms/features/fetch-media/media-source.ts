import type { MediaLink } from "./media-links.ts";

/** A file on this machine with the bytes that a link stands for. */
export interface ObtainedFile {
  file: string;
  /** The link's path, with a suffix that says what the file is. */
  path: string;
  /** It is the full-size picture, since the smaller copy that the link names is gone. */
  isFullSize?: boolean;
}

/** A local folder, or the web. */
export interface MediaSource {
  /** Calls `use` with the link's file. Throws an OffprintError if it cannot be had. */
  withFile<Result>(link: MediaLink, use: (found: ObtainedFile) => Promise<Result>): Promise<Result>;
  close(): Promise<void> | void;
}

/** WordPress names its smaller copies of `a.jpg` like `a-300x200.jpg`, and backups often leave them out. */
export function fullSizePath(path: string): string | undefined {
  const full = path.replace(/-(?:\d+x\d+|scaled)(?=\.\w+$)/, "");
  return full === path ? undefined : full;
}
