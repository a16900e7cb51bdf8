import type { FastifyInstance } from "fastify";
import { errorMessage } from "../../../plugin/core/index.ts";
import { sitePathOfNode } from "../../../plugin/format/index.ts";
import type { PageRequestHandler, ServerContext } from "../server-context.ts";
import { buildQueueOf } from "./build-queue.ts";
import { builtPageHandler, runViewHooks } from "./built-pages.ts";
import { XslVariantRenderer } from "./renderings.ts";
import { scheduledRebuildTask } from "./schedule.ts";

/** How often a server checks whether another process has built or cleaned. */
const POLL_MS = 1000;

/**
 * Serves each published page through the stylesheets in the settings. One that fails is left out, and logged.
 * `built` is asked first, but only once the page's view hooks have run.
 */
function serveRenderings(context: ServerContext, built: PageRequestHandler): void {
  const { site, pages, log } = context;
  const renderings = new XslVariantRenderer(site);
  let loaded: { names: string; done: Promise<void> } | undefined;
  const refresh = (): Promise<void> => renderings.refresh((error) => log.warn(errorMessage(error)));
  context.alternates.push(renderings.linksOf);
  context.pageSources.push(async (path, query, url) => {
    const names = JSON.stringify(site.settings.current.renderings);
    if (loaded?.names !== names) loaded = { names, done: refresh() };
    await loaded.done;
    const found = renderings.at(path);
    if (!found || (await pages.options.catalogue.find(path))) return built(path, query, url);
    const viewed = await runViewHooks(site, found.page);
    const fromFile = await built(path, query, url);
    if (fromFile) return fromFile.status === 301 ? fromFile : { ...fromFile, viewed };
    const node = await pages.options.catalogue.find(found.page);
    if (!node) return undefined;
    if (sitePathOfNode(node) !== found.page) {
      const moved = renderings.linksOf(node).find(({ title }) => title === found.alternative.name);
      return moved && { status: 301, location: moved.url };
    }
    // The stylesheet may have been edited.
    const stylesheet = await (await renderings.renderer()).load(found.alternative.stylesheet.file);
    const { bytes, mediaType, encoding } = await renderings.render(node, stylesheet);
    const type = `${mediaType}; charset=${encoding.toLowerCase()}`;
    return { status: 200, type, body: bytes, node, isVolatile: true };
  });
}

export async function serveStaticSite(app: FastifyInstance, context: ServerContext): Promise<void> {
  const buildQueue = buildQueueOf(context);
  serveRenderings(context, builtPageHandler(context));
  context.leaderTasks.push(scheduledRebuildTask(context));
  const timer = setInterval(() => {
    const { serveBuilt, rebuildOn } = context.site.settings.current;
    const isIdle = buildQueue.busySince === undefined;
    // A cached page never reaches `builtPageHandler`, so a build by another process must empty the cache.
    if ((serveBuilt || rebuildOn.includes("request")) && isIdle && buildQueue.current?.builder.isBehind())
      context.pageCacheVersion++;
  }, POLL_MS).unref();
  app.addHook("onClose", async () => {
    clearInterval(timer);
    await buildQueue.whenIdle();
  });
}
