import type { AddressInfo } from "node:net";
import { finished } from "node:stream/promises";
import Fastify, {
  type FastifyInstance,
  type FastifyReply,
  type FastifyRequest,
  LogController,
} from "fastify";
import { errorCode, errorMessage, LIMITS } from "../../plugin/core/index.ts";
import { OffprintError } from "../../plugin/index.ts";
import { type Leadership, runWhileLeader } from "../database/index.ts";
import { serveConnections } from "../features/connections/index.ts";
import { type ServerContext, type Site, type SiteFolder, uploadAssetFinder } from "../features/index.ts";
import { serveLegacy } from "../features/legacy/index.ts";
import { markPrivateUploads } from "../features/mirror/index.ts";
import { publishDueTask } from "../features/scheduling/index.ts";
import { serveStaticSite } from "../features/static-site/index.ts";
import { serveWebhooks } from "../features/webhooks/index.ts";
import { createTheme, databaseCatalogue, PublicPages, type PublicPagesOptions } from "../theme/index.ts";
import { serveAdmin } from "./admin/index.ts";
import { capitalise } from "./admin/messages.ts";
import { serveApi } from "./api/index.ts";
import { type HttpFailure, NO_DATABASE_FAILURE, toHttpFailure } from "./errors.ts";
import { checkHealth } from "./health.ts";
import { loggerOptions } from "./log.ts";
import { ServerMonitor } from "./monitor.ts";
import { archivePageBackend, databasePageBackend } from "./public/backends.ts";
import { PublicRoutes } from "./public/routes.ts";

export interface CmsServer {
  app: FastifyInstance;
  /** Listens, syncs the archive, and returns the URL. /healthz says "starting" until `announce` has finished. */
  start(announce?: (address: string) => Promise<void>): Promise<string>;
  /** Lets requests and writes that have begun finish. Does not close the site. */
  close(): Promise<void>;
}

/** How long requests get to finish at shutdown, or after they have been refused. */
const DRAIN_MS = 10_000;

function sendFailure(failure: HttpFailure, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const { status, code, message } = failure;
  reply.code(status).header("x-content-type-options", "nosniff");
  if (/^\/(?:api|hooks)\//.test(request.url)) return reply.send({ error: code, message });
  return reply.type("text/plain; charset=utf-8").send(`${capitalise(message)}\n`);
}

function createServerContext(
  app: FastifyInstance,
  site: Site,
  pageOptions: Omit<PublicPagesOptions, "catalogue">,
  closing: AbortSignal,
): ServerContext {
  const alternates: ServerContext["alternates"] = [];
  const pages = new PublicPages({
    ...pageOptions,
    catalogue: databaseCatalogue(site.db, site.nodes),
    alternates: (node) => alternates.flatMap((links) => links(node)),
  });
  const watch = async () => {
    await site.offprint?.watch();
    // This must follow watch(), which may restore nodes from the archive.
    await Promise.all([site.nodes.refreshPrivateTokens(), markPrivateUploads(site)]).catch((error) =>
      app.log.warn(`Tokens and uploads were not checked for what is private: ${errorMessage(error)}`),
    );
    return () => site.offprint?.unwatch();
  };
  return {
    site,
    pages,
    log: app.log,
    closing,
    alternates,
    leaderTasks: [watch, publishDueTask({ site, log: app.log })],
    assetSources: [uploadAssetFinder(site.uploads)],
    pageSources: [],
    pageCacheVersion: 0,
  };
}

async function listen(app: FastifyInstance, host: string, port: number): Promise<string> {
  try {
    await app.listen({ host, port, listenTextResolver: (address) => `Listening at ${address}` });
  } catch (error) {
    if (!(error instanceof Error && "syscall" in error)) throw error;
    const why =
      errorCode(error) === "EADDRINUSE" ? "another program is using that port" : errorMessage(error);
    throw new OffprintError(
      "cannot-listen",
      `cannot listen on ${host}, port ${port}: ${why}. Choose another with --port or --host.`,
    );
  }
  const name = ["0.0.0.0", "::"].includes(host) ? "localhost" : host.includes(":") ? `[${host}]` : host;
  return `http://${name}:${(app.server.address() as AddressInfo).port}`;
}

/** Creates the server. Without `site` it has no database, and serves only the archive's published pages. */
export async function createServer(folder: SiteFolder, site?: Site): Promise<CmsServer> {
  const { host, port, trustProxy, logRequests } = folder.settings.current;
  const app = Fastify({
    logger: loggerOptions(),
    logController: new LogController({ disableRequestLogging: !logRequests }),
    // Trust one proxy. Earlier entries of X-Forwarded-For come from the client, and may be forged.
    trustProxy: trustProxy && ((_address, hop) => hop === 0),
    bodyLimit: LIMITS.requestBytes,
    // Fastify rejects a URL with a bare `%` or bytes that are not UTF-8, but an old link like that may name a page.
    frameworkErrors: (error, request, reply) => {
      if (error.code !== "FST_ERR_BAD_URL" || request.method !== "GET")
        sendFailure(toHttpFailure(error), request, reply);
      else answer(request, reply)?.catch((failure) => sendFailure(toHttpFailure(failure), request, reply));
    },
  });
  const stop = new AbortController();
  const monitor = new ServerMonitor(folder, site, app.log, stop.signal);
  const changes = (): number => monitor.changeCount;
  let address = "";
  let ready = false;
  let leadership: Leadership | undefined;

  const pageOptions = {
    theme: createTheme(folder.dir, folder.config.theme),
    settings: () => folder.settings.current,
    origin: () => address,
  };
  pageOptions.theme.css(); // Fail now if the config names a stylesheet that cannot be read.
  const web = site && createServerContext(app, site, pageOptions, stop.signal);
  const fromDatabase = web && new PublicRoutes(databasePageBackend(web, changes));
  let fromArchive: PublicRoutes | undefined;
  const answerFromFiles = (request: FastifyRequest, reply: FastifyReply): Promise<unknown> | undefined => {
    if (site && !site.offprint) return Promise.resolve(sendFailure(NO_DATABASE_FAILURE, request, reply));
    fromArchive ??= new PublicRoutes(archivePageBackend(folder, pageOptions, changes, app.log));
    return fromArchive.answer(request, reply);
  };
  const answer = (request: FastifyRequest, reply: FastifyReply): Promise<unknown> | undefined => {
    if (!fromDatabase || monitor.outage !== undefined) return answerFromFiles(request, reply);
    if (!monitor.faults?.fault) fromArchive = undefined;
    return fromDatabase.answer(request, reply)?.catch(async (error) => {
      const isFault = monitor.faults?.record(error);
      if (isFault ? !site?.offprint : await monitor.checkDatabase()) throw error;
      return answerFromFiles(request, reply);
    });
  };

  app.setErrorHandler(async (error, request, reply) => {
    const failure = toHttpFailure(error);
    monitor.faults?.record(error);
    // Read the rest of the body first. Otherwise the client sees a broken connection instead of the message.
    if (failure.status === 413)
      await finished(request.raw.resume(), { signal: AbortSignal.timeout(DRAIN_MS) }).catch(() => undefined);
    if (failure.status !== 500) return sendFailure(failure, request, reply);
    if (site && !(await monitor.checkDatabase())) return sendFailure(NO_DATABASE_FAILURE, request, reply);
    request.log.error({ err: error, url: request.url }, "A request failed.");
    return sendFailure(failure, request, reply);
  });
  app.setNotFoundHandler((request, reply) => {
    const refusal = site
      ? { status: 404, code: "not-found", message: `nothing takes ${request.method} at this address.` }
      : NO_DATABASE_FAILURE;
    return sendFailure(refusal, request, reply);
  });
  app.get("/healthz", async (_request, reply) => {
    const leading = leadership?.isLeading() ?? false;
    const health = await checkHealth(folder, site, monitor, { ready, leading });
    return reply
      .code(health.status === "starting" || health.status === "down" ? 503 : 200)
      .header("cache-control", "no-store")
      .send(health);
  });
  // Each registers its hooks and body parsers in its own Fastify scope, so they do not slow public pages.
  if (web)
    for (const serve of [serveApi, serveLegacy, serveWebhooks, serveConnections, serveStaticSite, serveAdmin])
      await serve(app, web);
  app.get("/*", answer);
  // Cached pages bypass Fastify, whose routing would double their response time.
  if (fromDatabase && !logRequests) {
    app.server.removeAllListeners("request").on("request", (request, response) => {
      const mayBeCached = request.method === "GET" && monitor.outage === undefined && !stop.signal.aborted;
      if (!mayBeCached || !fromDatabase.answerFromCache(request, response)) app.routing(request, response);
    });
  }

  return {
    app,
    async start(announce) {
      address = await listen(app, host, port);
      if (web) leadership = await runWhileLeader(web.site, web.leaderTasks, app.log);
      monitor.start();
      await announce?.(address);
      ready = true;
      return address;
    },
    async close() {
      stop.abort();
      const forceClose = setTimeout(() => app.server.closeAllConnections(), DRAIN_MS);
      // A keep-alive connection that was busy at the start of shutdown would otherwise stay open.
      const closeIdle = setInterval(() => app.server.closeIdleConnections(), 50);
      await app.close();
      clearTimeout(forceClose);
      clearInterval(closeIdle);
      await leadership?.resign();
      await monitor.indexing;
    },
  };
}
