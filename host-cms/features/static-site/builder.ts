import { randomUUID } from "node:crypto";
import { statSync } from "node:fs";
import type { Problem } from "../../../plugin/index.ts";
import { type BuildFolders, createBuilder, type SiteBuilder } from "../../../plugin/static-site/index.ts";
import { VERSION } from "../../settings/index.ts";
import { type AssetFinder, uploadAssetFinder } from "../assets.ts";
import { refreshLegacyFolders } from "../legacy/index.ts";
import type { Site } from "../site.ts";
import { resolveBuildFolders } from "./output-folder.ts";
import { XslVariantRenderer } from "./renderings.ts";

const THIS_PROCESS = randomUUID();

/**
 * Identifies the code that renders pages: when it changes, all are rebuilt. A function in offprint.config.js
 * may read anything, so with one, each process counts as new code.
 */
function releaseOf(config: Site["config"], hasRenderings: boolean): string {
  const { theme = {}, minifiers = {}, serialisers = {} } = config;
  const hasCustomCode =
    [...Object.values(theme), ...Object.values(minifiers)].some((part) => typeof part === "function") ||
    (hasRenderings && Object.keys(serialisers).length > 0);
  // In a checkout, the templates change while the version stays.
  const compiled = statSync(new URL(import.meta.url)).mtimeMs;
  return hasCustomCode ? THIS_PROCESS : `${VERSION} ${compiled} ${JSON.stringify(minifiers)}`;
}

/** Notices about the settings, to show after a full build. */
export function staticSettingNotices({ settings }: Site): Problem[] {
  const message =
    '"baseUrl" is not set, so feed.xml and sitemap.xml lack the full addresses that feed readers and search engines require. Set it to the public address of the site.';
  return settings.current.baseUrl ? [] : [{ item: "offprint.json", code: "no-base-url", message }];
}

/** The settings that a builder is made from. If one of them changes, a new builder is needed. */
export function builderSettings({ settings }: Site) {
  const { buildLayout, buildLinks, baseUrl, minify, serverRules, renderings } = settings.current;
  return { layout: buildLayout, links: buildLinks, baseUrl, minify, serverRules, renderings };
}

export async function createStaticSiteBuilder(
  site: Site,
  folders: BuildFolders,
  assets: AssetFinder[],
): Promise<SiteBuilder> {
  const { renderings: stylesheets, ...settings } = builderSettings(site);
  const { pages, providers } = site.config;
  // Other keys are ignored, with a warning when the site opens.
  const { html, css, js } = site.config.minifiers ?? {};
  const renderings = new XslVariantRenderer(site);
  // Loaded on demand, since most servers never build.
  const { CmsBuildSource } = await import("./build-source.ts");
  return createBuilder(new CmsBuildSource(site, renderings, assets), {
    ...{ ...folders, ...settings, pages, providers },
    minifiers: { html, css, js },
    renderer: renderings.renderer,
    release: releaseOf(site.config, stylesheets.length > 0),
  });
}

/** A builder for use without a server. It first refreshes the legacy folders, as a server would have done. */
export async function openStaticSiteBuilder(
  site: Site,
  { out, warn }: { out?: string; warn?: (message: string) => void } = {},
): Promise<SiteBuilder> {
  const folders = resolveBuildFolders(site, out);
  await site.nodes.refreshPrivateTokens();
  const assets = [uploadAssetFinder(site.uploads), ...(await refreshLegacyFolders(site, warn))];
  return createStaticSiteBuilder(site, folders, assets);
}
