import { LIMITS } from "../../core/index.ts";
import { readFileState } from "../archive/file-state.ts";
import { ConfinedFolder } from "../archive/folder.ts";
import { listPageFiles } from "../archive/listing.ts";
import { peekDeclaredIdentity } from "./peek-identity.ts";

/** The highest `offprint.id` that a file in the archive declares, or 0. */
export async function highestIdInArchive(archive: string): Promise<number> {
  const folder = new ConfinedFolder(archive);
  let highest = 0;
  for (const path of (await listPageFiles(folder)).pages.keys()) {
    try {
      const bytes = readFileState(folder, path)?.bytes;
      const id = (bytes && peekDeclaredIdentity(bytes).id) ?? 0;
      if (Number.isInteger(id) && id <= LIMITS.highestNumber) highest = Math.max(highest, id);
    } catch {
      // A sync reports the file.
    }
  }
  return highest;
}
