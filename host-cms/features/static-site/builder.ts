import { randomUUID } from "node:crypto";
import { statSync } from "node:fs";
import type { Problem } from "../../../plugin/index.ts";
import { type BuildPlace, createBuilder, type SiteBuilder } from "../../../plugin/static-site/index.ts";
import { VERSION } from "../../settings/index.ts";
import { uploadSource } from "../assets.ts";
import { legacyAssetSources } from "../legacy/index.ts";
import type { AssetSource } from "../server-context.ts";
import type { Site } from "../site.ts";
import { placeOf } from "./place.ts";
import { Renderings } from "./renderings.ts";
import { CmsSource } from "./source.ts";

const THIS_PROCESS = randomUUID();

/** Stands for the code that makes pages. A site's own functions may read anything, so no other process's will do. */
function releaseOf(
  { theme = {}, minifiers = {}, serialisers = {} }: Site["config"],
  hasRenderings: boolean,
): string {
  const isOwnCode =
    [...Object.values(theme), ...Object.values(minifiers)].some((part) => typeof part === "function") ||
    (hasRenderings && Object.keys(serialisers).length > 0);
  // In a checkout, the templates change while the version stays.
  const compiled = statSync(new URL(import.meta.url)).mtimeMs;
  return isOwnCode ? THIS_PROCESS : `${VERSION} ${compiled} ${JSON.stringify(minifiers)}`;
}

/** What a person who builds the whole site should hear of the settings. */
export function settingNotices({ settings }: Pick<Site, "settings">): Problem[] {
  const message =
    '"baseUrl" is not set, so feed.xml and sitemap.xml lack the full addresses that feed readers and search engines require. Set it to the public address of the site.';
  return settings.current.baseUrl ? [] : [{ item: "offprint.json", code: "no-base-url", message }];
}

/** A builder for the settings as they are now. */
export function builderFor(site: Site, place: BuildPlace, assets: AssetSource[]): Promise<SiteBuilder> {
  const { buildLayout, buildLinks, baseUrl, minify, serverRules, renderings: names } = site.settings.current;
  const { pages, providers } = site.config;
  // Other keys are ignored, with a warning when the site opens.
  const { html, css, js } = site.config.minifiers ?? {};
  const minifiers = { html, css, js };
  const renderings = new Renderings(site);
  return createBuilder(new CmsSource(site, renderings, assets), {
    ...place,
    ...{ pages, providers, minifiers, minify, serverRules },
    layout: buildLayout,
    links: buildLinks,
    baseUrl,
    renderer: renderings.renderer,
    release: releaseOf(site.config, names.length > 0),
  });
}

/** The same with no server, which would otherwise keep the pages served in place up to date. */
export async function openBuilder(
  site: Site,
  { out, warn }: { out?: string; warn?: (message: string) => void } = {},
): Promise<SiteBuilder> {
  const place = placeOf(site, out);
  await site.nodes.hideWithdrawnInTokens();
  return builderFor(site, place, [uploadSource(site.uploads), ...(await legacyAssetSources(site, warn))]);
}
