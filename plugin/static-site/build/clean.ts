import { rmSync } from "node:fs";
import { resolve } from "node:path";
import { buildCachePath, exposedNodesPath, withBuildLock } from "./cache-folder.ts";
import type { BuildFolders } from "./options.ts";
import { OutputFolder } from "./output-folder.ts";
import { type BuildReport, emptyBuildReport } from "./report.ts";

/** Removes the files in the manifest and the build's cache, and nothing else. */
export function removeBuiltFiles(folders: BuildFolders, { dryRun = false } = {}): Promise<BuildReport> {
  return withBuildLock(folders, async () => {
    const output = new OutputFolder(resolve(folders.out));
    const files = [...output.manifest.files];
    if (dryRun) return { ...emptyBuildReport(), removed: files };
    const report = emptyBuildReport();
    output.startRun();
    for (const file of files) output.tryToRemove(file, report);
    output.manifest.tidy();
    for (const path of [buildCachePath(folders), exposedNodesPath(folders)]) rmSync(path, { force: true });
    return report;
  });
}
