import { foldersAbove } from "../url-paths.ts";
import { publishStageOf } from "./content-type.ts";
import type { ScannedBuild } from "./scan.ts";

export type PublishFileChange =
  { kind: "add" | "update"; path: string; size: number } | { kind: "remove"; path: string };

/** Published paths that the build no longer has. */
export function stalePublishedPaths(build: ScannedBuild, published: Map<string, string>): string[] {
  const skipped = new Set(build.skipped.map(({ item }) => item));
  return [...published.keys()]
    .filter(
      (path) => !build.files.has(path) && ![path, ...foldersAbove(path)].some((step) => skipped.has(step)),
    )
    .sort();
}

export function isMassDeletion(removals: number, published: number): boolean {
  return removals > 20 || (removals >= 5 && removals > published / 2);
}

/** Groups of actions. Each group is finished before the next starts; within one, order does not matter. */
export function planPublishStages(
  build: ScannedBuild,
  published: Map<string, string>,
  removals: string[],
  resend: (path: string) => boolean,
): PublishFileChange[][] {
  const paths = [...build.files.keys()];
  const names = new Set(paths.map(fold));
  const folders = new Set(paths.flatMap(foldersAbove).map(fold));
  // Removed first: a file in a folder's place or the reverse, and a new file's name in another case.
  const inTheWay = (path: string) =>
    folders.has(fold(path)) || [path, ...foldersAbove(path)].some((step) => names.has(fold(step)));
  const removed = new Set(removals.map(fold));

  const sends = [...build.files]
    .filter(([path, { hash }]) => published.get(path) !== hash || removed.has(fold(path)) || resend(path))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(
      ([path, { size }]): PublishFileChange => ({ kind: published.has(path) ? "update" : "add", path, size }),
    );
  const removes = removals.map((path): PublishFileChange => ({ kind: "remove", path }));
  return [
    removes.filter(({ path }) => inTheWay(path)),
    ...[0, 1, 2].map((stage) => sends.filter(({ path }) => publishStageOf(path) === stage)),
    removes.filter(({ path }) => !inTheWay(path)),
  ];
}

function fold(path: string): string {
  return path.normalize("NFC").toLowerCase();
}
