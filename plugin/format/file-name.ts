import { hashOf } from "../core/index.ts";
import { canonicalPath, normaliseAlias } from "./alias.ts";

/** The archive's folder for uploads, and the first part of their site paths. */
export const UPLOADS = "files";

const PAGE_SUFFIX = /\.(?:html?|xhtml)$/i;
/** What Windows forbids, `%` because it is the escape, and what macOS ignores when it compares names. */
const FORBIDDEN = /[<>:"\\|?*%\u200C-\u200F\u202A-\u202E\u206A-\u206F\uFEFF]/g;
const DEVICE = /^(?:con|prn|aux|nul|conin\$|conout\$|com[0-9¹²³]|lpt[0-9¹²³]|git~1) *(?:\.|$)/i;
/** Most aliases: nothing to escape. */
const PLAIN = /^(?!files\/)(?:(?!(?:con|prn|aux|nul|com\d|lpt\d)(?:\/|$))[\w-]+(?:\/(?!$)|$))+$/i;
/** With a twin's mark and the longest suffix, this makes the 255 bytes that a name may have. */
const NAME_BYTES = 240;
/** Leaves room for the archive's own path within the 260 characters of Windows. */
const PATH_CHARACTERS = 180;

interface Named {
  id: number;
  alias: string | null;
}

function escaped(character: string): string {
  return Buffer.from(character).toString("hex").toUpperCase().replace(/../g, "%$&");
}

function shortened(name: string, whole: string, characters: number): string {
  let kept = "";
  for (const character of name) {
    const longer = kept + character;
    if (longer.length > characters - 9 || Buffer.byteLength(longer) > NAME_BYTES - 9) break;
    kept = longer;
  }
  return `${kept}~${hashOf(whole).slice(0, 8)}`;
}

/** One part of a path, as a name that Linux, macOS and Windows all accept and that is not hidden. */
export function portableName(segment: string): string {
  let name = segment.replace(FORBIDDEN, escaped);
  if (DEVICE.test(name) || /^(?:\.|~\$)/.test(name)) name = name.replace(/^./, escaped);
  return Buffer.byteLength(name) > NAME_BYTES ? shortened(name, segment, NAME_BYTES) : name;
}

function folderName(segment: string, depth: number): string {
  const name = portableName(segment);
  if (depth === 0 && name.toLowerCase() === UPLOADS) return name.replace(/^./, escaped);
  // Windows drops a final dot, and a folder `a.htm` would stand where the file of `a` belongs.
  return name.replace(/\.(?=(?:html?|xhtml)?$)/i, escaped);
}

/** The file of a node, relative to the archive, unless a twin has that name. */
export function fileFor({ id, alias }: Named): string {
  if (alias === null) return `node/${id}.htm`;
  if (alias.length <= PATH_CHARACTERS && PLAIN.test(alias)) return `${alias}.htm`;
  const segments = alias.split("/");
  const name = portableName(segments.pop() ?? "");
  const folders = segments.map(folderName);
  const path = [...folders, name].join("/");
  if (path.length <= PATH_CHARACTERS) return `${path}.htm`;
  while (folders.join("/").length > PATH_CHARACTERS / 2) folders.pop();
  return `${[...folders, shortened(name, alias, PATH_CHARACTERS / 2)].join("/")}.htm`;
}

/** The name that a node's file takes when `file` is another's. */
export function twinOf(file: string, uuid: string): string {
  return file.replace(PAGE_SUFFIX, `~${hashOf(uuid).slice(0, 8)}$&`);
}

/** Equal for two paths that some file system would take for one. */
export function fileKey(path: string): string {
  return path.normalize("NFC").toUpperCase().toLowerCase();
}

/** Whether a scan goes into this folder: not the uploads, nor hidden ones such as `.git`. */
export function isPageFolder(path: string): boolean {
  return path !== UPLOADS && !/(?:^|\/)(?:\.|__MACOSX$)/.test(path);
}

/** Whether a path in the archive is a page, as opposed to an upload or an editor's scratch file. */
export function isPageFile(path: string): boolean {
  return PAGE_SUFFIX.test(path) && !path.startsWith(`${UPLOADS}/`) && !/(?:^|\/)(?:\.|~\$[^/]*$)/.test(path);
}

/** The site path that a file's name spells. */
export function pathOfFile(file: string): string {
  return canonicalPath(file.replace(PAGE_SUFFIX, ""));
}

function split(file: string): [folder: string, stem: string] {
  const cut = file.lastIndexOf("/") + 1;
  return [file.slice(0, cut), file.slice(cut).replace(PAGE_SUFFIX, "").normalize("NFC")];
}

function hasNameOf(file: string, node: Named): boolean {
  const [, stem] = split(file);
  const [, wanted] = split(fileFor(node));
  return stem === wanted || (stem.startsWith(wanted) && /^~[0-9a-f]{8}$/.test(stem.slice(wanted.length)));
}

/** Whether `file` is a name that the node could have been given, with any page suffix. */
export function isHomeOf(file: string, node: Named): boolean {
  const home = fileFor(node);
  return file === home || (fileKey(split(file)[0]) === fileKey(split(home)[0]) && hasNameOf(file, node));
}

/**
 * The alias of a file that a person put at `file`. Where the name is still the one given to `before`,
 * only the folder has changed, so a shortened or suffixed name keeps standing for the whole one.
 */
export function aliasAt(file: string, before?: Named): string | null {
  const path = pathOfFile(file);
  if (/^node\/\d+(?:~[0-9a-f]{8})?$/.test(path)) return null;
  if (before?.alias && hasNameOf(file, before)) {
    return normaliseAlias(split(file)[0] + before.alias.slice(before.alias.lastIndexOf("/") + 1));
  }
  return normaliseAlias(path);
}
