import type { FastifyBaseLogger } from "fastify";
import { isPublic } from "../../../plugin/core/index.ts";
import { canonicalPath, caseFoldedPath } from "../../../plugin/format/index.ts";
import { ArchiveView } from "../../../plugin/mirror/index.ts";
import {
  ImportedAssetLog,
  isLinkToOwnSite,
  type UploadLink,
  visibleUploadLinks,
} from "../../content/index.ts";
import { uploadVisibility } from "../../database/index.ts";
import { nodeAtPostAddress } from "../../features/connections/index.ts";
import {
  importRedirectFinder,
  type ServerContext,
  type SiteFolder,
  uploadAssetFinder,
} from "../../features/index.ts";
import { archiveCatalogue, PublicPages, type PublicPagesOptions } from "../../theme/index.ts";
import { isLoggedIn, maySeeDrafts } from "../admin/upload-cookie.ts";
import { hasApiToken } from "../api/token.ts";
import type { PublicPageBackend } from "./routes.ts";
import { createUploadGuard, type UploadVisibility } from "./upload-guard.ts";

/** The shortest time between scans of the archive. A slow scan waits longer, to use at most a fifth of the time. */
const REFRESH_MS = 200;

/** `changes` counts what the ChangeNotifier misses: new settings, and changes found by polling. */
export function databasePageBackend(web: ServerContext, changes: () => number): PublicPageBackend {
  const { site, pages, assetSources, pageSources } = web;
  return {
    pages,
    assetSources,
    pageSources,
    importLog: new ImportedAssetLog(site.archiveDir),
    guard: createUploadGuard(site, {
      pages,
      useOf: (path, hosts) => uploadVisibility(site.db, path, hosts),
      isTrusted: async (request) => hasApiToken(request, site.env) || (await isLoggedIn(request, site)),
    }),
    version: () => site.changeNotifier.version() + changes() + web.pageCacheVersion,
    nodeAtPostAddress: (address) => nodeAtPostAddress(site, address),
    locate: async (path) => (await site.nodes.locate([path])).get(path),
    loadDraft: async ({ id }, request) =>
      (await maySeeDrafts(request, site)) ? site.nodes.get(id) : undefined,
    runViewHooks: (path, head) => site.nodes.hooks.viewing(path, head),
  };
}

function useInArchive(view: ArchiveView<UploadLink>, key: string, hosts: string[]): UploadVisibility {
  const isMatch = (link: UploadLink): boolean => link.path === key && isLinkToOwnSite(link, hosts);
  const users = view.pages().filter(({ links }) => links.some(isMatch));
  if (users.length === 0) return undefined;
  return users.some(isPublic) ? "public" : "private";
}

/** Serves pages from the archive's files, without a database. Nothing is read until the first request. */
export function archivePageBackend(
  folder: SiteFolder,
  options: Omit<PublicPagesOptions, "catalogue">,
  changes: () => number,
  log: FastifyBaseLogger,
): PublicPageBackend {
  const view = new ArchiveView({
    folder: folder.archiveDir(),
    serialisers: folder.config.serialisers,
    linksOf: visibleUploadLinks,
    scheduleTimeZone: () => folder.settings.current.timeZone,
  });
  const pages = new PublicPages({ ...options, catalogue: archiveCatalogue(view) });
  const imported = importRedirectFinder(folder);
  const reported = new Set<string>();
  let [version, freshUntil] = [0, 0];
  let refreshing: Promise<void> | undefined;
  const refresh = async (): Promise<void> => {
    const start = Date.now();
    const { changed, problems } = await view.refresh();
    if (changed) version++;
    freshUntil = Date.now() + (changed ? REFRESH_MS : Math.max(REFRESH_MS, 4 * (Date.now() - start)));
    for (const { item, message } of problems) {
      if (!reported.has(item + message)) log.warn(`${item}: not served: ${message}`);
      reported.add(item + message);
    }
  };
  return {
    pages,
    guard: createUploadGuard(folder, {
      pages,
      useOf: async (path, hosts) => useInArchive(view, caseFoldedPath(path), hosts),
      isTrusted: async (request) => hasApiToken(request, folder.env),
    }),
    assetSources: [
      uploadAssetFinder(folder.uploads),
      // A page at this path takes priority over an imported file's old address, as it does with the database.
      (path) => (view.locate(canonicalPath(path) || "index") ? undefined : imported(path)),
    ],
    pageSources: [],
    importLog: new ImportedAssetLog(folder.archiveDir),
    version: () => version + changes(),
    runViewHooks() {
      if (Date.now() < freshUntil) return undefined;
      refreshing ??= refresh().finally(() => {
        refreshing = undefined;
      });
      return refreshing;
    },
  };
}
