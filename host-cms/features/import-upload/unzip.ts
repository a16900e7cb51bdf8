import { isUtf8 } from "node:buffer";
import type { Entry, ZipFile } from "yauzl";
import { errorMessage } from "../../../plugin/core/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import { megabytes, type UnpackedFolder, type UploadLimits, uploadTooLarge } from "./unpacked-folder.ts";
import { guessNameEncoding } from "./zip-names.ts";

const UTF8_FLAG = 0x800;
const UNICODE_PATH_FIELD = 0x7075;
/** The type bits of a Unix file mode, which a ZIP keeps in the upper half of an entry's attributes. */
const [TYPE_BITS, ORDINARY_FILE, FOLDER] = [0o170000, 0o100000, 0o040000];

/** macOS and Linux write UTF-8 without saying so. */
function hasUnicodeName({ fileNameRaw, extraFields }: Entry): boolean {
  return isUtf8(fileNameRaw) || extraFields.some(({ id }) => id === UNICODE_PATH_FIELD);
}

/** The limits are checked before anything is written. yauzl then refuses an entry that is larger than it claims. */
async function listEntries(zip: ZipFile, name: string, limits: UploadLimits): Promise<Entry[]> {
  if (zip.entryCount > limits.files)
    throw uploadTooLarge(`${name} holds more than ${limits.files.toLocaleString("en")} files and folders`);
  const entries: Entry[] = [];
  for await (const entry of zip.eachEntry()) entries.push(entry);
  if (entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0) > limits.unpackedBytes)
    throw uploadTooLarge(`${name} would unpack to more than ${megabytes(limits.unpackedBytes)}`);
  if (entries.some((entry) => entry.isEncrypted()))
    throw new OffprintError("bad-zip", `${name} has a password. Pack it again without one.`);
  return entries;
}

export async function unzipInto(folder: UnpackedFolder, file: string, name: string, limits: UploadLimits) {
  const yauzl = await import("yauzl");
  let zip: ZipFile | undefined;
  try {
    // With `decodeStrings`, one bad path would end the reading of all.
    const opened = await yauzl.openPromise(file, { decodeStrings: false, autoClose: false });
    zip = opened;
    const entries = await listEntries(opened, name, limits);
    const unlabelled = entries.filter((entry) => !hasUnicodeName(entry)).map((entry) => entry.fileNameRaw);
    const guess = guessNameEncoding(unlabelled);
    if (unlabelled[0]) {
      const message = `its file names state no encoding, and were read as ${guess.encoding}, as in "${guess.decode(unlabelled[0])}". If that is wrong, upload the folder itself.`;
      folder.notices.push({ item: name, code: "encoding", message });
    }
    for (const entry of entries) {
      const { fileNameRaw, extraFields, externalFileAttributes } = entry;
      const path = hasUnicodeName(entry)
        ? yauzl.getFileNameLowLevel(UTF8_FLAG, fileNameRaw, extraFields, false)
        : guess.decode(fileNameRaw);
      const type = (externalFileAttributes >>> 16) & TYPE_BITS;
      if (/[/\\]$/.test(path) || type === FOLDER) continue;
      if (type !== 0 && type !== ORDINARY_FILE)
        folder.leaveOut(path, "it is a link. Pack the file that it leads to.");
      else await folder.add(path, () => opened.openReadStreamPromise(entry), entry.getLastModDate());
    }
  } catch (cause) {
    if (cause instanceof OffprintError || (cause instanceof Error && "syscall" in cause)) throw cause;
    const message = `${name} cannot be unpacked (${errorMessage(cause)}). Pack it again as an ordinary ZIP, or upload the folder itself.`;
    throw new OffprintError("bad-zip", message, { cause });
  } finally {
    zip?.close();
  }
}
