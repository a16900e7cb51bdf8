/** Puts together what the pages' templates say about the whole site: its name, menus, logo and footer. */
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { MenuItem, Problem, SiteProfile } from "../../core/index.ts";
import { urlOfPath } from "../../format/index.ts";
import { undefinedIfThrows } from "../read-errors.ts";
import { createEmbeddedMenuReader } from "./embedded-menus.ts";
import type { LegacyInventory } from "./folder/inventory.ts";
import type { LegacyFolder } from "./folder/list-files.ts";
import { readLegacyPageText } from "./folder/read-page.ts";
import type { CollectedTemplates } from "./navigation/collected-templates.ts";
import type { LinkResolver } from "./navigation/link-blocks.ts";
import { toMenuItems } from "./navigation/menu-tree.ts";
import type { PageTemplate } from "./navigation/page-template.ts";
import { sectionMenusOf } from "./navigation/section-menus.ts";
import { findMenus } from "./navigation/site-menus.ts";
import {
  chooseFooter,
  chooseLogo,
  chooseSiteName,
  commonValues,
  withoutLettering,
} from "./navigation/site-name.ts";
import { firstMetaValue, readMetaTags } from "./page/metadata.ts";
import { parseLegacyPage } from "./page/parse.ts";
import { splitsOfTitle, type TitlePatterns } from "./page/title-patterns.ts";

interface ProfileSources {
  folder: LegacyFolder;
  inventory: LegacyInventory;
  collected: CollectedTemplates;
  titlePatterns: TitlePatterns;
  resolverFor(source: string): LinkResolver;
}

const DOMAIN = /^(?:[a-z\d-]+\.)+[a-z]{2,}$/i;

/** The page that the folder opens on. */
export function homePageOf({ pages, aliases, lookup, forwards }: LegacyInventory): string | undefined {
  const index = lookup("");
  const home = index && (forwards.get(index) ?? index);
  return (
    pages.find((page) => page === home) ??
    pages.find((page) => aliases.aliasOf(page) === (aliases.prefix || "index"))
  );
}

function joined(one: PageTemplate, other: PageTemplate): PageTemplate {
  return {
    ...one,
    blocks: [...other.blocks, ...one.blocks],
    pictures: [...other.pictures, ...one.pictures],
    footer: [...one.footer, ...other.footer],
    banner: one.banner ?? other.banner,
    tagline: one.tagline ?? other.tagline,
  };
}

/** The template of each page by its URL, with the frames and scripts that a visitor saw around it. */
function templatesByUrl({ folder, inventory, collected, resolverFor }: ProfileSources) {
  const { pages, aliases, prescans, forwards, lookup } = inventory;
  const readEmbedded = createEmbeddedMenuReader(folder, inventory, resolverFor);
  const urlOf = (source: string) => urlOfPath(aliases.aliasOf(source));
  const templates = new Map<string, PageTemplate>();
  for (const source of pages) {
    const own = collected.get(source)?.template;
    const parts = (own?.embedded.flatMap((url) => readEmbedded(url, source) ?? []) ?? []).filter(
      (part) => !part.isGallery,
    );
    if (own) templates.set(urlOf(source), parts.reduce(joined, own));
  }
  const index = lookup("") ?? "";
  for (const [frameset, content] of forwards) {
    const frames =
      prescans.get(frameset)?.narrowFrames?.flatMap((url) => readEmbedded(url, frameset) ?? []) ?? [];
    // Each is joined in front of the others.
    for (const frame of frames.toReversed()) {
      // The frameset that the site opens on stays around every page. Any other, around those that it links to.
      const linked = frame.blocks.flat().flatMap(({ url }) => url ?? []);
      for (const url of content === forwards.get(index)
        ? [...templates.keys()]
        : new Set([urlOf(content), ...linked])) {
        const own = templates.get(url);
        if (own) templates.set(url, joined(own, frame));
      }
    }
  }
  return templates;
}

/** What the head of the folder's index says, which may be a frameset. */
function namesInHead({ folder, inventory }: ProfileSources, home: string | undefined) {
  const source = inventory.lookup("") ?? home;
  const read = (page: string) =>
    readMetaTags(parseLegacyPage(readLegacyPageText(folder, page).text).document);
  const metas = source === undefined ? undefined : undefinedIfThrows(() => read(source));
  const title = metas && firstMetaValue(metas, "<title>");
  const [split] = splitsOfTitle(title ?? "");
  const domain = undefinedIfThrows(() =>
    readFileSync(join(folder.root, inventory.lookup("CNAME") ?? ""), "utf8").trim(),
  );
  return {
    stated: metas && firstMetaValue(metas, "og:site_name", "application-name"),
    titles: split ? [split.head, split.tail] : [title],
    domain: [domain, basename(folder.root)].find((name) => name && DOMAIN.test(name))?.replace(/^www\./i, ""),
  };
}

export function findSiteProfile(sources: ProfileSources): { profile: SiteProfile; notes: Problem[] } {
  const { folder, inventory, collected, titlePatterns, resolverFor } = sources;
  const { pages, aliases } = inventory;
  const home = homePageOf(inventory);
  const homeUrl = home && urlOfPath(aliases.aliasOf(home));
  const byUrl = templatesByUrl(sources);
  const [templates, homeTemplate] = [[...byUrl.values()], byUrl.get(homeUrl ?? "")];
  const linksByUrl = new Map(
    pages.map((page) => [urlOfPath(aliases.aliasOf(page)), collected.get(page)?.links]),
  );
  const isPage = (url: string) => linksByUrl.has(url);
  const pageLinks = [...byUrl].map(([url, { blocks }]) => ({
    url,
    blocks,
    links: linksByUrl.get(url) ?? [],
  }));
  const found = findMenus({ pages: pageLinks, homeUrl });
  const linkedFromHome = linksByUrl.get(homeUrl ?? "")?.filter(isPage) ?? [];
  const main = toMenuItems(found.main, isPage);
  const sectionMenus = sectionMenusOf(
    found,
    pages.map((page) => aliases.aliasOf(page)),
    isPage,
  );

  const { stated, titles, domain } = namesInHead(sources, home);
  const [banner] = commonValues(
    templates.map((each) => [each.banner]),
    0.5,
  );
  const fromPages = chooseSiteName([
    stated,
    pages.length > 1 ? titlePatterns.siteName() : undefined,
    pages.length > 1 ? banner : undefined,
  ]);
  const logo = chooseLogo(templates, homeTemplate, homeUrl, fromPages);
  const siteName = fromPages ?? chooseSiteName([...(pages.length > 1 ? titles : []), logo?.alt, domain]);

  const footer = chooseFooter(templates, homeTemplate);
  const notes: Problem[] = [];
  const note = (message: string) => notes.push({ item: home ?? pages[0] ?? "", code: "attention", message });
  for (const text of pages.length > 1
    ? commonValues(
        templates.map(({ sharedText }) => sharedText),
        0.5,
      )
    : [])
    if (!footer.some((line) => line.replace(/<[^>]*>/g, "").includes(text.slice(0, 20))))
      note(
        `text that most pages have was left out: "${text.slice(0, 200)}". Put it in the footer or on a page, if it is wanted.`,
      );
  if (sectionMenus.length < found.sections.length)
    note(
      `the menus of ${found.sections.length - sectionMenus.length} small sections were left out, since there are too many.`,
    );

  if (!folder.prefix && inventory.lookup("feed.xml") === "feed.xml")
    notes.push({
      item: "feed.xml",
      code: "attention",
      message:
        "it is sent unchanged, in place of the site's own feed. For a feed of new pages, delete this file from the site's uploads.",
    });

  // Below a prefix, the folder is one section of a larger site.
  if (folder.prefix) {
    const all = [...sectionMenus, { paths: [folder.prefix], menu: [] }];
    const within = all.map(({ paths, menu }) => ({
      ...(siteName && { label: siteName }),
      paths,
      menu: [...menu, ...main],
    }));
    return { profile: { sectionMenus: within.filter(({ menu }) => menu.length > 0) }, notes };
  }
  // A site without a menu was used from its home page, and a menu of file names would only mislead.
  const onlyHome: MenuItem[] =
    home && linkedFromHome.length > 2 ? [{ label: "Home", path: aliases.aliasOf(home) }] : [];
  const [favicon = homeTemplate?.favicon] = commonValues(
    templates.map((each) => [each.favicon]),
    0.3,
  );
  const profile = {
    siteName,
    tagline: commonValues(
      templates.map(({ tagline }) => [tagline === siteName ? undefined : tagline]),
      0.5,
    )[0],
    language: commonValues(
      pages.flatMap((page) => collected.get(page) ?? []).map(({ language }) => [language]),
      0.5,
    )[0],
    logo: logo && withoutLettering(logo, templates, siteName)?.url,
    favicon: favicon ?? resolverFor("index.html")("favicon.ico"),
    footer: footer.map((line) => `<p>${line}</p>`).join(""),
    menu: main.length > 0 ? main : onlyHome,
    sectionMenus,
  };
  return { profile, notes };
}
