import type { IncomingMessage, ServerResponse } from "node:http";
import type { FastifyReply, FastifyRequest } from "fastify";
import { isPublic } from "../../../plugin/core/index.ts";
import { canonicalPath, UPLOADS_FOLDER } from "../../../plugin/format/index.ts";
import type { Head, Node } from "../../../plugin/index.ts";
import type { ImportedAssetLog } from "../../content/index.ts";
import { findAsset, type ServerContext, sendUntrustedFile } from "../../features/index.ts";
import { type PageResponse, type PublicPages, type SiteWideData, THEME_CSS_PATH } from "../../theme/index.ts";
import { draftPreview } from "./draft-preview.ts";
import { findQueryAddress, importedRedirect } from "./old-addresses.ts";
import { PageCache, type PreparedResponse, prepareResponse } from "./page-cache.ts";
import type { UploadGuard } from "./upload-guard.ts";

/** Where public pages come from: the database, or only the archive's files. */
export interface PublicPageBackend extends Pick<ServerContext, "assetSources" | "pageSources"> {
  pages: PublicPages;
  guard: UploadGuard;
  importLog: ImportedAssetLog;
  /** A number that changes whenever any page may have changed. */
  version(): number;
  /** Finds the node at a path, even a draft, to pass to the view hooks. */
  locate?(path: string): Promise<Head | undefined>;
  /** Finds the node, even a draft, of the connected post at an address such as `index?p=12`. */
  nodeAtPostAddress?(address: string): Promise<Head | undefined>;
  /** The node of a draft, if the request comes from someone who may see it. */
  loadDraft?(head: Head, request: FastifyRequest): Promise<Node | undefined>;
  /** Runs the view hooks, which may change content. Returns no promise if they have nothing to do. */
  runViewHooks(path: string, head: Head | undefined): Promise<unknown> | undefined;
}

function parseUrl(url: string): { path: string; file: string; search: string } {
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

/** Whether a request is for a draft's own address, and could come from someone who is logged in. */
function mayGetDraft(path: string, head: Head | undefined, { headers }: IncomingMessage): head is Head {
  if (head?.status !== "draft" || headers.cookie === undefined) return false;
  return path === head.alias || path === `node/${head.id}`;
}

function write(page: PreparedResponse, request: IncomingMessage, response: ServerResponse): void {
  const { status, headers, body, etag } = page;
  if (etag !== undefined && request.headers["if-none-match"]?.includes(etag))
    response.writeHead(304, { etag }).end();
  else response.writeHead(status, headers).end(body);
}

/** Writes straight to the socket, since a prepared response needs no serialising by Fastify. */
function send(page: PreparedResponse, request: FastifyRequest, reply: FastifyReply): void {
  write(page, request.raw, reply.hijack().raw);
}

/** Serves a backend's public pages and uploads, and caches the pages. */
export class PublicRoutes {
  readonly #backend: PublicPageBackend;
  readonly #cache = new PageCache();
  /** The view hooks that `answerFromCache` started for a request, so that they do not run twice. */
  readonly #startedHooks = new WeakMap<IncomingMessage, Promise<unknown>>();
  /** Pages whose view hooks ran in this event-loop turn. One run covers all requests that had arrived by then. */
  readonly #checkedThisTurn = new Set<PreparedResponse>();
  #siteWide: { version: number; data: SiteWideData } | undefined;

  constructor(backend: PublicPageBackend) {
    this.#backend = backend;
  }

  /** Answers from the cache if the page is there and no view hook has work to do. Returns true if it answered. */
  answerFromCache(request: IncomingMessage, response: ServerResponse): boolean {
    let hooks: Promise<unknown> | undefined;
    try {
      const cached = this.#cache.get(request.url ?? "", this.#backend.version());
      if (!cached || mayGetDraft(cached.path, cached.head, request)) return false;
      if (!this.#checkedThisTurn.has(cached)) hooks = this.#backend.runViewHooks(cached.path, cached.head);
      if (!hooks) {
        if (this.#checkedThisTurn.size === 0) setImmediate(() => this.#checkedThisTurn.clear());
        this.#checkedThisTurn.add(cached);
        write(cached, request, response);
        return true;
      }
    } catch (error) {
      hooks = Promise.reject(error);
    }
    // `answer` awaits this later. Until then, an unhandled rejection would end the process.
    hooks.catch(() => undefined);
    this.#startedHooks.set(request, hooks);
    return false;
  }

  /** Answers a request that Fastify has routed. Returns no promise if the cache could answer. */
  answer(request: FastifyRequest, reply: FastifyReply): Promise<unknown> | undefined {
    if (this.#startedHooks.has(request.raw) || !this.answerFromCache(request.raw, reply.raw))
      return this.#answerUncached(request, reply);
    reply.hijack();
    return undefined;
  }

  async #answerUncached(request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
    const backend = this.#backend;
    const { path, file, search } = parseUrl(request.url);
    let version = backend.version();
    let head = await backend.locate?.(path);
    await (this.#startedHooks.get(request.raw) ?? backend.runViewHooks(path, head));
    if (version !== backend.version()) {
      version = backend.version();
      head = await backend.locate?.(path);
    }
    // A query may make it another address, as in `/?p=12` and `/search?q=bees`.
    const hasOtherMeaning = search !== "" && (path === "index" || path === "search");
    const draft =
      !hasOtherMeaning && mayGetDraft(path, head, request.raw) && (await backend.loadDraft?.(head, request));
    if (draft) return send(await draftPreview(backend.pages, draft, path), request, reply);
    const cached = this.#cache.get(request.url, version);
    if (cached) return send(cached, request, reply);

    const old = await findQueryAddress(backend, request.url, (address) => this.#asset(address, request));
    if (old && "location" in old)
      return send(prepareResponse({ status: 301, location: old.location }, path, head), request, reply);

    const hasPage = (head && isPublic(head)) || path === THEME_CSS_PATH;
    const found = old ?? (hasPage ? undefined : await this.#asset(file, request));
    if (found && "file" in found)
      return sendUntrustedFile(request, reply, found.file, found.isPrivate, found.type);
    // A draft hides no file, since an earlier import may have made a page of it. Nothing redirects to a draft.
    const asset = head && !found?.location.startsWith(`/${UPLOADS_FOLDER}/`) ? undefined : found;
    const page: PageResponse = asset
      ? { status: 301, location: asset.location }
      : await this.#render(path, new URLSearchParams(search), request.url);
    const viewed = (page.status !== 301 && page.viewed) || { path, head };
    const withQuery = page.status === 301 ? { ...page, location: page.location + search } : page;
    const prepared = prepareResponse(withQuery, viewed.path, viewed.head);
    // Files and stylesheets can change while the version stays the same, so they are not cached.
    const isCacheable = page.status === 301 || (page.status === 200 && !page.isVolatile);
    if (isCacheable && !asset) this.#cache.set(request.url, version, prepared);
    return send(prepared, request, reply);
  }

  /** The asset at a path, if this visitor may have it. */
  async #asset(path: string, request: FastifyRequest) {
    const asset = await findAsset(this.#backend.assetSources, path);
    const access = asset && (await this.#backend.guard(asset, path, request));
    return asset && access !== "refused" ? { ...asset, isPrivate: access === "this-user" } : undefined;
  }

  async #render(path: string, query: URLSearchParams, url: string): Promise<PageResponse> {
    const { pages, pageSources } = this.#backend;
    for (const other of pageSources) {
      const reply = await other(path, query, url);
      if (reply) return reply;
    }
    // Read the version again, since a page source may have run hooks that changed content.
    const version = this.#backend.version();
    const data = this.#siteWide?.version === version ? this.#siteWide.data : await pages.frame();
    this.#siteWide = { version, data };
    const page = await pages.render(path, query, data);
    const location = page.status === 404 && (await importedRedirect(this.#backend, path));
    return location ? { status: 301, location } : page;
  }
}
