import { randomUUID } from "node:crypto";
import { appendFile, copyFile, readFile, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { messageOf } from "../../../plugin/core/index.ts";
import { UPLOADS } from "../../../plugin/format/index.ts";
import type { Problem } from "../../../plugin/index.ts";
import { Folder } from "../../../plugin/mirror/index.ts";
import { ASSET_RECORD, ATTACHMENTS, hashOfFile } from "../../content/index.ts";

async function linesOf(path: string): Promise<string[]> {
  return (await readFile(path, "utf8")).split("\n").filter(Boolean);
}

/** Half a copy under the real name would pass for another file, and never be finished. */
async function copyWhole(source: string, copy: string): Promise<void> {
  const scratch = join(dirname(copy), `.${randomUUID()}.tmp`);
  try {
    await copyFile(source, scratch);
    await rename(scratch, copy);
  } finally {
    await rm(scratch, { force: true });
  }
}

/**
 * Copies to a new archive folder what the database cannot write again: the uploads, their marks and old URLs.
 * It replaces nothing, follows no symbolic link, and gives what it could not copy.
 */
export async function carryUploads(oldArchive: string, newArchive: string): Promise<Problem[]> {
  const [from, to] = [new Folder(oldArchive), new Folder(newArchive)];
  const problems: Problem[] = [];

  async function carry(path: string): Promise<void> {
    const stats = from.stat(path);
    if (stats?.isDirectory() && from.resolve(path) !== to.root)
      for (const name of from.names(path)) if (!name.startsWith(".")) await attempt(`${path}/${name}`);
    if (!stats?.isFile()) return;
    const [source, copy, there] = [from.resolve(path), to.resolve(path, { create: true }), to.stat(path)];
    if (!there) return copyWhole(source, copy);
    if (there.isFile() && (await hashOfFile(source)) === (await hashOfFile(copy))) return;
    if (!there.isFile() || path !== ASSET_RECORD) throw new Error("another file has that name");
    const known = new Set(await linesOf(copy));
    const others = (await linesOf(source)).filter((line) => !known.has(line));
    if (others.length > 0) await appendFile(copy, `\n${others.join("\n")}\n`);
  }

  function attempt(item: string): Promise<void> {
    return carry(item).catch((error) => {
      const message = `not copied to ${newArchive}: ${messageOf(error)}. It is still in ${oldArchive}.`;
      problems.push({ item, code: "not-copied", message });
    });
  }

  for (const path of [ATTACHMENTS, UPLOADS, ASSET_RECORD]) await attempt(path);
  return problems;
}
