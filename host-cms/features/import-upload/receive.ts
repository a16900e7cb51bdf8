import { open, rename, rm } from "node:fs/promises";
import type { Readable } from "node:stream";
import { finished } from "node:stream/promises";
import { errorMessage } from "../../../plugin/core/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import type { SiteFolder } from "../site.ts";
import { type ImportUpload, ImportUploads } from "./store.ts";
import {
  IMPORT_UPLOAD_LIMITS,
  megabytes,
  UnpackedFolder,
  type UploadLimits,
  uploadTooLarge,
} from "./unpacked-folder.ts";
import { unzipInto } from "./unzip.ts";

/** For a file of an uploaded folder, `filename` is its path from there. */
export interface UploadedFile {
  filename: string;
  file: Readable;
}

async function isZip(path: string): Promise<boolean> {
  const handle = await open(path);
  const { buffer } = await handle.read(Buffer.alloc(4)).finally(() => handle.close());
  return ["504b0304", "504b0506"].includes(buffer.toString("hex"));
}

/** Reads every file to its end, also past a limit: a browser shows no answer before it has sent all. */
async function writeAll(
  folder: UnpackedFolder,
  first: UploadedFile,
  rest: AsyncIterator<UploadedFile>,
  limits: UploadLimits,
) {
  let [bytes, count] = [0, 0];
  const isWithinLimits = () => bytes <= limits.sentBytes && count <= limits.files;
  async function* counted(file: Readable): AsyncGenerator<Buffer> {
    for await (const chunk of file) {
      bytes += chunk.length;
      if (isWithinLimits()) yield chunk;
    }
  }
  for (let part: UploadedFile | undefined = first; part; part = (await rest.next()).value) {
    const { filename, file } = part;
    count++;
    if (isWithinLimits()) await folder.add(filename, async () => counted(file));
    if (!file.readableEnded) await finished(file.resume());
  }
  if (bytes > limits.sentBytes)
    throw uploadTooLarge(`the upload is larger than ${megabytes(limits.sentBytes)}`);
  if (count > limits.files)
    throw uploadTooLarge(`the upload has more than ${limits.files.toLocaleString("en")} files`);
}

/** Stores one file, several, or those of a folder. A ZIP that comes alone is unpacked. */
export async function receiveImportUpload(
  site: SiteFolder,
  user: string,
  files: AsyncIterator<UploadedFile>,
  limits = IMPORT_UPLOAD_LIMITS,
): Promise<ImportUpload> {
  const first: UploadedFile | undefined = (await files.next()).value;
  if (!first) throw new OffprintError("bad-input", "choose a file or a folder to upload.");
  const name = first.filename.split(/[/\\]/).find((part) => /[^.]/.test(part)) ?? "the upload";
  const fill = async (root: string) => {
    let folder = new UnpackedFolder(root);
    await writeAll(folder, first, files, limits);
    if (folder.paths.length === 1 && (await isZip(`${root}/${folder.paths[0]}`))) {
      const packed = `${root}.zip`;
      await rename(`${root}/${folder.paths[0]}`, packed);
      await rm(root, { recursive: true });
      folder = new UnpackedFolder(root);
      await unzipInto(folder, packed, name, limits);
      await rm(packed);
    }
    if (folder.paths.length > 0) return { name, path: folder.source(), notices: folder.notices };
    const why = folder.notices[0]
      ? `${folder.notices[0].item} was ${folder.notices[0].message}`
      : "Check it.";
    throw new OffprintError("empty", `${name} holds no file to import. ${why}`);
  };
  try {
    return await new ImportUploads(site).create(ImportUploads.idOf(user, name), fill);
  } catch (cause) {
    if (!(cause instanceof Error && "syscall" in cause)) throw cause;
    const message = `${name} was not stored: ${errorMessage(cause)}. Check that the archive can be written, and has room.`;
    throw new OffprintError("unwritten", message, { cause });
  }
}
