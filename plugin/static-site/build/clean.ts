import { rmSync } from "node:fs";
import { resolve } from "node:path";
import type { BuildPlace } from "./options.ts";
import { Output } from "./output.ts";
import { cachePath, inFolder, shownPath } from "./place.ts";
import { type BuildReport, emptyReport } from "./report.ts";

/** Removes the files in the manifest and the build's cache, and nothing else. */
export function cleanBuild(place: BuildPlace, { dryRun = false } = {}): Promise<BuildReport> {
  return inFolder(place, async () => {
    const output = new Output(resolve(place.out));
    const files = [...output.manifest.files];
    if (dryRun) return { ...emptyReport(), removed: files };
    const report = emptyReport();
    output.startRun();
    for (const file of files) output.tryToRemove(file, report);
    output.manifest.tidy();
    for (const path of [cachePath(place), shownPath(place)]) rmSync(path, { force: true });
    return report;
  });
}
