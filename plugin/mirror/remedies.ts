/**
 * How messages name each action that fixes a problem, as in "Run ... to read it." A host with commands or
 * buttons of its own gives their names in the `remedies` option.
 */
export interface Remedies {
  sync: string;
  syncAggressive: string;
  syncNewer: string;
  confirmDeletes: string;
  export: string;
  restore: string;
  conflicts: string;
}

export const LIBRARY_REMEDIES: Remedies = {
  sync: "sync()",
  syncAggressive: 'sync({ mode: "aggressive" })',
  syncNewer: 'sync({ mode: "newer" })',
  confirmDeletes: "sync({ confirmDeletes: true })",
  export: "export()",
  restore: "restore()",
  conflicts: "conflicts()",
};
