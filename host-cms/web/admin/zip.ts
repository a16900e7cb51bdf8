import { createReadStream } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { errorMessage } from "../../../plugin/core/index.ts";
import { OffprintError } from "../../../plugin/index.ts";

/** Lists regular files only, since a symbolic link may lead out of the archive. Skips .git and temporary files. */
async function filesIn(root: string, folder = "", files: string[] = []): Promise<string[]> {
  for (const entry of await readdir(join(root, folder), { withFileTypes: true })) {
    if (entry.name === ".git" || /^\..*\.tmp$/.test(entry.name)) continue;
    if (entry.isDirectory()) await filesIn(root, `${folder}${entry.name}/`, files);
    else if (entry.isFile()) files.push(folder + entry.name);
  }
  return files;
}

/** Streams the folder as `archive/` in a ZIP. A read error aborts the stream, so a partial ZIP never looks whole. */
export async function zipArchive(root: string): Promise<Readable> {
  const files = await filesIn(root).catch((error) => {
    const message = `the archive cannot be read: ${errorMessage(error)}. Check the folder.`;
    throw new OffprintError("unreadable", message);
  });
  const zip = new (await import("yazl")).ZipFile();
  const output = zip.outputStream as Readable;
  let reading: Readable | undefined;
  zip.on("error", (error) => output.destroy(error));
  output.on("close", () => reading?.destroy());
  for (const file of files.sort()) {
    zip.addReadStreamLazy(`archive/${file.replaceAll("\\", "%5C")}`, (give) => {
      if (output.destroyed) return;
      reading = createReadStream(join(root, file)).on("error", (error) => output.destroy(error));
      give(null, reading);
    });
  }
  zip.end();
  return output;
}
