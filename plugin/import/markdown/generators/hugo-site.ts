/** The name, language, address and menu that a Hugo site's settings give. */
import { isObject, type MenuEntry } from "../../../core/index.ts";
import type { KeyValues } from "../../item.ts";
import { valueAtKeyPath } from "./hugo-config.ts";
import { splitSiteUrl } from "./paths.ts";
import { firstText, type GeneratedSite, toArray } from "./rules.ts";

/** The site in its default language. */
interface HugoSiteFacts {
  config: KeyValues;
  language: string;
  languagePath: string;
  pages(): { url: string; values: KeyValues }[];
  urlOf(reference: string): string | undefined;
}

/** The entries by the name of their menu. A page joins one with `menu: main`, or with a table for each menu. */
function menusOf({ config, pages, urlOf }: HugoSiteFacts): Map<string, KeyValues[]> {
  const menus = new Map<string, KeyValues[]>();
  const add = (name: string, entry: KeyValues) => menus.set(name, [...(menus.get(name) ?? []), entry]);
  const listed = config.menus ?? config.menu;
  for (const [name, entries] of Object.entries(isObject(listed) ? listed : {})) {
    for (const entry of toArray(entries).filter(isObject)) {
      const page = firstText(entry.pageref);
      add(name, { ...entry, url: (page && urlOf(page)) ?? entry.url ?? page });
    }
  }
  for (const { url, values } of pages()) {
    const joined = values.menus ?? values.menu;
    const tables = isObject(joined) ? Object.entries(joined) : toArray(joined).map((name) => [name, {}]);
    const own = { name: firstText(values.linktitle, values.title), weight: values.weight, url };
    for (const [name, table] of tables) add(String(name), { ...own, ...(isObject(table) && table) });
  }
  return menus;
}

function menuTree(entries: KeyValues[], parent?: unknown): MenuEntry[] {
  const weight = (entry: KeyValues) => Number(entry.weight) || Number.MAX_SAFE_INTEGER;
  const [level, others] = [
    entries.filter((entry) => entry.parent === parent),
    entries.filter((entry) => entry.parent !== parent),
  ];
  return level
    .sort((a, b) => weight(a) - weight(b) || String(a.name).localeCompare(String(b.name), "en"))
    .map(({ name, url, identifier }) => ({
      label: firstText(name),
      url: firstText(url),
      children: menuTree(others, identifier ?? name),
    }));
}

export function hugoSite(facts: HugoSiteFacts): GeneratedSite {
  const { config, language, languagePath } = facts;
  return {
    ...splitSiteUrl(config.baseurl),
    feeds: [`${languagePath}/index.xml`],
    profile() {
      const menus = menusOf(facts);
      const [main = []] = [menus.get("main") ?? menus.values().next().value];
      return {
        siteName: firstText(config.title),
        tagline: firstText(
          valueAtKeyPath(config, "params.subtitle"),
          valueAtKeyPath(config, "params.tagline"),
        ),
        language,
        timeZone: firstText(config.timezone),
        menu: menuTree(main),
      };
    },
  };
}
