import type { Head, Host } from "../core/index.ts";
import type { FieldSerialisers, ParsedPage } from "../format/index.ts";
import type { FileSystem } from "./archive/folder.ts";
import type { NewActivityEvent } from "./ledger/activity.ts";
import type { Ledger } from "./ledger/index.ts";
import type { Remedies } from "./remedies.ts";

export const SYNC_MODES = ["passive", "aggressive", "newer"] as const;
export type SyncMode = (typeof SYNC_MODES)[number];

/** Accepts any spelling of a mode's name. */
export function parseMode(text: string): SyncMode | undefined {
  const name = text.trim().toLowerCase();
  return name === "intelligent" || name === "newer-than-modified"
    ? "newer"
    : SYNC_MODES.find((mode) => mode === name);
}

export interface ArchiveOptions {
  /** The archive folder. */
  folder: string;
  /** The ledger's name for this folder. With a relative path, the site can move. Default: `archive`. */
  name?: string;
  /** Default: `passive`. */
  mode?: SyncMode;
  /** The node types to archive. Default: all. */
  types?: string[] | null;
  /** Whether drafts are archived. Default: true. */
  drafts?: boolean;
  /** Watch by polling, for folders that give no events. Default: false. */
  polling?: boolean;
  /** Seconds between the full scans that back up the watcher. Default: 60. */
  rescanSeconds?: number;
  serialisers?: FieldSerialisers;
  /** The host's own names for the actions that messages recommend. Default: the methods of `Offprint`. */
  remedies?: Partial<Remedies>;
  /** @internal Reads a page that has none of Offprint's metadata, in place of the ordinary reader. */
  readForeign?: (bytes: Uint8Array, file: string) => Promise<ParsedPage>;
  /** @internal What the table of contents calls the site. */
  siteName?: () => string;
  /** Called for each event as it is recorded. */
  onEvent?: (event: NewActivityEvent) => void;
  /** @internal */
  fs?: FileSystem;
}

/** What every stage of a run works with. */
export interface MirrorContext {
  host: Host;
  ledger: Ledger;
  options: ArchiveOptions;
  remedies: Remedies;
}

/** Legacy pages that are served from their own folder are only cached as nodes. They are not archived or dumped. */
export function isServedInPlace({ managedBy }: Pick<Head, "managedBy">): boolean {
  return managedBy?.startsWith("legacy:") ?? false;
}

/** Whether a node should have a file. */
export function shouldBeArchived(
  node: Pick<Head, "type" | "status" | "managedBy" | "trashed">,
  { types, drafts = true }: Pick<ArchiveOptions, "types" | "drafts">,
): boolean {
  return (
    !node.trashed &&
    !isServedInPlace(node) &&
    (drafts || node.status !== "draft") &&
    (types?.includes(node.type) ?? true)
  );
}
