/** The name, language, address and menu that a Jekyll site's settings give. */
import { posix } from "node:path";
import { isObject, type MenuEntry } from "../../../core/index.ts";
import type { KeyValues } from "../../item.ts";
import { splitSiteUrl } from "./paths.ts";
import { firstText, type GeneratedSite, toArray } from "./rules.ts";
import type { SettingsFiles } from "./settings-files.ts";

/** Jekyll has no menu of its own. These are the keys that its documentation and common themes use. */
const MENU_KEYS = ["navigation", "nav", "menu", "navbar-links", "nav_pages"];

function menuEntries(list: unknown): MenuEntry[] {
  const byLabel = (label: string, value: unknown): MenuEntry =>
    typeof value === "string"
      ? { label, url: value }
      : { label, children: toArray(value).flatMap(menuEntries) };
  if (isObject(list)) return Object.entries(list).map(([label, value]) => byLabel(label, value));
  return toArray(list)
    .filter(isObject)
    .map((entry) => ({
      label: firstText(entry.title, entry.name, entry.text, entry.label),
      url: firstText(entry.url, entry.link, entry.href, entry.path),
      children: menuEntries(entry.children ?? entry.subitems ?? entry.submenu),
    }));
}

/** `urlOfFile` takes a path in the source folder. */
export function jekyllSite(
  files: SettingsFiles,
  config: KeyValues,
  source: string,
  urlOfFile: (path: string) => string | undefined,
): GeneratedSite {
  function menu(): MenuEntry[] {
    const pages = toArray(config.header_pages ?? (isObject(config.minima) ? config.minima.nav_pages : []));
    if (pages.length > 0) return pages.map((path) => ({ url: urlOfFile(String(path)) }));
    const inData = (name: string) => files.data(posix.join(source, "_data", `${name}.yml`));
    const listed = MENU_KEYS.flatMap((key) => [config[key], inData(key)])
      .map((value) => (isObject(value) && !Object.is(value, config["navbar-links"]) ? value.main : value))
      .map(menuEntries);
    return listed.find((entries) => entries.length > 0) ?? [];
  }

  // GitHub Pages takes the address from this file.
  const domain = files.text(posix.join(source, "CNAME"))?.trim();
  const { origin, basePath } = splitSiteUrl(config.url || (domain && `https://${domain}`));
  const feed = isObject(config.feed) ? firstText(config.feed.path) : undefined;
  const own = ["atom.xml", "rss.xml"].filter((name) => files.fileNamesIn(source).has(name));
  return {
    origin,
    basePath: basePath + splitSiteUrl(config.baseurl).basePath,
    feeds: [...own, ...(feed ? [feed] : [])],
    profile: () => ({
      siteName: firstText(config.title, config.name),
      tagline: firstText(config.tagline, config.subtitle),
      language: firstText(config.lang, config.language, config.locale),
      timeZone: firstText(config.timezone),
      menu: menu(),
    }),
  };
}
