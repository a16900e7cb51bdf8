import picomatch from "picomatch";

/** Returns a test for paths that match one of the globs, or are inside a folder that does. */
export function globMatcher(globs: string[], options: picomatch.PicomatchOptions): (path: string) => boolean {
  const withContents = globs.flatMap((glob) => [glob, `${glob}/**`]);
  return picomatch(withContents, options);
}
