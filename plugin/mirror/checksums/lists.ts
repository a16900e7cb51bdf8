/**
 * Where the checksums are: `.offprint/checksums/<copy>/<bucket>.txt`. Each copy of the archive writes only in its
 * own folder, so git has nothing to merge. A path's lines are all in one bucket, so a save reads only that.
 */
import { randomBytes } from "node:crypto";
import { crc32 } from "node:zlib";
import type { ConfinedFolder } from "../archive/folder.ts";
import { LOCAL_STATE_FOLDER, OFFPRINT_FOLDER } from "../archive/writer.ts";

export const CHECKSUMS_FOLDER = `${OFFPRINT_FOLDER}/checksums`;
/** Git ignores this file, so each clone gets a name of its own. */
const COPY_NAME_FILE = `${LOCAL_STATE_FOLDER}/copy-name`;
/** Paths are assigned to buckets on disk, so this must never change. */
const BUCKETS = 128;

export function bucketOf(path: string): string {
  return (crc32(path) % BUCKETS).toString(16).padStart(2, "0");
}

export function copyFolders(folder: ConfinedFolder): string[] {
  const names = folder.names(CHECKSUMS_FOLDER).filter((name) => !name.startsWith("."));
  return names.map((name) => `${CHECKSUMS_FOLDER}/${name}`);
}

/** Every list, by bucket. */
export function listsByBucket(folder: ConfinedFolder): Map<string, string[]> {
  const lists = new Map<string, string[]>();
  for (const copy of copyFolders(folder)) {
    for (const name of folder.names(copy).filter((some) => /^[0-9a-f]{2}\.txt$/.test(some))) {
      const bucket = name.slice(0, 2);
      lists.set(bucket, [...(lists.get(bucket) ?? []), `${copy}/${name}`]);
    }
  }
  return lists;
}

export function readList(folder: ConfinedFolder, path: string): Buffer {
  return folder.stat(path)?.isFile() ? folder.fs.readFileSync(folder.resolve(path)) : Buffer.alloc(0);
}

/** The folder that this copy of the archive writes in, if it has written before. */
export function ownCopyFolder(folder: ConfinedFolder): string | undefined {
  const name = readList(folder, COPY_NAME_FILE).toString().trim();
  return /^[0-9a-f]{8}$/.test(name) ? `${CHECKSUMS_FOLDER}/${name}` : undefined;
}

export function createOwnCopyFolder(folder: ConfinedFolder): string {
  const name = randomBytes(4).toString("hex");
  const write = (path: string, text: string): void =>
    folder.fs.writeFileSync(folder.resolve(path, { create: true }), text);
  // Branches of one clone share its name. For them, git is told to keep the lines of both.
  const attributes = `${CHECKSUMS_FOLDER}/.gitattributes`;
  if (!folder.has(attributes)) write(attributes, "*.txt merge=union\n");
  if (!folder.has(`${OFFPRINT_FOLDER}/.gitignore`)) write(`${OFFPRINT_FOLDER}/.gitignore`, "/local/\n");
  write(COPY_NAME_FILE, `${name}\n`);
  return `${CHECKSUMS_FOLDER}/${name}`;
}
