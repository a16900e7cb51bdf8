import type { LookupFunction } from "node:net";

export interface HttpOptions {
  /** The `Authorization` header. It goes to `origin` alone, also after a redirect. A function is asked for each request. */
  credentials?: { origin: string; authorization: string | (() => string) };
  /** Requests under way at once. Default 4. */
  concurrency?: number;
  /** How long a server may stay silent. Default 60 s. */
  timeoutMs?: number;
  /** How long one answer may take in all, however steadily it trickles in. Default 30 minutes. */
  totalTimeoutMs?: number;
  /** Default 5. */
  maxRedirects?: number;
  /** How often a request is repeated after 429 or 503. Default 3. */
  retries?: number;
  /** A longer `Retry-After` is not waited for, and fails with `http-busy`. Default 60 s. */
  maxRetryAfterMs?: number;
  /** Stands in for `dns.lookup`. */
  lookup?: LookupFunction;
  /**
   * Asked before each connection, also after a redirect, with every IP address that the name has. False fails the
   * request with `http-address-refused`. The connection uses the addresses that were checked: there is no second lookup.
   */
  allowAddress?: (address: string, url: URL) => boolean;
  /** Ends all requests and waits. */
  signal?: AbortSignal;
  /** Stands in for the timer between retries. */
  sleep?: (ms: number) => Promise<void>;
}

export interface HttpRequest {
  /** Default GET. Only GET and HEAD follow redirects, because a redirected write may look as if it had worked. */
  method?: string;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
  /** The largest answer, after decompression. Default 64 MB in memory, and `LIMITS.uploadBytes` for a download. */
  maxBytes?: number;
  /** Leaves the credentials out. */
  anonymous?: boolean;
}

export const isRead = (request: HttpRequest): boolean => ["GET", "HEAD"].includes(request.method ?? "GET");
