/** What all of the plugin shares: the node, the contract with a host, errors, limits, ids and option checks. */

export { checkMethods, checkOptions } from "./check-options.ts";
export {
  errorCode,
  errorCode as codeOf,
  errorMessage,
  errorMessage as messageOf,
  OffprintError,
  type Problem,
  problemFromError,
  problemFromError as problemFrom,
} from "./errors.ts";
export type { Head, Hooks, Host } from "./host.ts";
export { hashOf, UUID_PATTERN, UUID_PATTERN as UUID, uuidFromName, uuidFromName as uuidFrom } from "./ids.ts";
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
  anyObjectSchema,
  anyObjectSchema as anyObject,
  anyTextSchema,
  anyTextSchema as anyText,
  booleanSchema,
  booleanSchema as flag,
  enumListSchema,
  enumListSchema as someOf,
  enumSchema,
  enumSchema as oneOf,
  functionSchema,
  functionSchema as callback,
  integerSchema,
  integerSchema as wholeNumber,
  isObject,
  looseEnumSchema,
  looseEnumSchema as spellingOf,
  optionsSchema,
  optionsSchema as optionsOf,
  pathSchema,
  pathSchema as path,
  signalSchema,
  signalSchema as signal,
  textSchema,
  textSchema as text,
  webUrlSchema,
  webUrlSchema as webAddress,
} from "./option-schemas.ts";
export { insertRows, type Sql, type SqlValue, selectTuples } from "./sql.ts";
