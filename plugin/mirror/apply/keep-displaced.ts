import { fileFor } from "../../format/index.ts";
import type { FileState } from "../archive/file-state.ts";
import type { ArchiveWriter } from "../archive/writer.ts";
import type { SyncNotice } from "../outcome.ts";
import { peekIdentity } from "../scan/peek-identity.ts";

/** Makes a kept copy of an editor's save that a write replaced, where a crash or a full disk prevented that. */
export function keepReplacedFile(writer: ArchiveWriter, held: FileState): SyncNotice {
  const { uuid = "", id, alias = null } = held.bytes ? peekIdentity(held.bytes) : {};
  const file = id === undefined && alias === null ? "unknown.htm" : fileFor({ id: id ?? 0, alias });
  const kept = writer.moveAside(held, "kept", file);
  const message = `an outside edit was saved just as the file was replaced, and is not in the node. It is kept as ${kept}.`;
  return { uuid, item: file, code: "kept-copy", message };
}
