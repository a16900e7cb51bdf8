import type { ArchiveOptions } from "../../../plugin/index.ts";

/** The commands that the mirror's messages name, in place of the library's methods. */
export const COMMAND_REMEDIES = {
  sync: '"offprint sync"',
  syncAggressive: '"offprint sync --mode aggressive"',
  syncNewer: '"offprint sync --mode newer"',
  confirmDeletes: '"offprint sync --confirm-deletes"',
  export: '"offprint export"',
  restore: '"offprint restore"',
  repair: '"offprint verify --repair"',
  accept: '"offprint verify --accept"',
  conflicts: '"offprint conflicts"',
} satisfies Required<ArchiveOptions["remedies"]>;
