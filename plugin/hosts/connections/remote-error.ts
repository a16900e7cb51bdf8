import { OffprintError } from "../../core/index.ts";

/**
 * - `remote-login`: the secret is wrong, or may not do this at all. The run stops.
 * - `remote-unavailable`: no answer, or not the CMS's own. The run stops. A write may still have arrived.
 * - `remote-refused`: the CMS, or the adapter for its sake, refuses this one post. The others go on.
 */
export type RemoteFailure = "remote-login" | "remote-unavailable" | "remote-refused";

/** The message gives the cause and the remedy, starts in lower case, and never holds the secret. */
export function remoteError(code: RemoteFailure, message: string, options?: ErrorOptions): OffprintError {
  return new OffprintError(code, message, options);
}
