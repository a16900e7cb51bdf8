import { posix } from "node:path";
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { hashOf, OffprintError, type Sql } from "../../core/index.ts";
import { isArchivePageFile, originalOfConflictCopy, UPLOADS_FOLDER } from "../../format/index.ts";
import { fileSignature, readFileState } from "../archive/file-state.ts";
import { ConfinedFolder } from "../archive/folder.ts";
import { hasArchiveMarker } from "../archive/marker.ts";
import { TYPED_SOURCES_FOLDER } from "../archive/sidecars.ts";
import { LOCAL_STATE_FOLDER, OFFPRINT_FOLDER } from "../archive/writer.ts";
import { openLedger } from "../ledger/index.ts";
import { migrateLedger } from "../ledger/schema.ts";
import { Ownership, type PurgeTarget, placeOfFile, textOfBytes } from "./ownership.ts";

/** An archive folder, and its name in the ledger. The mirror need not be attached to it. */
export interface PurgeArchive {
  sql: Sql;
  folder: string;
  name: string;
}

export interface ArchiveTraces {
  files: {
    path: string;
    kind: "page" | "source" | "trashed" | "kept" | "copy" | "helper";
    /** Set if the file holds an edit that was not read. */
    unreadHash?: string;
  }[];
  /** Unread copies of the targets' files that have a title of their own. They stay. */
  retitledCopies: string[];
  /** Whether the file at this path is, or was, a target's and no other node's. */
  isTargetsFile(path: string): boolean;
}

export const SIDE_FOLDERS = { trashed: `${OFFPRINT_FOLDER}/trash`, kept: `${OFFPRINT_FOLDER}/kept` } as const;
/** What editors add to the name of a file for its backup, swap or lock file. */
const EDITOR_MARKS = /^(?:\.#|\.~lock\.|[.#])|(?:~\d*~?|#|\.(?:bak|orig|old|tmp|sw[a-p]|un~)|___jb_\w+___)$/g;

/** The ordinary files below a folder, hidden ones too. `enters` chooses the subfolders. */
export function* filesBelow(
  folder: ConfinedFolder,
  path: string,
  enters: (path: string) => boolean = () => true,
): Generator<string> {
  if (path !== "" && !folder.stat(path)?.isDirectory()) return;
  for (const entry of folder.fs.readdirSync(path ? folder.resolve(path) : folder.root, {
    withFileTypes: true,
  })) {
    const below = posix.join(path, entry.name);
    if (entry.isFile()) yield below;
    else if (entry.isDirectory() && enters(below)) yield* filesBelow(folder, below, enters);
  }
}

function bytesOf(folder: ConfinedFolder, path: string): Buffer {
  try {
    return readFileState(folder, path)?.bytes ?? Buffer.alloc(0);
  } catch (cause) {
    if (!(cause instanceof OffprintError)) throw cause;
    throw new OffprintError(cause.code, `${path} may be a copy of the page, but ${cause.message}`, { cause });
  }
}

/**
 * Finds every file of the targets but their uploads. `onText` gets each text that the database may not know, a
 * target's or not, so that the caller can tell which uploads are in use.
 */
export async function findArchiveTraces(
  { sql, folder: root, name }: PurgeArchive,
  targets: PurgeTarget[],
  othersPaths: Iterable<string>,
  onText: (text: string, isTargets: boolean) => void,
): Promise<ArchiveTraces> {
  await migrateLedger(sql);
  const [folder, { entries }] = [new ConfinedFolder(root), openLedger(sql, name)];
  const tracked = new Map([...(await entries.summaries()).values()].map((entry) => [entry.file, entry]));
  if (tracked.size > 0 && !hasArchiveMarker(folder)) {
    const message = `${root} is gone or empty, so the page's files are out of reach. Mount it again, or start it afresh.`;
    throw new OffprintError("no-archive", message);
  }
  const own = await entries.byUuids(targets.map(({ uuid }) => uuid));
  const ownership = new Ownership(targets, othersPaths);
  for (const target of targets) {
    const entry = own.get(target.uuid);
    if (entry) ownership.addPlace(placeOfFile(entry.file), target);
  }
  const isTargetsFile = (path: string) => ownership.soleOwnerOf(path) !== undefined;
  const traces: ArchiveTraces = { files: [], retitledCopies: [], isTargetsFile };
  if (!folder.fs.existsSync(root)) return traces;

  let count = 0;
  const visit = async (
    path: string,
    judge: (bytes: Buffer) => Omit<ArchiveTraces["files"][0], "path"> | undefined,
  ) => {
    const bytes = bytesOf(folder, path);
    const found = judge(bytes);
    if (found) traces.files.push({ path, ...found });
    onText(textOfBytes(bytes), found !== undefined);
    if (++count % 200 === 0) await yieldToEventLoop();
  };

  const isPageFolder = (path: string) =>
    ![UPLOADS_FOLDER, OFFPRINT_FOLDER].includes(path) && !/(?:^|\/)\.git$/.test(path);
  for (const path of filesBelow(folder, "", isPageFolder)) {
    const summary = tracked.get(path);
    const entry = own.get(summary?.uuid ?? "");
    if (entry) {
      await visit(path, (bytes) => {
        const isRead = hashOf(bytes) === entry.hash && !entry.needsKeptCopy;
        return { kind: "page", unreadHash: isRead ? undefined : hashOf(bytes) };
      });
    } else if (summary) {
      const stats = folder.stat(path);
      if (stats && fileSignature(stats) !== summary.signature) await visit(path, () => undefined);
    } else {
      await visit(path, (bytes) => {
        const stray = ownership.ofStrayFile(bytes);
        const backedUp = posix.join(posix.dirname(path), posix.basename(path).replace(EDITOR_MARKS, ""));
        const original = originalOfConflictCopy(path) ?? (backedUp === path ? undefined : backedUp);
        const isOwnCopy = original !== undefined && isArchivePageFile(original) && isTargetsFile(original);
        // The page's own file may have been moved here, and edited.
        const ownFile = stray && own.get(stray.target.uuid)?.file;
        const isMoved = ownFile !== undefined && !folder.has(ownFile);
        if (isOwnCopy || (stray && (!stray.isRetitled || isMoved)))
          return { kind: "copy", unreadHash: hashOf(bytes) };
        if (stray) traces.retitledCopies.push(path);
        return undefined;
      });
    }
  }

  for (const [kind, side] of Object.entries(SIDE_FOLDERS) as [keyof typeof SIDE_FOLDERS, string][]) {
    for (const path of filesBelow(folder, side, (below) => below !== `${side}/${UPLOADS_FOLDER}`)) {
      const file = posix.dirname(path).slice(side.length + 1);
      await visit(path, (bytes) => ownership.ofSideFile(file, bytes) && { kind });
    }
  }

  const uuids = new Set(targets.map(({ uuid }) => uuid));
  for (const path of filesBelow(folder, TYPED_SOURCES_FOLDER))
    if (uuids.has(posix.basename(path).slice(0, 36))) traces.files.push({ path, kind: "source" });
  // Snapshots, and what a killed process left half written.
  for (const path of filesBelow(folder, LOCAL_STATE_FOLDER, (below) => /\/(?:read|tmp)$/.test(below))) {
    const bytes = bytesOf(folder, path);
    const uuid = /"uuid": "([0-9a-f-]{36})"/.exec(textOfBytes(bytes))?.[1] ?? "";
    if (uuids.has(uuid) || ownership.isScratchFileOfTarget(bytes))
      traces.files.push({ path, kind: "helper" });
  }
  return traces;
}
