import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { problemFrom } from "../../../plugin/core/index.ts";
import type { Problem } from "../../../plugin/index.ts";
import { carryUploads } from "./carry-uploads.ts";

/** Names the archive that the site last used. It is relative, so that the site folder can be moved. */
const LAST = "data/last-archive";

/** Brings the uploads along if `archive` is not the folder that the site in `dir` last used. */
export async function followArchive(dir: string, archive: string): Promise<Problem[]> {
  const [note, name] = [join(dir, LAST), relative(dir, archive)];
  try {
    const last = existsSync(note) ? readFileSync(note, "utf8") : "";
    if (last === name) return [];
    const problems = last === "" ? [] : await carryUploads(resolve(dir, last), archive);
    // Last, so that a copy that is cut off is taken up again.
    writeFileSync(note, name);
    return problems;
  } catch (error) {
    return [problemFrom(note, error)];
  }
}
