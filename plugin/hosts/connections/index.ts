/** Keeps nodes in step with a CMS that runs elsewhere. It knows no particular one: adapters implement `remote.ts`. */

export { LINK_FIELD, type RemoteLink, remoteLinkOf } from "./link.ts";
export type * from "./remote.ts";
export { type RemoteFailure, remoteError } from "./remote-error.ts";
