import { randomUUID } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { appendFile, copyFile, readFile, rename, rm } from "node:fs/promises";
import { dirname, join, relative, resolve } from "node:path";
import { errorMessage, problemFromError } from "../../../plugin/core/index.ts";
import { UPLOADS_FOLDER } from "../../../plugin/format/index.ts";
import type { Problem } from "../../../plugin/index.ts";
import { ConfinedFolder, TRASH_FOLDER } from "../../../plugin/mirror/index.ts";
import { ATTACHMENT_MARKS_FOLDER, hashOfFile, IMPORTED_ASSET_LOG } from "../../content/index.ts";
import { SITE_PROFILES_FILE } from "../../settings/index.ts";

/** Holds the path of the archive that the site last used. It is relative, so that the site folder can be moved. */
const LAST_ARCHIVE = "data/last-archive";

async function linesOf(path: string): Promise<string[]> {
  return (await readFile(path, "utf8")).split("\n").filter(Boolean);
}

/** A half-finished copy under the final name would be taken for a different file, and never be completed. */
async function copyAtomically(source: string, copy: string): Promise<void> {
  const temporary = join(dirname(copy), `.${randomUUID()}.tmp`);
  try {
    await copyFile(source, temporary);
    await rename(temporary, copy);
  } finally {
    await rm(temporary, { force: true });
  }
}

/**
 * Copies what the database cannot write again: the uploads, the list of private ones, and their old URLs.
 * It replaces nothing and follows no symbolic link. Returns what it could not copy.
 */
async function copyUploads(oldArchive: string, newArchive: string): Promise<Problem[]> {
  const [from, to] = [new ConfinedFolder(oldArchive), new ConfinedFolder(newArchive)];
  const problems: Problem[] = [];

  async function copyPath(path: string): Promise<void> {
    const stats = from.stat(path);
    if (stats?.isDirectory() && from.resolve(path) !== to.root)
      for (const name of from.names(path)) if (!name.startsWith(".")) await tryCopyPath(`${path}/${name}`);
    if (!stats?.isFile()) return;
    const [source, copy, existing] = [from.resolve(path), to.resolve(path, { create: true }), to.stat(path)];
    if (!existing) return copyAtomically(source, copy);
    if (existing.isFile() && (await hashOfFile(source)) === (await hashOfFile(copy))) return;
    if (!existing.isFile() || path !== IMPORTED_ASSET_LOG) throw new Error("another file has that name");
    const known = new Set(await linesOf(copy));
    const newLines = (await linesOf(source)).filter((line) => !known.has(line));
    if (newLines.length > 0) await appendFile(copy, `\n${newLines.join("\n")}\n`);
  }

  function tryCopyPath(item: string): Promise<void> {
    return copyPath(item).catch((error) => {
      const message = `not copied to ${newArchive}: ${errorMessage(error)}. It is still in ${oldArchive}.`;
      problems.push({ item, code: "not-copied", message });
    });
  }

  // Without the deleted uploads, a connection would fetch them again.
  const deleted = `${TRASH_FOLDER}/${UPLOADS_FOLDER}`;
  for (const path of [
    ATTACHMENT_MARKS_FOLDER,
    UPLOADS_FOLDER,
    deleted,
    IMPORTED_ASSET_LOG,
    SITE_PROFILES_FILE,
  ])
    await tryCopyPath(path);
  return problems;
}

/** Copies the uploads over if `archive` is not the folder that the site in `dir` last used. */
export async function copyUploadsIfArchiveChanged(dir: string, archive: string): Promise<Problem[]> {
  const [file, current] = [join(dir, LAST_ARCHIVE), relative(dir, archive)];
  try {
    const last = existsSync(file) ? readFileSync(file, "utf8") : "";
    if (last === current) return [];
    const problems = last === "" ? [] : await copyUploads(resolve(dir, last), archive);
    // Written last, so that the next start resumes an interrupted copy.
    writeFileSync(file, current);
    return problems;
  } catch (error) {
    return [problemFromError(file, error)];
  }
}
