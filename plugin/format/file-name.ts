import { posix } from "node:path";
import { hashOf } from "../core/index.ts";
import { canonicalPath, type IdAndAlias, normaliseAlias } from "./alias.ts";

/** The archive's folder for uploads, and the first part of their site paths. */
export const UPLOADS_FOLDER = "files";

/** The archive's table of contents. It is never a node. */
export const CONTENTS_FILE = "START-HERE.html";
/** The `generator` by which a contents page is known under any name. */
export const CONTENTS_GENERATOR = "Offprint contents";

export function isContentsPage(bytes: Buffer): boolean {
  return bytes.subarray(0, 1000).includes(`<meta name="generator" content="${CONTENTS_GENERATOR}"`);
}

const PAGE_EXTENSION = /\.(?:html?|xhtml)$/i;
/** What Windows forbids, `%` because it is the escape, and what macOS ignores when it compares names. */
const FORBIDDEN = /[<>:"\\|?*%\u200C-\u200F\u202A-\u202E\u206A-\u206F\uFEFF]/g;
const WINDOWS_DEVICE = /^(?:con|prn|aux|nul|conin\$|conout\$|com[0-9¹²³]|lpt[0-9¹²³]|git~1) *(?:\.|$)/i;
/** An alias with nothing to escape, as most are. */
const SIMPLE_ALIAS = /^(?!files\/)(?:(?!(?:con|prn|aux|nul|com\d|lpt\d)(?:\/|$))[\w-]+(?:\/(?!$)|$))+$/i;
/** A name may have 255 bytes. This leaves room for a `~1a2b3c4d` and the longest extension. */
const MAX_NAME_BYTES = 240;
/** Leaves room for the archive's own path within the 260 characters of Windows. */
const MAX_PATH_LENGTH = 180;

function percentEncode(character: string): string {
  return Buffer.from(character).toString("hex").toUpperCase().replace(/../g, "%$&");
}

/** Cuts `name` to fit, and ends it with a hash of `whole` so that it stays unique. */
function shortenName(name: string, whole: string, characters: number): string {
  let kept = "";
  for (const character of name) {
    const longer = kept + character;
    if (longer.length > characters - 9 || Buffer.byteLength(longer) > MAX_NAME_BYTES - 9) break;
    kept = longer;
  }
  return `${kept}~${hashOf(whole).slice(0, 8)}`;
}

/** One part of a path, as a name that Linux, macOS and Windows all accept and that is not hidden. */
export function portableFileName(segment: string): string {
  let name = segment.replace(FORBIDDEN, percentEncode);
  if (WINDOWS_DEVICE.test(name) || /^(?:\.|~\$)/.test(name)) name = name.replace(/^./, percentEncode);
  return Buffer.byteLength(name) > MAX_NAME_BYTES ? shortenName(name, segment, MAX_NAME_BYTES) : name;
}

function folderName(segment: string, depth: number): string {
  const name = portableFileName(segment);
  if (depth === 0 && name.toLowerCase() === UPLOADS_FOLDER) return name.replace(/^./, percentEncode);
  // Windows drops a final dot, and a folder `a.htm` would clash with the file of the alias `a`.
  return name.replace(/\.(?=(?:html?|xhtml)?$)/i, percentEncode);
}

/** The file that a node should have, relative to the archive: `about/team.htm` for the alias `about/team`. */
export function filePathForNode({ id, alias }: IdAndAlias): string {
  if (alias === null) return `node/${id}.htm`;
  if (alias.length <= MAX_PATH_LENGTH && SIMPLE_ALIAS.test(alias)) return `${alias}.htm`;
  const segments = alias.split("/");
  const name = portableFileName(segments.pop() ?? "");
  const folders = segments.map(folderName);
  const path = [...folders, name].join("/");
  if (path.length <= MAX_PATH_LENGTH) return `${path}.htm`;
  while (folders.join("/").length > MAX_PATH_LENGTH / 2) folders.pop();
  return `${[...folders, shortenName(name, alias, MAX_PATH_LENGTH / 2)].join("/")}.htm`;
}

/** The name for a node's file when another node has `file`: `a~1a2b3c4d.htm` for `a.htm`. */
export function withUuidSuffix(file: string, uuid: string): string {
  return file.replace(PAGE_EXTENSION, `~${hashOf(uuid).slice(0, 8)}$&`);
}

/** Equal for paths that differ only in letter case or Unicode form, which some file systems take for one file. */
export function caseFoldedPath(path: string): string {
  return path.normalize("NFC").toUpperCase().toLowerCase();
}

/** Whether a scan goes into this folder: not the uploads, nor hidden ones such as `.git`. */
export function isArchivePageFolder(path: string): boolean {
  return path !== UPLOADS_FOLDER && !/(?:^|\/)(?:\.|__MACOSX$)/.test(path);
}

/** Whether a path in the archive is a page, as opposed to an upload or an editor's scratch file. */
export function isArchivePageFile(path: string): boolean {
  if (path.startsWith(`${UPLOADS_FOLDER}/`) || path === CONTENTS_FILE) return false;
  return PAGE_EXTENSION.test(path) && !/(?:^|\/)(?:\.|~\$[^/]*$)/.test(path);
}

/** The site path that a file's name stands for: `about/team` for `about/team.htm`. */
export function sitePathOfFile(file: string): string {
  return canonicalPath(file.replace(PAGE_EXTENSION, ""));
}

const folderOf = (file: string) => file.slice(0, file.lastIndexOf("/") + 1);
const stemOf = (file: string) => posix.basename(file).replace(PAGE_EXTENSION, "").normalize("NFC");

function hasNameOf(file: string, node: IdAndAlias): boolean {
  const [stem, wanted] = [stemOf(file), stemOf(filePathForNode(node))];
  return stem === wanted || (stem.startsWith(wanted) && /^~[0-9a-f]{8}$/.test(stem.slice(wanted.length)));
}

/** Whether `file` is where the node's alias puts it, with any page extension, and with or without a uuid suffix. */
export function fileMatchesAlias(file: string, node: IdAndAlias): boolean {
  const wanted = filePathForNode(node);
  if (file === wanted) return true;
  return caseFoldedPath(folderOf(file)) === caseFoldedPath(folderOf(wanted)) && hasNameOf(file, node);
}

/**
 * The alias for a file that a person created or moved. `before` is its node before the move. If only the folder
 * changed, the alias keeps its last part, which a shortened or suffixed file name would not give back.
 */
export function aliasFromFile(file: string, before?: IdAndAlias): string | null {
  const path = sitePathOfFile(file);
  if (/^node\/\d+(?:~[0-9a-f]{8})?$/.test(path)) return null;
  if (before?.alias && hasNameOf(file, before))
    return normaliseAlias(folderOf(file) + posix.basename(before.alias));
  return normaliseAlias(path);
}
