/** What all of the plugin shares: the node, the contract with a host, errors, limits, ids and option checks. */

export { checkOptions, requireMethods } from "./check-options.ts";
export { errorCode, errorMessage, OffprintError, type Problem, problemFromError } from "./errors.ts";
export type { Head, Hooks, Host } from "./host.ts";
export { hashOf, UUID_PATTERN, uuidFromName } from "./ids.ts";
export { sortedKeys } from "./json.ts";
export { LIMITS } from "./limits.ts";
export {
  BODY_FORMATS,
  type BodyFormat,
  isFuture,
  isoTimestamp,
  isPublic,
  type Node,
  type NodeInput,
  type Origin,
  STATUSES,
  type Status,
  type Terms,
} from "./node.ts";
export {
  abortSignalSchema,
  anyObjectSchema,
  anyTextSchema,
  booleanSchema,
  enumListSchema,
  enumSchema,
  functionSchema,
  integerSchema,
  isObject,
  looseEnumSchema,
  optionsSchema,
  pathSchema,
  textSchema,
  webUrlSchema,
} from "./option-schemas.ts";
export type { MenuEntry, MenuItem, SectionMenu, SiteProfile } from "./site-profile.ts";
export { insertRows, type Sql, type SqlValue, selectTuples } from "./sql.ts";
