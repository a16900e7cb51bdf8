import type { FastifyInstance } from "fastify";
import { messageOf } from "../../../plugin/core/index.ts";
import type { Web } from "../server-context.ts";
import { builtPages } from "./built-pages.ts";
import { rebuilderOf } from "./rebuild.ts";
import { pathOf, Renderings } from "./renderings.ts";
import { rebuildDuty } from "./schedule.ts";
import { viewPage } from "./view-check.ts";

/** How often a server looks whether another process has built or cleaned. */
const LOOK_MS = 1000;

/**
 * Serves each published page through the stylesheets in the settings. One that fails is left out, and logged.
 * `built` is asked first, but only once the page's view hooks have run.
 */
function serveRenderings(web: Web, built: Web["pageSources"][number]): void {
  const { site, pages, log } = web;
  const renderings = new Renderings(site);
  let loaded: { names: string; done: Promise<void> } | undefined;
  const refresh = (): Promise<void> => renderings.refresh((error) => log.warn(messageOf(error)));
  web.alternates.push(renderings.linksOf);
  web.pageSources.push(async (path, query, url) => {
    const names = JSON.stringify(site.settings.current.renderings);
    if (loaded?.names !== names) loaded = { names, done: refresh() };
    await loaded.done;
    const found = renderings.at(path);
    if (!found || (await pages.options.catalogue.find(path))) return built(path, query, url);
    const viewed = await viewPage(site, found.page);
    const fromFile = await built(path, query, url);
    if (fromFile) return fromFile.status === 301 ? fromFile : { ...fromFile, viewed };
    const node = await pages.options.catalogue.find(found.page);
    if (!node) return undefined;
    if (pathOf(node) !== found.page) {
      const moved = renderings.linksOf(node).find(({ title }) => title === found.alternative.name);
      return moved && { status: 301, location: moved.url };
    }
    // The stylesheet may have been edited.
    const stylesheet = await (await renderings.renderer()).load(found.alternative.stylesheet.file);
    const { bytes, mediaType, encoding } = await renderings.render(node, {
      ...found.alternative,
      stylesheet,
    });
    return {
      status: 200,
      type: `${mediaType}; charset=${encoding.toLowerCase()}`,
      body: bytes,
      node,
      isVolatile: true,
    };
  });
}

export async function servePublishing(app: FastifyInstance, web: Web): Promise<void> {
  const rebuilder = rebuilderOf(web);
  serveRenderings(web, builtPages(web));
  web.duties.push(rebuildDuty(web));
  const timer = setInterval(() => {
    const { serveBuilt, rebuildOn } = web.site.settings.current;
    const isIdle = rebuilder.busySince === undefined;
    // Cached pages never reach `builtPages`.
    if ((serveBuilt || rebuildOn.includes("request")) && isIdle && rebuilder.current?.builder.isBehind())
      web.epoch++;
  }, LOOK_MS).unref();
  app.addHook("onClose", async () => {
    clearInterval(timer);
    await rebuilder.settled();
  });
}
