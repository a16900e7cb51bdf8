import type { ArchiveOptions } from "../../../plugin/index.ts";

/**
 * Each action that fixes a problem with the archive: its command, and its name in the admin pages. The mirror writes one
 * message for a problem. The log and the commands show it as it is, and the admin pages put the name for the command.
 */
export const ARCHIVE_REMEDIES = {
  sync: { command: '"offprint sync"', name: "Sync" },
  merge: { command: '"offprint sync --mode newer"', name: "Merge" },
  confirmDeletes: { command: '"offprint sync --confirm-deletes"', name: "Confirm the deletions" },
  export: { command: '"offprint export"', name: "Export" },
  restore: { command: '"offprint restore"', name: "Restore" },
  repair: { command: '"offprint verify --repair"', name: "Repair" },
  accept: { command: '"offprint verify --accept"', name: "Accept" },
  conflicts: { command: '"offprint conflicts"', name: "Conflicts" },
};

export type ArchiveRemedy = keyof typeof ARCHIVE_REMEDIES;

/** The commands that the mirror's messages name, in place of the library's methods. */
export const COMMAND_REMEDIES = {
  sync: ARCHIVE_REMEDIES.sync.command,
  // Both read an edited file. A restore does so without trashing the pages whose files are missing.
  syncAggressive: ARCHIVE_REMEDIES.restore.command,
  syncNewer: ARCHIVE_REMEDIES.merge.command,
  confirmDeletes: ARCHIVE_REMEDIES.confirmDeletes.command,
  export: ARCHIVE_REMEDIES.export.command,
  restore: ARCHIVE_REMEDIES.restore.command,
  repair: ARCHIVE_REMEDIES.repair.command,
  accept: ARCHIVE_REMEDIES.accept.command,
  conflicts: ARCHIVE_REMEDIES.conflicts.command,
} satisfies Required<ArchiveOptions["remedies"]>;

/** The remedies that any of these messages name. */
export function remediesNamedIn(messages: (string | undefined)[]): ArchiveRemedy[] {
  return (Object.keys(ARCHIVE_REMEDIES) as ArchiveRemedy[]).filter((remedy) =>
    messages.some((message) => message?.includes(ARCHIVE_REMEDIES[remedy].command)),
  );
}
