import { LIMITS } from "../../core/index.ts";
import { Folder } from "../archive/folder.ts";
import { listPages } from "../archive/listing.ts";
import { observe } from "../archive/observe.ts";
import { peek } from "./peek.ts";

/** The highest `offprint.id` that a file in the archive claims, or 0. */
export async function highestIdIn(archive: string): Promise<number> {
  const folder = new Folder(archive);
  let highest = 0;
  for (const path of (await listPages(folder)).pages.keys()) {
    try {
      const bytes = observe(folder, path)?.bytes;
      const id = (bytes && peek(bytes).id) ?? 0;
      if (Number.isInteger(id) && id <= LIMITS.highestNumber) highest = Math.max(highest, id);
    } catch {
      // A sync reports the file.
    }
  }
  return highest;
}
