/** The HTTP client for other people's servers: limits, retries, redirects, and credentials that stay with their origin. */

export { type HttpAnswer, HttpClient, type HttpDownload } from "./client.ts";
export { HttpError, type HttpErrorCode, urlForMessage } from "./errors.ts";
export type { HttpOptions, HttpRequest } from "./options.ts";
export { isPublicAddress } from "./private-address.ts";
