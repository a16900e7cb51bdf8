/** What uses an upload: pages, their earlier revisions, the settings and the theme. */
import { caseFoldedPath } from "../../../plugin/format/index.ts";
import { isLinkToOwnSite, normaliseHostName, uploadLinksInText } from "../../content/index.ts";
import { uploadUserRows } from "../../database/index.ts";
import { createTheme } from "../../theme/index.ts";
import { ownHostNames } from "../mirror/index.ts";
import type { Site } from "../site.ts";

export interface MediaUse {
  /** The ids of the pages that show the file or link to it, whatever their status. */
  pages: number[];
  /** Those that name it only in an earlier revision, or in a part that visitors do not get. */
  hiddenIn: number[];
  /** Such as "logo" or "menu". */
  siteParts: string[];
}

/** Gets the paths of one or more files, and of their other sizes. */
export type MediaUseFinder = (paths: string[]) => MediaUse;

function textsOfSiteParts({ dir, config, settings }: Site): Record<string, string[]> {
  const { logo, favicon, footer, menu, sectionMenus } = settings.current;
  return {
    logo: [JSON.stringify(logo)],
    icon: [JSON.stringify(favicon)],
    footer: [footer],
    menu: [JSON.stringify([menu, sectionMenus])],
    theme: [createTheme(dir, config.theme).css(), ...Object.values(config.theme ?? {}).map(String)],
  };
}

/** Looks up the use of these paths, or of all, at once. `host` is the name under which the site is being reached. */
export async function findMediaUse(site: Site, host: string, paths?: string[]): Promise<MediaUseFinder> {
  const hosts = [...ownHostNames(site), normaliseHostName(host)];
  const rows = paths?.length === 0 ? [] : await uploadUserRows(site.db, hosts, paths?.map(caseFoldedPath));
  const rowsByPath = new Map<string, typeof rows>();
  for (const row of rows) if (!rowsByPath.get(row.path)?.push(row)) rowsByPath.set(row.path, [row]);
  const parts = Object.entries(textsOfSiteParts(site)).map(([name, texts]) => {
    const links = texts.flatMap(uploadLinksInText).filter((link) => isLinkToOwnSite(link, hosts));
    return { name, used: new Set(links.map(({ path }) => path)) };
  });
  return (given) => {
    const keys = given.map(caseFoldedPath);
    const users = keys.flatMap((key) => rowsByPath.get(key) ?? []);
    const pages = new Set(users.flatMap(({ id, shown }) => (shown ? id : [])));
    const hiddenIn = new Set(users.flatMap(({ id }) => (pages.has(id) ? [] : id)));
    const siteParts = parts.flatMap(({ name, used }) => (keys.some((key) => used.has(key)) ? name : []));
    return { pages: [...pages], hiddenIn: [...hiddenIn], siteParts };
  };
}

export function isUnused({ pages, hiddenIn, siteParts }: MediaUse): boolean {
  return pages.length + hiddenIn.length + siteParts.length === 0;
}
