/** Handles files that another file has taken the place of. */
import { filePathForNode } from "../../format/index.ts";
import type { FileState } from "../archive/file-state.ts";
import type { ArchiveWriter } from "../archive/writer.ts";
import type { LedgerEntrySummary } from "../ledger/entries.ts";
import type { MirrorContext } from "../options.ts";
import type { SyncNotice } from "../outcome.ts";
import { peekDeclaredIdentity } from "../scan/peek-identity.ts";

/** Makes the kept copy of an editor's save that a write replaced, if a crash or a full disk prevented it then. */
export function keepReplacedFile(writer: ArchiveWriter, held: FileState): SyncNotice {
  const { uuid = "", id, alias = null } = held.bytes ? peekDeclaredIdentity(held.bytes) : {};
  const file = id === undefined && alias === null ? "unknown.htm" : filePathForNode({ id: id ?? 0, alias });
  const kept = writer.moveAside(held, "kept", file);
  const message = `an outside edit was saved just as the file was replaced, and is not in the node. It is kept as ${kept}.`;
  return { uuid, item: file, code: "kept-copy", message };
}

/**
 * Frees the paths and aliases of nodes whose files were swapped or moved over, so that the files now there can
 * take them. Returns the placeholder path that the ledger has for each of those nodes meanwhile.
 */
export function releaseDisplacedPaths({ host, ledger }: MirrorContext, displaced: LedgerEntrySummary[]) {
  return host.sql.transaction(async () => {
    const uuids = displaced.map(({ uuid }) => uuid);
    const entries = await ledger.entries.byUuids(uuids);
    const nodes = new Map((await host.load(uuids)).map((node) => [node.uuid, node]));
    const placeholders = new Map<string, string>();
    await ledger.links.countMove();
    for (const { uuid, file: scannedPath } of displaced) {
      const [entry, node] = [entries.get(uuid), nodes.get(uuid)];
      if (entry?.file !== scannedPath) continue;
      let { revision } = entry;
      if (node && !node.trashed && node.alias === entry.alias) {
        const [saved] = await host.save([{ uuid, alias: null, modified: node.modified }], "file");
        if (saved && "revision" in saved && revision === node.revision) revision = saved.revision;
      }
      const file = `node/${entry.id}~00000000.htm`;
      const displacedFrom = entry.displacedFrom ?? scannedPath;
      await ledger.entries.put([{ ...entry, file, displacedFrom, revision, alias: null, signature: null }]);
      placeholders.set(uuid, file);
    }
    return placeholders;
  });
}
