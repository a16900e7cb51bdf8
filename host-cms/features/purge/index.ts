/** Deletes nodes for good: a plan that lists what goes, and a purge that leaves no trace in the site folder. */

export { findNodesToPurge, trashedNodeIds } from "./choose-nodes.ts";
export { finishPurge } from "./finish.ts";
export { describePurgePlan, type PurgePlan, planPurge } from "./plan.ts";
export { purgeNodes } from "./purge.ts";
