import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { canonicalPath, percentEncodePath } from "../../../plugin/format/index.ts";
import type { BuiltPage } from "../../../plugin/static-site/index.ts";
import type { PageResponse, ViewedPage } from "../../theme/index.ts";
import type { PageRequestHandler, ServerContext } from "../server-context.ts";
import type { Site } from "../site.ts";
import { buildQueueOf } from "./build-queue.ts";
import { sitePathOfUrl } from "./paths.ts";

/** The longest that a visitor waits for building, counted from when the build queue became busy. */
const MAX_WAIT_MS = 500;

/** Whether a relative link resolves alike from both URLs. */
function isSameFolder(...urls: [string, string]): boolean {
  const [one = "", other = ""] = urls.map((url) => url.slice(0, url.lastIndexOf("/", url.search(/\?|$/))));
  return one.split("/").length === other.split("/").length && canonicalPath(one) === canonicalPath(other);
}

/** Runs the view hooks of the page at `path`, for a visitor who asked for it by another address. */
export async function runViewHooks({ nodes }: Site, path: string): Promise<ViewedPage> {
  const head = (await nodes.locate([path])).get(path);
  await nodes.hooks.viewing(path, head);
  return { path, head };
}

/** Serves built files (the `serveBuilt` setting), and builds a page when it is requested (`rebuildOn`). */
export function builtPageHandler(context: ServerContext): PageRequestHandler {
  const { site } = context;
  const buildQueue = buildQueueOf(context);

  function withTimeout<Result>(work: Promise<Result>): Promise<Result | undefined> {
    const left = (buildQueue.busySince ?? performance.now()) + MAX_WAIT_MS - performance.now();
    return Promise.race([work, sleep(Math.max(0, left), undefined, { ref: false })]);
  }

  /** The build's current record of a URL. A stale page is built first if `isWanted` says so. */
  async function lookUp(url: string, isWanted: (page: BuiltPage) => boolean): Promise<BuiltPage | undefined> {
    if (!(await buildQueue.tryRun({ make: "none", quick: true }))) return undefined;
    const page = buildQueue.current?.builder.pageAt(url);
    if (!page || page.isCurrent || page.origin === "asset" || !isWanted(page)) return page;
    await buildQueue.tryRun({ make: [page.address], quick: true });
    return buildQueue.current?.builder.pageAt(url);
  }

  async function fromFile(page: BuiltPage, viewed?: ViewedPage): Promise<PageResponse | undefined> {
    const { file, type, encoding = "utf-8", url } = page;
    const body = await readFile(join(buildQueue.current?.out ?? "", file)).catch(() => undefined);
    const path = sitePathOfUrl(url);
    const head = (await site.nodes.locate([path])).get(path);
    // Its text format decides whether the page may run scripts.
    const node = head && (await site.nodes.get(head.id));
    const charset = /^text\/|xml$|json$/.test(type) ? `; charset=${encoding}` : "";
    const isVolatile = type !== "text/html";
    return body && { status: 200, type: type + charset, body, node, viewed, isVolatile };
  }

  return async (path, query, url) => {
    const { serveBuilt, rebuildOn, buildLinks } = site.settings.current;
    const onRequest = rebuildOn.includes("request");
    if (!serveBuilt && !onRequest) return undefined;
    // Only the build can render the page of a page rule.
    const find = () => lookUp(url, ({ origin }) => onRequest || origin === "rule");
    const finding = find();
    let page = serveBuilt ? await withTimeout(finding) : undefined;
    // A request for /about.html has not run the view hooks of /about, and they may change the page.
    const [pagePath, lastChange] = [page && sitePathOfUrl(page.url), site.changeNotifier.version()];
    const viewed = pagePath && pagePath !== path ? await runViewHooks(site, pagePath) : undefined;
    if (site.changeNotifier.version() !== lastChange && page) page = await withTimeout(find());
    if (!page || page.origin === "redirect") return undefined;
    const [route = "", ruleQuery] = page.url.split("?");
    if ((query.has("page") || query.has("q")) && ruleQuery === undefined) return undefined;
    const address = `/${percentEncodePath(page.file)}`;
    if (!page.isCurrent || page.origin === "asset") {
      // Built pages link to /about.html, but without a current file the server only knows /about.
      const isByFile = page.origin !== "rule" && path === page.file && path !== canonicalPath(route);
      return isByFile ? { status: 301, location: route } : undefined;
    }
    // Relative links work only from the file's own folder.
    if (buildLinks === "relative" && !isSameFolder(url, address))
      return { status: 301, location: address.replace(/\/index\.html$/, "/") };
    return page.url === "/404.html" ? undefined : fromFile(page, viewed);
  };
}
