import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { errorCode, hashOf, OffprintError, type Problem } from "../../core/index.ts";
import { isOffprintFile, isPublishablePath } from "./target.ts";

export interface ScannedBuild {
  files: Map<string, { hash: string; size: number }>;
  /** Files and folders that could not be read. What was published under their names stays. */
  skipped: Problem[];
}

/** Throws when there is nothing to publish, so that a failed build or a wrong path never empties a site. */
export async function scanBuild(folder: string): Promise<ScannedBuild> {
  const build: ScannedBuild = { files: new Map(), skipped: [] };
  const skip = (item: string, code: string, cause: string) =>
    build.skipped.push({ item, code, message: `not sent: ${cause}` });

  async function walk(prefix: string): Promise<void> {
    for (const entry of await readdir(join(folder, prefix), { withFileTypes: true })) {
      const path = prefix + entry.name;
      if (isOffprintFile(path)) continue;
      try {
        if (!isPublishablePath(path)) {
          const cause = "its name has a control character, a backslash or only dots. Rename it.";
          skip(path, "publish-bad-name", cause);
        } else if (entry.isDirectory()) {
          await walk(`${path}/`);
        } else if (entry.isFile()) {
          const bytes = await readFile(join(folder, path));
          build.files.set(path, { hash: hashOf(bytes), size: bytes.length });
        } else {
          skip(path, "publish-not-a-file", "it is a link or a special file. Put a plain file in its place.");
        }
      } catch (error) {
        skip(path, errorCode(error), `it cannot be read (${errorCode(error)}). Check it, and publish again.`);
      }
    }
  }

  const nothing = (cause: string) =>
    new OffprintError(
      "publish-no-build",
      `${folder}: nothing published or removed: ${cause}. Build the site first.`,
    );
  await walk("").catch((error) => {
    const code = errorCode(error);
    throw nothing(code === "ENOENT" ? "there is no such folder" : `it cannot be read (${code})`);
  });
  // A folder with only a .gitkeep or .DS_Store is empty too.
  if ([...build.files.keys()].every((path) => path.startsWith("."))) throw nothing("it holds no site");
  return build;
}
