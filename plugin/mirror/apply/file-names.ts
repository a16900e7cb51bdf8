import type { Node } from "../../core/index.ts";
import { fileFor, fileKey, isHomeOf, twinOf } from "../../format/index.ts";
import type { ConfinedFolder } from "../archive/folder.ts";
import type { ArchiveWriter } from "../archive/writer.ts";
import type { SyncFacts } from "../sync-facts.ts";
import type { SyncBatch } from "./batch.ts";

type NodeFacts = SyncFacts & { node: Node };

/** The name that a node's file has and may keep: a person's `.html`, or a twin's. */
export function currentFileName({ node, entry, file }: NodeFacts): string | undefined {
  if (entry && entry.alias !== node.alias) return undefined;
  return [file?.path, entry?.vacated ? undefined : entry?.file].find(
    (path) => path !== undefined && isHomeOf(path, node),
  );
}

function isOccupied(folder: ConfinedFolder, path: string, own: string | undefined): boolean {
  try {
    const there = folder.stat(path);
    return there !== undefined && (own === undefined || there.ino !== folder.stat(own)?.ino);
  } catch {
    return false; // The write will fail for the same reason, and say it.
  }
}

/**
 * Moves each file whose name passes to another of these nodes, as when two swap aliases, and gives their
 * uuids. It waits under a twin of its new name, which it could keep after a crash.
 */
function moveOutOfTheWay(writer: ArchiveWriter, leaving: NodeFacts[]): Set<string> {
  const wanted = new Map(leaving.map(({ node }) => [fileKey(fileFor(node)), node.uuid]));
  const moved = new Set<string>();
  for (const item of leaving) {
    const { node, file } = item;
    if (!file || (wanted.get(fileKey(file.path)) ?? node.uuid) === node.uuid) continue;
    try {
      item.file = writer.move(file, twinOf(fileFor(node), node.uuid));
      moved.add(node.uuid);
    } catch {
      // The name stays taken, and the other node gets a twin.
    }
  }
  return moved;
}

/** Chooses a file for each node, by uuid, that no file system could confuse with another's. */
export async function chooseFileNames(batch: SyncBatch, items: NodeFacts[]): Promise<Map<string, string>> {
  const { context, writer } = batch;
  const { folderSpellings } = batch.pathIndex;
  const [{ folder }, { entries }] = [writer, context.ledger];
  const chosen = new Map<string, string>();
  const unnamed: NodeFacts[] = [];
  for (const item of items) {
    const name = currentFileName(item);
    // Its own path has just been examined. Any other may have gone to something else.
    const examined = item.file?.path ?? item.entry?.file;
    if (name !== undefined && (name === examined || !isOccupied(folder, name, undefined)))
      chosen.set(item.node.uuid, name);
    else unnamed.push(item);
  }

  // `Docs/` and `docs/` are one folder on macOS and Windows, so the first spelling serves both.
  if (unnamed.some(({ entry }) => entry)) folderSpellings.clear();
  const respelled = async (file: string, uuid: string): Promise<string> => {
    const segments = file.split("/");
    for (let depth = 1; depth < segments.length; depth++) {
      const wanted = segments.slice(0, depth).join("/");
      const key = fileKey(wanted);
      const spelling =
        folderSpellings.get(key) ??
        (await entries.anyFileInFolder(wanted, uuid))?.split("/").slice(0, depth).join("/") ??
        wanted;
      folderSpellings.set(key, spelling);
      segments.splice(0, depth, ...spelling.split("/"));
    }
    return segments.join("/");
  };

  const byFileKeys = await entries.byFileKeys(unnamed.map(({ node }) => fileFor(node)));
  const gone = moveOutOfTheWay(writer, unnamed);
  const staying = byFileKeys.filter(({ uuid }) => !gone.has(uuid));
  const owners = new Map(staying.map(({ file, uuid }) => [fileKey(file), uuid]));
  for (const { node, file } of unnamed) {
    const wanted = await respelled(fileFor(node), node.uuid);
    let name = wanted;
    for (
      let salt = "";
      (owners.get(fileKey(name)) ?? node.uuid) !== node.uuid || isOccupied(folder, name, file?.path);
      salt += "+"
    ) {
      name = twinOf(wanted, node.uuid + salt);
    }
    if (name !== wanted && !owners.has(fileKey(wanted))) {
      const message = `${wanted} belongs to no node, so this page has another file name. If that one is an unread page, give one of the two another alias and run "offprint restore".`;
      batch.notify(node.uuid, name, "name-taken", message);
    }
    owners.set(fileKey(name), node.uuid);
    chosen.set(node.uuid, name);
  }
  return chosen;
}
