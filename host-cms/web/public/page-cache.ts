import { hashOf } from "../../../plugin/core/index.ts";
import type { Head } from "../../../plugin/index.ts";
import type { PageResponse } from "../../theme/index.ts";

/** A rendered page or a redirect, with its headers, ready to send. */
export interface PreparedResponse {
  status: number;
  headers: Record<string, string | number>;
  body: Buffer;
  etag?: string;
  /** The site path that was asked for, and the node that it led to. */
  path: string;
  head: Head | undefined;
}

const CACHE_BYTES = 64 * 2 ** 20;
/** Content may show images and frames from anywhere, but runs no script. */
const FILTERED_POLICY = "script-src 'self'; object-src 'none'; base-uri 'none'; frame-ancestors 'self'";
/** Full HTML may run script. Only admins and archive files can create it. */
const FULL_HTML_POLICY = "frame-ancestors 'self'";

export function prepareResponse(reply: PageResponse, path: string, head: Head | undefined): PreparedResponse {
  if (reply.status === 301) {
    // A page may move back, which a browser that had cached the redirect would take for a loop.
    const headers = { location: reply.location, "cache-control": "no-cache", "content-length": 0 };
    return { status: 301, headers, body: Buffer.alloc(0), path, head };
  }
  const body = Buffer.from(reply.body);
  const etag = reply.status === 200 ? `"${hashOf(body)}"` : undefined;
  const headers = {
    "content-type": reply.type,
    "content-length": body.length,
    "cache-control": "no-cache",
    "content-security-policy": reply.node?.format === "full_html" ? FULL_HTML_POLICY : FILTERED_POLICY,
    "x-content-type-options": "nosniff",
    ...(etag && { etag }),
  };
  return { status: reply.status, headers, body, etag, path, head };
}

/** Pages by URL, for as long as nothing on the site changes. When full, it drops the oldest. */
export class PageCache {
  readonly #pages = new Map<string, PreparedResponse>();
  #version = 0;
  #bytes = 0;

  get(url: string, version: number): PreparedResponse | undefined {
    if (version === this.#version) return this.#pages.get(url);
    this.#pages.clear();
    [this.#version, this.#bytes] = [version, 0];
    return undefined;
  }

  /** `version` must be read before the page is rendered, so that a page that is already stale is not stored. */
  set(url: string, version: number, page: PreparedResponse): void {
    if (version !== this.#version || this.#pages.has(url)) return;
    this.#pages.set(url, page);
    this.#bytes += sizeOf(url, page);
    for (const [oldest, old] of this.#pages) {
      if (this.#bytes <= CACHE_BYTES) break;
      this.#pages.delete(oldest);
      this.#bytes -= sizeOf(oldest, old);
    }
  }
}

function sizeOf(url: string, { body }: PreparedResponse): number {
  return body.length + url.length * 2 + 500;
}
