import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { Readable, Transform } from "node:stream";
import { errorMessage } from "../../../plugin/core/index.ts";
import { OffprintError } from "../../../plugin/index.ts";

/** Lists regular files only, since a symbolic link may lead out of the archive. Skips .git and temporary files. */
async function filesIn(root: string, folder = "", files: string[] = []): Promise<string[]> {
  for (const entry of await readdir(join(root, folder), { withFileTypes: true })) {
    if (entry.name === ".git" || /^\..*\.tmp$/.test(entry.name)) continue;
    // A source that waits to be imported is no part of the archive, and may hold passwords.
    if (folder + entry.name === ".offprint/local/imports") continue;
    if (entry.isDirectory()) await filesIn(root, `${folder}${entry.name}/`, files);
    else if (entry.isFile()) files.push(folder + entry.name);
  }
  return files;
}

/** A line as `sha256sum` writes it. A leading backslash says that line breaks in the name are escaped. */
function checksumLine(hash: string, name: string): string {
  const escaped = name.replaceAll("\n", "\\n").replaceAll("\r", "\\r");
  return `${escaped === name ? "" : "\\"}${hash}  ${escaped}\n`;
}

/** Passes bytes on, and gives their SHA-256 at the end. */
function hashing(done: (hash: string) => void): Transform {
  const hash = createHash("sha256");
  return new Transform({
    transform(chunk, _encoding, next) {
      hash.update(chunk);
      next(null, chunk);
    },
    flush(next) {
      done(hash.digest("hex"));
      next();
    },
  });
}

/**
 * Streams the folder as `archive/` in a ZIP, with a `SHA256SUMS` beside it. A read error aborts the stream, so a
 * partial ZIP never looks whole.
 */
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
  const sums: string[] = [];
  for (const file of files.sort()) {
    const name = `archive/${file.replaceAll("\\", "%5C")}`;
    zip.addReadStreamLazy(name, (give) => {
      if (output.destroyed) return;
      reading = createReadStream(join(root, file)).on("error", (error) => output.destroy(error));
      give(null, reading.pipe(hashing((hash) => sums.push(checksumLine(hash, name)))));
    });
  }
  // Entries are read one after another, so by now every sum is known.
  zip.addReadStreamLazy("SHA256SUMS", (give) => give(null, Readable.from([Buffer.from(sums.join(""))])));
  zip.end();
  return output;
}
