import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { onTestFinished } from "vitest";

/** A folder holding `files` (path to content), removed when the calling test ends. */
export function tempFolder(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "offprint-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  for (const [path, content] of Object.entries(files)) put(folder, path, content);
  return folder;
}

export function put(folder, path, content) {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), content);
}

/** Every file below `folder`, as sorted relative paths. */
export function listFiles(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
    .sort();
}

/** Every file below `folder`, as an object of path to text. */
export function snapshot(folder) {
  return Object.fromEntries(
    listFiles(folder).map((path) => [path, readFileSync(join(folder, path), "utf8")]),
  );
}

/** The page files and uploads of an archive, as sorted relative paths. */
export function listContent(archive) {
  return listFiles(archive).filter((file) => !file.startsWith(".") && file !== "START-HERE.html");
}

/** A snapshot of an archive without what only describes it: its checksums and its table of contents. */
export function contentSnapshot(archive) {
  const describes = /^(?:START-HERE\.html|\.offprint\/(?:checksums\/|contents\/|local\/copy-name))/;
  return Object.fromEntries(Object.entries(snapshot(archive)).filter(([file]) => !describes.test(file)));
}
