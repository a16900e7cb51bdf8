/** The JSON files under `.offprint` that hold what a page file cannot. */
import { BODY_FORMATS, type BodyFormat, hashOf, type Node, UUID_PATTERN } from "../../core/index.ts";
import { readFileState } from "./file-state.ts";
import type { ConfinedFolder } from "./folder.ts";
import { type ArchiveWriter, LOCAL_STATE_FOLDER, OFFPRINT_FOLDER } from "./writer.ts";

export const TYPED_SOURCES_FOLDER = `${OFFPRINT_FOLDER}/sources`;
export const SNAPSHOTS_FOLDER = `${LOCAL_STATE_FOLDER}/read`;

/** A body as it was typed, such as Markdown, where reading the file would give something else. */
export interface TypedSource {
  format: BodyFormat;
  body: string;
  html: string;
  /** How the file writes each link of `html` that it changes. With these, `html` gives the file's content. */
  links: [site: string, file: string][];
}

/**
 * The node that a file was read into. Reading never rewrites a file, so after an outside edit the file's
 * revision, dates or alias may be behind the node's. A restore takes them from here.
 */
export interface NodeSnapshot {
  hash: string;
  declaredUuid?: string;
  node: Node;
}

export function typedSourcePath(uuid: string): string {
  return `${TYPED_SOURCES_FOLDER}/${uuid}.json`;
}

/** The node that a typed source belongs to. Undefined for any other path. */
export function uuidOfTypedSource(path: string): string | undefined {
  const uuid = path.slice(TYPED_SOURCES_FOLDER.length + 1, -".json".length);
  return path === typedSourcePath(uuid) && UUID_PATTERN.test(uuid) ? uuid : undefined;
}

export function snapshotPath(file: string): string {
  return `${SNAPSHOTS_FOLDER}/${hashOf(file)}.json`;
}

/**
 * Replaces the snapshot of the file that `before` describes. Returns false if that fails, which is not fatal: a
 * read-only archive can still be read, and a restore then takes the dates from the file.
 */
export function saveSnapshot(
  writer: ArchiveWriter,
  file: string,
  snapshot?: NodeSnapshot,
  before?: { file: string; wasRead?: boolean },
): boolean {
  try {
    if (before?.wasRead) writer.folder.remove(snapshotPath(before.file));
    if (snapshot) writer.put(snapshotPath(file), sidecarText(snapshot));
    return true;
  } catch {
    return false;
  }
}

export function sidecarText(sidecar: TypedSource | NodeSnapshot): string {
  return `${JSON.stringify({ version: 1, ...sidecar }, null, 2)}\n`;
}

/** A damaged sidecar counts as none: the file itself still holds the content. */
function readJson<Shape>(folder: ConfinedFolder, path: string): Partial<Shape> | undefined {
  try {
    if (!folder.stat(path)?.isFile()) return undefined;
    // A source holds the body twice, so it may be larger than a page is allowed to be.
    const bytes = readFileState(folder, path)?.bytes ?? folder.fs.readFileSync(folder.resolve(path));
    return JSON.parse(String(bytes));
  } catch {
    return undefined;
  }
}

export function readTypedSource(folder: ConfinedFolder, uuid: string): TypedSource | undefined {
  if (!folder.hadFolder(TYPED_SOURCES_FOLDER)) return undefined;
  const { format, body, html, links } = readJson<TypedSource>(folder, typedSourcePath(uuid)) ?? {};
  const arePairs =
    Array.isArray(links) && links.every((pair) => Array.isArray(pair) && typeof pair[1] === "string");
  const isWhole =
    format && BODY_FORMATS.includes(format) && typeof body === "string" && typeof html === "string";
  return isWhole && arePairs ? { format, body, html, links } : undefined;
}

export function hasTypedSource(folder: ConfinedFolder, uuid: string): boolean {
  return folder.hadFolder(TYPED_SOURCES_FOLDER) && folder.has(typedSourcePath(uuid));
}

export function isTypedSourceDamaged(folder: ConfinedFolder, uuid: string): boolean {
  return hasTypedSource(folder, uuid) && !readTypedSource(folder, uuid);
}

export function readSnapshot(folder: ConfinedFolder, file: string): NodeSnapshot | undefined {
  if (!folder.hadFolder(SNAPSHOTS_FOLDER)) return undefined;
  const { hash, declaredUuid, node } = readJson<NodeSnapshot>(folder, snapshotPath(file)) ?? {};
  const isWhole = hash && typeof node?.uuid === "string" && typeof node.html === "string";
  return isWhole ? { hash, declaredUuid, node } : undefined;
}
