import type { Node } from "../../core/index.ts";
import { caseFoldedPath, filePathForNode, withUuidSuffix } from "../../format/index.ts";
import type { ConfinedFolder } from "../archive/folder.ts";
import type { ArchiveWriter } from "../archive/writer.ts";
import { reusableFileName } from "../plan/plan-batch.ts";
import type { SyncFacts } from "../sync-facts.ts";
import type { SyncBatch } from "./batch.ts";

type NodeFacts = SyncFacts & { node: Node };

/** Returns true if something other than the file at `own` is at `path`. */
function isOccupied(folder: ConfinedFolder, path: string, own?: string): boolean {
  try {
    const there = folder.stat(path);
    return there !== undefined && (own === undefined || there.ino !== folder.stat(own)?.ino);
  } catch {
    return false; // The write will fail for the same reason, and report it.
  }
}

/**
 * Moves away each file whose name another of these nodes needs, as when two swap aliases, and returns their
 * uuids. The file waits under its new name with a `~hash` suffix, which stays valid after a crash.
 */
function moveOutOfTheWay(writer: ArchiveWriter, leaving: NodeFacts[]): Set<string> {
  const wanted = new Map(leaving.map(({ node }) => [caseFoldedPath(filePathForNode(node)), node.uuid]));
  const moved = new Set<string>();
  for (const item of leaving) {
    const { node, file } = item;
    if (!file || (wanted.get(caseFoldedPath(file.path)) ?? node.uuid) === node.uuid) continue;
    try {
      item.file = writer.move(file, withUuidSuffix(filePathForNode(node), node.uuid));
      moved.add(node.uuid);
    } catch {
      // The name stays taken, and the other node's file gets a suffix.
    }
  }
  return moved;
}

/** Maps each uuid to a file name that no file system could confuse with another node's. */
export async function chooseFileNames(batch: SyncBatch, items: NodeFacts[]): Promise<Map<string, string>> {
  const { context, writer } = batch;
  const { folderSpellings } = batch.pathIndex;
  const [{ folder }, { entries }] = [writer, context.ledger];
  const chosen = new Map<string, string>();
  const unnamed: NodeFacts[] = [];
  for (const item of items) {
    const name = reusableFileName(item.node, item);
    // The node's own path has just been checked. Any other may have been taken since.
    const examined = item.file?.path ?? item.entry?.file;
    if (name !== undefined && (name === examined || !isOccupied(folder, name)))
      chosen.set(item.node.uuid, name);
    else unnamed.push(item);
  }

  // `Docs/` and `docs/` are one folder on macOS and Windows, so the first spelling serves both.
  if (unnamed.some(({ entry }) => entry)) folderSpellings.clear();
  const respelled = async (file: string, uuid: string): Promise<string> => {
    const segments = file.split("/");
    for (let depth = 1; depth < segments.length; depth++) {
      const wanted = segments.slice(0, depth).join("/");
      const key = caseFoldedPath(wanted);
      const spelling =
        folderSpellings.get(key) ??
        (await entries.anyFileInFolder(wanted, uuid))?.split("/").slice(0, depth).join("/") ??
        wanted;
      folderSpellings.set(key, spelling);
      segments.splice(0, depth, ...spelling.split("/"));
    }
    return segments.join("/");
  };

  const atWantedNames = await entries.byFileKeys(unnamed.map(({ node }) => filePathForNode(node)));
  const gone = moveOutOfTheWay(writer, unnamed);
  const staying = atWantedNames.filter(({ uuid }) => !gone.has(uuid));
  const owners = new Map(staying.map(({ file, uuid }) => [caseFoldedPath(file), uuid]));
  for (const { node, file } of unnamed) {
    const wanted = await respelled(filePathForNode(node), node.uuid);
    const isTaken = (name: string): boolean =>
      (owners.get(caseFoldedPath(name)) ?? node.uuid) !== node.uuid || isOccupied(folder, name, file?.path);
    let name = wanted;
    for (let salt = ""; isTaken(name); salt += "+") name = withUuidSuffix(wanted, node.uuid + salt);
    if (name !== wanted && !owners.has(caseFoldedPath(wanted))) {
      const message = `${wanted} belongs to no node, so this page has another file name. If that one is an unread page, give one of the two another alias and run ${context.remedies.restore}.`;
      batch.notify(node.uuid, name, "name-taken", message);
    }
    owners.set(caseFoldedPath(name), node.uuid);
    chosen.set(node.uuid, name);
  }
  return chosen;
}
