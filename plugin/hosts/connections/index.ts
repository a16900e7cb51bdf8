/** Keeps nodes in step with a CMS that runs elsewhere. It knows no particular one: adapters implement `remote.ts`. */

export { aliasFromSlug, isBelowPrefix } from "./alias.ts";
export { toLocalContent } from "./content.ts";
export { contentHash } from "./content-hash.ts";
export { LINK_FIELD, type RemoteLink, remoteLinkOf, remoteSiteId } from "./link.ts";
export type * from "./remote.ts";
export { type RemoteFailure, remoteError } from "./remote-error.ts";
export type { ConnectionHost, ConnectionOutcome, ConnectionRun, ConnectionStep } from "./run.ts";
export { type PostState, PostStates, type PostStateTable } from "./state.ts";
export { linkPost, type SyncScope, syncConnection } from "./sync.ts";
