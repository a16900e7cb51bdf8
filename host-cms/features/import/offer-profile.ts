import { isDeepStrictEqual } from "node:util";
import type { MenuItem, SiteProfile } from "../../../plugin/core/index.ts";
import { problemFromError } from "../../../plugin/core/index.ts";
import type { ImportAsset } from "../../../plugin/import/index.ts";
import type { Problem } from "../../../plugin/index.ts";
import { uploadUrl } from "../../content/index.ts";
import {
  readSiteProfiles,
  SITE_PROFILES_FILE,
  type StoredSiteProfile,
  validSiteProfile,
  writeSiteProfiles,
} from "../../settings/index.ts";
import type { SiteFolder } from "../site.ts";
import type { AssetCopier } from "./asset-copier.ts";

type ProfileSite = Pick<SiteFolder, "archiveDir" | "settings">;

async function updateProfiles(
  site: ProfileSite,
  update: (profiles: StoredSiteProfile[]) => StoredSiteProfile[],
): Promise<Problem[]> {
  try {
    const before = readSiteProfiles(site.archiveDir());
    const after = update(before);
    if (isDeepStrictEqual(after, before)) return [];
    writeSiteProfiles(site.archiveDir(), after);
    await site.settings.reload();
    return [];
  } catch (error) {
    return [problemFromError(SITE_PROFILES_FILE, error)];
  }
}

/**
 * Offers a name, a menu and so on, which apply wherever the owner has set none. It replaces what the same
 * `source` offered before, and writes nothing if that is the same. Returns a problem if it cannot be stored.
 */
export function offerSiteProfile(site: ProfileSite, source: string, profile: SiteProfile) {
  const offered = { source, ...validSiteProfile(profile) };
  return updateProfiles(site, (profiles) =>
    (profiles.some((old) => old.source === source) ? profiles : [...profiles, offered])
      .map((old) => (old.source === source ? offered : old))
      .filter((each) => Object.keys(each).length > 1),
  );
}

/** Takes back what the sources that `isGone` accepts have offered. */
export function withdrawSiteProfiles(site: ProfileSite, isGone: (source: string) => boolean) {
  return updateProfiles(site, (profiles) => profiles.filter(({ source }) => !isGone(source)));
}

function withUrls(menu: MenuItem[], map: (url: string) => string | undefined): MenuItem[] {
  return menu.map((item) => {
    if (typeof item === "string") return item;
    const { url, children, ...rest } = item;
    const mapped = url && map(url);
    return {
      ...rest,
      ...(mapped && { url: mapped }),
      ...(children && { children: withUrls(children, map) }),
    };
  });
}

function withMenuUrls(profile: SiteProfile, map: (url: string) => string | undefined): SiteProfile {
  return {
    menu: profile.menu && withUrls(profile.menu, map),
    sectionMenus: profile.sectionMenus?.map((section) => ({ ...section, menu: withUrls(section.menu, map) })),
  };
}

/** Offers what a reader found, and copies the logo and the other files that it names. */
export async function importSiteProfile(
  site: ProfileSite,
  { profile, key, assets = [] }: { profile: SiteProfile; key: string; assets?: ImportAsset[] },
  copier: AssetCopier,
  options: { status?: string; dryRun?: boolean },
): Promise<Problem[]> {
  if (options.dryRun) return [];
  // Of a site that comes in as drafts, only the entries for pages are kept. Each shows once its page is published.
  if (options.status === "draft") {
    const menus = withMenuUrls(profile, () => undefined);
    return offerSiteProfile(site, key, menus);
  }
  const moved = new Map<string, string>();
  for (const asset of assets) moved.set(uploadUrl(asset.to), uploadUrl(await copier.copy(asset)));
  copier.keep(assets);
  const relink = (url = "") => url.replace(/^[^?#]*/, (path) => moved.get(path) ?? path);
  const pictures = { logo: relink(profile.logo), favicon: relink(profile.favicon) };
  return offerSiteProfile(site, key, { ...profile, ...pictures, ...withMenuUrls(profile, relink) });
}
