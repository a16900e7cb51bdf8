/** What all of the plugin shares: the node, the contract with a host, errors, limits, ids and option checks. */

export { checkMethods, checkOptions } from "./check-options.ts";
export { codeOf, messageOf, OffprintError, type Problem, problemFrom } from "./errors.ts";
export type { Head, Hooks, Host } from "./host.ts";
export { hashOf, UUID, uuidFrom } from "./ids.ts";
export { LIMITS } from "./limits.ts";
export {
  FORMATS,
  type Format,
  isPublic,
  type Node,
  type NodeInput,
  type Origin,
  STATUSES,
  type Status,
  type Terms,
  timestamp,
} from "./node.ts";
export {
  anyObject,
  anyText,
  callback,
  flag,
  isObject,
  oneOf,
  optionsOf,
  path,
  signal,
  someOf,
  spellingOf,
  text,
  webAddress,
  wholeNumber,
} from "./option-schemas.ts";
export { insertRows, type Sql, type SqlValue, selectTuples } from "./sql.ts";
