/**
 * How messages name each action that fixes a problem, as in "Run ... to read it." A host with commands or
 * buttons of its own gives their names in the `remedies` option.
 */
export type Remedies = typeof LIBRARY_REMEDIES;

export const LIBRARY_REMEDIES = {
  sync: "sync()",
  syncAggressive: 'sync({ mode: "aggressive" })',
  syncNewer: 'sync({ mode: "newer" })',
  confirmDeletes: "sync({ confirmDeletes: true })",
  export: "export()",
  restore: "restore()",
  repair: "verify({ repair: true })",
  accept: "verify({ accept: true })",
  conflicts: "conflicts()",
};
