import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { canonicalPath, encodePath } from "../../../plugin/format/index.ts";
import type { BuiltPage } from "../../../plugin/static-site/index.ts";
import type { Reply, Viewed } from "../../theme/index.ts";
import type { Web } from "../server-context.ts";
import { rebuilderOf } from "./rebuild.ts";
import { viewPage } from "./view-check.ts";

/** A visitor waits no longer than this for a spell of building, counted from its start. */
const PATIENCE_MS = 500;

function folderOf(url: string): string {
  return url.slice(0, url.lastIndexOf("/") + 1);
}

function pathAt(url: string): string {
  return canonicalPath(url.replace(/\?.*/s, "")) || "index";
}

/** Mixed mode, and building on request. Gives nothing where the page should be rendered as usual. */
export function builtPages(web: Web): Web["pageSources"][number] {
  const { site } = web;
  const rebuilder = rebuilderOf(web);

  function soon<Result>(work: Promise<Result>): Promise<Result | undefined> {
    const left = (rebuilder.busySince ?? performance.now()) + PATIENCE_MS - performance.now();
    return Promise.race([work, sleep(Math.max(0, left), undefined, { ref: false })]);
  }

  /** What the build has for an address as content stands now, made first if `isWanted` says so. */
  async function lookUp(url: string, isWanted: (page: BuiltPage) => boolean): Promise<BuiltPage | undefined> {
    if (!(await rebuilder.attempt({ make: "none", quick: true }))) return undefined;
    const page = rebuilder.current?.builder.pageAt(url);
    if (!page || page.isCurrent || page.origin === "asset" || !isWanted(page)) return page;
    await rebuilder.attempt({ make: [page.address], quick: true });
    return rebuilder.current?.builder.pageAt(url);
  }

  async function fromFile(
    { file, type, encoding = "utf-8", url }: BuiltPage,
    viewed?: Viewed,
  ): Promise<Reply | undefined> {
    const body = await readFile(join(rebuilder.current?.out ?? "", file)).catch(() => undefined);
    const path = pathAt(url);
    const head = (await site.nodes.locate([path])).get(path);
    // Its text format decides whether the page may run scripts.
    const node = head && (await site.nodes.get(head.id));
    const charset = /^text\/|xml$|json$/.test(type) ? `; charset=${encoding}` : "";
    return (
      body && { status: 200, type: type + charset, body, node, viewed, isVolatile: type !== "text/html" }
    );
  }

  return async (path, query, url) => {
    const { serveBuilt, rebuildOn, buildLinks } = site.settings.current;
    const onRequest = rebuildOn.includes("request");
    if (!serveBuilt && !onRequest) return undefined;
    // A page rule's own page has no other way to be answered.
    const look = () => lookUp(url, ({ origin }) => onRequest || origin === "rule");
    const looking = look();
    let page = serveBuilt ? await soon(looking) : undefined;
    // Asked for by its file's name, a page has not had its view hooks run, and they may change it.
    const [shown, pulse] = [page && pathAt(page.url), site.pulse.read()];
    const viewed = shown && shown !== path ? await viewPage(site, shown) : undefined;
    if (site.pulse.read() !== pulse && page) page = await soon(look());
    if (!page || page.origin === "redirect") return undefined;
    const [route = "", ruleQuery] = page.url.split("?");
    if ((query.has("page") || query.has("q")) && ruleQuery === undefined) return undefined;
    const address = `/${encodePath(page.file)}`;
    if (!page.isCurrent || page.origin === "asset") {
      // Built pages link to files, which the host knows only by their routes.
      const isByFile = page.origin !== "rule" && path === page.file && path !== canonicalPath(route);
      return isByFile ? { status: 301, location: route } : undefined;
    }
    // Relative links work only from the file's own folder.
    const depth = (text: string): number => folderOf(text.replace(/\?.*/s, "")).split("/").length;
    const isAstray =
      depth(url) !== depth(address) ||
      canonicalPath(folderOf(url.replace(/\?.*/s, ""))) !== canonicalPath(folderOf(address));
    if (buildLinks === "relative" && isAstray)
      return { status: 301, location: address.replace(/\/index\.html$/, "/") };
    return page.url === "/404.html" ? undefined : fromFile(page, viewed);
  };
}
