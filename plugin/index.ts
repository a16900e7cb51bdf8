/** The package's main entry point. A name that has been released here stays for ever: see docs/library.md. */

export {
  type Head,
  type Hooks,
  type Host,
  type Node,
  type NodeInput,
  OffprintError,
  type Origin,
  type Problem,
  type Sql,
} from "./core/index.ts";
export { type FieldSerialiser, normaliseAlias } from "./format/index.ts";
export { htmlOf } from "./html/index.ts";
export {
  type ArchiveOptions,
  type Conflict,
  Offprint,
  type Outcome,
  type RunOptions,
} from "./mirror/index.ts";
