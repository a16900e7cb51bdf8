import { lstat, mkdir, readFile, realpath, rename, rm, rmdir, unlink, writeFile } from "node:fs/promises";
import { basename, dirname, join, sep } from "node:path";
import { errorCode, OffprintError } from "../../core/index.ts";
import { foldersAbove } from "../url-paths.ts";
import { badTargetError } from "./address.ts";
import { type PublishTarget, partialUploadName } from "./target.ts";

export async function createFolderTarget(folder: string, build: string): Promise<PublishTarget> {
  const [root, source] = [await realLocation(folder), await realLocation(build)];
  if (join(root, sep).startsWith(join(source, sep)) || join(source, sep).startsWith(join(root, sep))) {
    throw badTargetError(
      `${folder}: not published to: it overlaps the build in ${build}. Choose a separate folder.`,
    );
  }

  /** Follows no link, since one could lead out of the target. */
  async function locate(path: string): Promise<string> {
    for (const step of [...foldersAbove(path), path]) {
      if ((await lstat(join(root, step)).catch(ifAbsent))?.isSymbolicLink()) {
        const message = `${step} is a symbolic link at the target. Remove the link`;
        throw new OffprintError("publish-symlink", message);
      }
    }
    return join(root, path);
  }

  return {
    concurrency: 4,
    read: async (path) => readFile(await locate(path)).catch(ifAbsent),
    async write(path, bytes) {
      const file = await locate(path);
      const part = join(root, partialUploadName(path));
      await mkdir(dirname(file), { recursive: true });
      await rm(part, { force: true });
      try {
        await writeFile(part, bytes, { flag: "wx" });
        await rename(part, file);
      } catch (error) {
        await rm(part, { force: true });
        throw error;
      }
    },
    async remove(path) {
      await unlink(await locate(path)).catch(ifAbsent);
      // rmdir refuses a folder that still holds something.
      for (const above of foldersAbove(path).reverse()) await rmdir(join(root, above)).catch(() => undefined);
    },
    async holds(path, size) {
      const stats = await lstat(join(root, path)).catch(() => undefined);
      return stats?.isFile() === true && stats.size === size;
    },
  };
}

function ifAbsent(error: unknown): undefined {
  if (["ENOENT", "ENOTDIR", "EISDIR"].includes(errorCode(error))) return undefined;
  throw error;
}

/** `realpath` for a folder that may not exist yet. */
async function realLocation(path: string): Promise<string> {
  return realpath(path).catch(async () =>
    dirname(path) === path ? path : join(await realLocation(dirname(path)), basename(path)),
  );
}
