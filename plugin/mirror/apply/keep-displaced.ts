import { fileFor } from "../../format/index.ts";
import type { FileState } from "../archive/observe.ts";
import type { Writer } from "../archive/writer.ts";
import type { Notice } from "../outcome.ts";
import { peek } from "../scan/peek.ts";

/** Makes a kept copy of an editor's save that a write replaced, where a crash or a full disk prevented that. */
export function keepDisplaced(writer: Writer, held: FileState): Notice {
  const { uuid = "", id, alias = null } = held.bytes ? peek(held.bytes) : {};
  const file = id === undefined && alias === null ? "unknown.htm" : fileFor({ id: id ?? 0, alias });
  const kept = writer.shelve(held, "kept", file);
  const message = `an outside edit was saved just as the file was replaced, and is not in the node. It is kept as ${kept}.`;
  return { uuid, item: file, code: "kept-copy", message };
}
