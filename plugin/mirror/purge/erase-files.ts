import { posix } from "node:path";
import { isContentsPage, UPLOADS_FOLDER } from "../../format/index.ts";
import { readFileState } from "../archive/file-state.ts";
import { ConfinedFolder } from "../archive/folder.ts";
import { ArchiveWriter } from "../archive/writer.ts";
import { eraseChecksums } from "../checksums/all.ts";
import { contentsFiles } from "../contents/write.ts";
import { peekDeclaredIdentity } from "../scan/peek-identity.ts";
import { filesBelow, SIDE_FOLDERS } from "./find-files.ts";
import type { Redactor } from "./redact.ts";

/**
 * Deletes files in the given order, with their checksums and the folders that they leave empty. The table of contents
 * goes too, and the mirror writes it anew. Needs a transaction.
 */
export function eraseFromArchive(root: string, paths: string[]): void {
  const folder = new ConfinedFolder(root);
  // First, so that an interrupted purge leaves no checksum of a missing file, which would look like damage.
  eraseChecksums(root, paths);
  for (const path of contentsFiles(folder)) {
    const bytes = folder.has(path) ? readFileState(folder, path)?.bytes : undefined;
    if (bytes && isContentsPage(bytes)) folder.remove(path);
  }
  for (const path of paths) {
    folder.remove(path);
    folder.prune(path);
  }
  // Otherwise a power cut could bring back a file whose node is gone, and a sync would make a page of it.
  const parents = new Set(paths.map((path) => posix.dirname(path)));
  for (let parent of parents) {
    while (parent !== "." && !folder.has(parent)) parent = posix.dirname(parent);
    folder.flush(parent === "." ? root : folder.resolve(parent));
  }
}

/** Redacts the trashed files and kept copies of the nodes that `redactors` has, by uuid. Needs a transaction. */
export function redactSideFiles(root: string, redactors: Map<string, Redactor>): void {
  if (redactors.size === 0) return;
  const writer = new ArchiveWriter(new ConfinedFolder(root), { durable: true });
  for (const side of Object.values(SIDE_FOLDERS)) {
    /** A typed source names no node, but lies beside its page's file. */
    const byFolder = new Map<string, Redactor>();
    const paths = [...filesBelow(writer.folder, side, (below) => below !== `${side}/${UPLOADS_FOLDER}`)];
    const isSource = (path: string) => path.endsWith(".json");
    for (const path of [...paths.filter((each) => !isSource(each)), ...paths.filter(isSource)]) {
      const bytes = readFileState(writer.folder, path)?.bytes;
      if (!bytes) continue;
      const redactor = isSource(path)
        ? byFolder.get(posix.dirname(path))
        : redactors.get(peekDeclaredIdentity(bytes).uuid ?? "");
      const text = bytes.toString();
      // A file in another encoding would be garbled.
      if (!redactor || !Buffer.from(text).equals(bytes)) continue;
      byFolder.set(posix.dirname(path), redactor);
      const redacted = isSource(path)
        ? redactSource(text, redactor)
        : text.replace(/<body\b.*/is, redactor.html);
      if (redacted !== text) writer.put(path, redacted);
    }
  }
}

/** A source is kept when it is damaged, so it may not be JSON. */
function redactSource(text: string, redactor: Redactor): string {
  try {
    return redactor.json(text);
  } catch {
    return text;
  }
}
