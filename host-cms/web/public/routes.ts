import type { IncomingMessage, ServerResponse } from "node:http";
import type { FastifyReply, FastifyRequest } from "fastify";
import { canonicalPath } from "../../../plugin/format/index.ts";
import type { Head } from "../../../plugin/index.ts";
import { findAsset, sendFile, type Web } from "../../features/index.ts";
import { type Frame, type Pages, type Reply, STYLESHEET } from "../../theme/index.ts";
import { PageCache, type Prepared, prepare } from "./page-cache.ts";
import type { UploadGuard } from "./upload-guard.ts";

/** Where public pages come from: the database, or only the archive's files. */
export interface Source extends Pick<Web, "assetSources" | "pageSources"> {
  pages: Pages;
  guard: UploadGuard;
  /** A number that changes whenever any page may have changed. */
  version(): number;
  /** Finds the node at a path, even a draft, to pass to the view hooks. */
  locate?(path: string): Promise<Head | undefined>;
  /** Runs the view hooks, which may change content. Returns no promise if they have nothing to do. */
  viewing(path: string, head: Head | undefined): Promise<unknown> | undefined;
}

function parse(url: string): { path: string; file: string; search: string } {
  const cut = url.search(/\?|$/);
  const encoded = url.slice(1, cut).replace(/%0[0-8]|%7f/gi, "\uFFFD");
  let file = encoded;
  try {
    file = decodeURIComponent(encoded);
  } catch {
    // Keep the path as it is: old links may hold a bare `%`.
  }
  return { path: canonicalPath(encoded).replaceAll("\0", "") || "index", file, search: url.slice(cut) };
}

function write(page: Prepared, request: IncomingMessage, response: ServerResponse): void {
  const { status, headers, body, etag } = page;
  if (etag !== undefined && request.headers["if-none-match"]?.includes(etag))
    response.writeHead(304, { etag }).end();
  else response.writeHead(status, headers).end(body);
}

/** Writes straight to the socket, since a prepared response needs no serialising by Fastify. */
function send(page: Prepared, request: FastifyRequest, reply: FastifyReply): void {
  write(page, request.raw, reply.hijack().raw);
}

/** Serves a backend's public pages and uploads, and caches the pages. */
export class PublicSite {
  readonly #source: Source;
  readonly #cache = new PageCache();
  /** The view hooks that `answerFromCache` started for a request, so that they do not run twice. */
  readonly #checks = new WeakMap<IncomingMessage, Promise<unknown>>();
  /** Pages whose view hooks ran in this event-loop turn. One run covers all requests that had arrived by then. */
  readonly #passed = new Set<Prepared>();
  #frame: { version: number; frame: Frame } | undefined;

  constructor(source: Source) {
    this.#source = source;
  }

  /** Answers from the cache if the page is there and no view hook has work to do. Returns true if it answered. */
  answerAtOnce(request: IncomingMessage, response: ServerResponse): boolean {
    let checking: Promise<unknown> | undefined;
    try {
      const cached = this.#cache.get(request.url ?? "", this.#source.version());
      if (!cached) return false;
      if (!this.#passed.has(cached)) checking = this.#source.viewing(cached.path, cached.head);
      if (!checking) {
        if (this.#passed.size === 0) setImmediate(() => this.#passed.clear());
        this.#passed.add(cached);
        write(cached, request, response);
        return true;
      }
    } catch (error) {
      checking = Promise.reject(error);
    }
    // `answer` awaits this later. Until then, an unhandled rejection would end the process.
    checking.catch(() => undefined);
    this.#checks.set(request, checking);
    return false;
  }

  /** Answers a request that Fastify has routed. Returns no promise if the cache could answer. */
  answer(request: FastifyRequest, reply: FastifyReply): Promise<unknown> | undefined {
    if (this.#checks.has(request.raw) || !this.answerAtOnce(request.raw, reply.raw))
      return this.#answerAfresh(request, reply, this.#checks.get(request.raw));
    reply.hijack();
    return undefined;
  }

  async #answerAfresh(
    request: FastifyRequest,
    reply: FastifyReply,
    checking?: Promise<unknown>,
  ): Promise<unknown> {
    const source = this.#source;
    const { path, file, search } = parse(request.url);
    let version = source.version();
    let head = await source.locate?.(path);
    await (checking ?? source.viewing(path, head));
    if (version !== source.version()) {
      version = source.version();
      head = await source.locate?.(path);
    }
    const cached = this.#cache.get(request.url, version);
    if (cached) return send(cached, request, reply);

    const found = head || path === STYLESHEET ? undefined : await findAsset(source.assetSources, file);
    const access = found && (await source.guard(found, file, request));
    const asset = access === "refused" ? undefined : found;
    if (asset && "file" in asset) return sendFile(request, reply, asset.file, access === "this-user");
    const page: Reply = asset
      ? { status: 301, ...asset }
      : await this.#render(path, new URLSearchParams(search), request.url);
    const viewed = (page.status !== 301 && page.viewed) || { path, head };
    const withQuery = page.status === 301 ? { ...page, location: page.location + search } : page;
    const prepared = prepare(withQuery, viewed.path, viewed.head);
    // Files and stylesheets can change while the version stays the same, so they are not cached.
    const isLasting = page.status === 301 || (page.status === 200 && !page.isVolatile);
    if (isLasting && !asset) this.#cache.set(request.url, version, prepared);
    return send(prepared, request, reply);
  }

  async #render(path: string, query: URLSearchParams, url: string): Promise<Reply> {
    const { pages, pageSources } = this.#source;
    for (const other of pageSources) {
      const reply = await other(path, query, url);
      if (reply) return reply;
    }
    // Read the version again, since a page source may have run hooks that changed content.
    const version = this.#source.version();
    const frame = this.#frame?.version === version ? this.#frame.frame : await pages.frame();
    this.#frame = { version, frame };
    return pages.render(path, query, frame);
  }
}
