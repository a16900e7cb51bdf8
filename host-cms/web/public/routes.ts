import type { IncomingMessage, ServerResponse } from "node:http";
import type { FastifyReply, FastifyRequest } from "fastify";
import { canonicalPath } from "../../../plugin/format/index.ts";
import type { Head } from "../../../plugin/index.ts";
import { findAsset, sendFile, type Web } from "../../features/index.ts";
import { type Frame, type Pages, type Reply, STYLESHEET } from "../../theme/index.ts";
import { PageCache, type Prepared, prepare } from "./page-cache.ts";
import type { UploadGuard } from "./upload-guard.ts";

/** Where public pages come from at the moment: the database, or the archive alone. */
export interface Source extends Pick<Web, "assetSources" | "pageSources"> {
  pages: Pages;
  guard: UploadGuard;
  /** Differs whenever any page may have changed. */
  version(): number;
  /** The node at a path, draft or not, for the hooks. */
  locate?(path: string): Promise<Head | undefined>;
  /** Runs before each view, and may change content. */
  viewing(path: string, head: Head | undefined): Promise<unknown> | undefined;
}

function parse(url: string): { path: string; file: string; search: string } {
  const cut = url.search(/\?|$/);
  const encoded = url.slice(1, cut).replace(/%0[0-8]|%7f/gi, "\uFFFD");
  let file = encoded;
  try {
    file = decodeURIComponent(encoded);
  } catch {
    // A lone % in an old link stands for itself.
  }
  return { path: canonicalPath(encoded).replaceAll("\0", "") || "index", file, search: url.slice(cut) };
}

function write(page: Prepared, request: IncomingMessage, response: ServerResponse): void {
  const { status, headers, body, etag } = page;
  if (etag !== undefined && request.headers["if-none-match"]?.includes(etag))
    response.writeHead(304, { etag }).end();
  else response.writeHead(status, headers).end(body);
}

/** Straight to the socket: a prepared page needs none of the framework's serialising. */
function send(page: Prepared, request: FastifyRequest, reply: FastifyReply): void {
  write(page, request.raw, reply.hijack().raw);
}

/** Serves one source's pages through a cache. */
export class PublicSite {
  readonly #source: Source;
  readonly #cache = new PageCache();
  /** What the hooks began for requests that could not be answered at once. */
  readonly #checks = new WeakMap<IncomingMessage, Promise<unknown>>();
  /** Pages that the hooks have passed in this turn of the event loop, whose requests had all arrived by then. */
  readonly #passed = new Set<Prepared>();
  #frame: { version: number; frame: Frame } | undefined;

  constructor(source: Source) {
    this.#source = source;
  }

  /** Answers from the cache, if the page is there and no hook has work to do. Says whether it did. */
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
    // A failure is dealt with once the framework has the request. Until then, it would end the process.
    checking.catch(() => undefined);
    this.#checks.set(request, checking);
    return false;
  }

  /** Gives no promise when it could answer at once. */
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
    // Files come and go, and stylesheets are edited, without any change to content.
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
    // Asked only now, since a page source may have run hooks that changed content.
    const version = this.#source.version();
    const frame = this.#frame?.version === version ? this.#frame.frame : await pages.frame();
    this.#frame = { version, frame };
    return pages.render(path, query, frame);
  }
}
