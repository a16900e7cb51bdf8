/** What a generator's site has besides its pages: files, the addresses of its lists and feeds, its name and its menu. */
import { isoTimestamp, type MenuEntry, type MenuItem } from "../../core/index.ts";
import { percentEncodePath, UPLOADS_FOLDER, urlOfPath } from "../../format/index.ts";
import { isValidAlias } from "../aliases.ts";
import { isHtmlFile } from "../folder.ts";
import type { ImportAsset, ImportItem, ImportReaderOptions } from "../item.ts";
import { languageTagOf } from "../language-tag.ts";
import { withoutUndefined } from "../maps.ts";
import { type ImportFolderFile, type SiteAddresses, siteUrlOf } from "./addresses.ts";
import type { FolderGeneratorRules } from "./generators/folder-rules.ts";
import { parentFolders } from "./generators/paths.ts";
import { assetOf, type MarkdownLinkContext } from "./links.ts";
import type { MarkdownFile } from "./page-aliases.ts";

/** Files that people link to from elsewhere. Styles, scripts and fonts are the old theme's. */
export const PICTURE_OR_DOWNLOAD =
  /\.(?:png|jpe?g|gif|webp|avif|svg|pdf|epub|docx?|xlsx?|pptx?|od[tsp]|zip|t?gz|mp[34]|m4[av]|og[gv]|wav|webm|mov)$/i;
const OTHER_PAGE_FORMAT =
  /\.(?:textile|org|rst|adoc|asciidoc|ad|pandoc|pdc|njk|liquid|11ty\.[cm]?js|webc|mdx)$/i;
const NOT_READ = "not imported: Offprint does not read pages of this kind. Import the built site for it.";
const LIST_PAGE = "it has no text and only lists other pages, so Offprint's own list takes its place.";
/** Offprint's list of all pages. */
const ALL_PAGES = "page/1";

/** A static host answers `/about/` with `about/index.html`, so a build needs a redirect page of that name. */
function* indexRedirect(folder: string, to: string): Generator<ImportItem> {
  const from = `${folder}/index.html`;
  if (folder !== "index" && !/\.(?:html?|xml|md)$/.test(folder) && isValidAlias(from))
    yield { redirect: { from, to: urlOfPath(to) } };
}

export class SiteItems {
  /** The site paths that have a public page below them. Offprint lists those pages there. */
  readonly #folders: Set<string>;
  /** The old addresses of lists and feeds, and the site paths of Offprint's. */
  readonly #lists = new Map<string, string>();
  readonly #published = new Set<string>();
  /** The pages that Offprint's own lists stand in for. */
  readonly #replaced = new Set<string>();
  readonly #linkedFiles = new Set<string>();
  readonly #beforeOldest: string;

  constructor(
    readonly folder: FolderGeneratorRules,
    pages: MarkdownFile[],
    readonly addresses: SiteAddresses,
    readonly options: ImportReaderOptions,
  ) {
    const shown = pages.filter(({ isDraft, alias }) => !isDraft && alias !== undefined);
    this.#folders = new Set(["index", ...shown.flatMap(({ alias = "" }) => parentFolders(alias))]);
    const oldest = pages.flatMap(({ created }) => created ?? []).sort()[0];
    this.#beforeOldest = isoTimestamp(oldest ? Date.parse(oldest) - 1000 : undefined);
    const { site } = folder;
    for (const feed of site?.feeds ?? []) this.#lists.set(addresses.pathOf(feed), "feed.xml");
    if (site?.frontUrl) this.#lists.set(addresses.pathOf(site.frontUrl), addresses.pathOf("/"));
    for (const { terms = {}, generated } of shown) {
      const section = generated?.sectionUrl && addresses.pathOf(generated.sectionUrl);
      const below = section?.replace(/\.html$/, "") ?? "";
      if (section) this.#lists.set(section, this.#folders.has(below) ? below : ALL_PAGES);
      for (const [vocabulary, names] of generated?.termUrl ? Object.entries(terms) : []) {
        const oldPath = (name: string) => addresses.pathOf(generated?.termUrl?.(vocabulary, name) ?? "");
        this.#lists.set(oldPath(""), vocabulary);
        for (const name of names)
          if (!/[/\\]|^[.~]/.test(name)) this.#lists.set(oldPath(name), `${vocabulary}/${name}`);
      }
    }
  }

  isListPath(path: string): boolean {
    return this.#folders.has(path) || this.#lists.has(path) || path === "feed.xml";
  }

  /** A page with no date gets one that is not shown, and that lists it after the posts. */
  withGuesses(item: ImportItem, isLegacy = false): ImportItem {
    if (!("input" in item)) return item;
    const { created, modified } = item.input;
    // The date of a legacy page's file is only that of the checkout.
    const isUndated = (isLegacy && item.datesFromFile) || (created ?? modified) === undefined;
    const input = { ...item.input, created: this.#beforeOldest, modified: undefined };
    return { ...item, notesGuesses: true, ...(isUndated && { input, datesFromFile: true }) };
  }

  /** An empty node at the address of a list would hide Offprint's own list, so none is made. */
  *itemsForPage({ path, generated, ownAlias = "" }: MarkdownFile, item: ImportItem): Generator<ImportItem> {
    if (!("input" in item)) return yield item;
    const { uuid = "", alias, status, body = "", formerAliases = [] } = item.input;
    for (const { from } of item.assets ?? []) this.#linkedFiles.add(from);
    const isEmptyList =
      generated?.isList && !generated.isGuess && status === "published" && body.trim() === "";
    if (status === "published") this.#published.add(path);
    if (!isEmptyList || !alias || !this.isListPath(alias)) {
      yield generated && !generated.isGuess ? this.withGuesses(item) : item;
      if (!alias || !generated || (this.options.status ?? status) === "draft") return;
      const folders = generated.url.endsWith("/") ? [alias, ...formerAliases] : formerAliases;
      for (const from of folders) if (`${from}.html` !== alias) yield* indexRedirect(from, alias);
      return;
    }
    this.#replaced.add(path);
    // An earlier import may have put its node at `ownAlias`.
    for (const former of [...formerAliases, ownAlias])
      this.#lists.set(former, this.#lists.get(alias) ?? alias);
    yield { notice: { item: path, code: "remark", message: LIST_PAGE } };
    yield { withheld: { source: path, why: "it only lists other pages", uuids: [uuid] } };
  }

  *itemsAfterPages(files: ImportFolderFile[], links: MarkdownLinkContext): Generator<ImportItem> {
    const isPublic = this.options.status !== "draft" && this.#published.size > 0;
    for (const file of files) {
      const { path, real } = file;
      const isOtherPage = OTHER_PAGE_FORMAT.test(path) && this.folder.rulesFor(path).generators.length > 0;
      const isStaticPage =
        isHtmlFile(path) && this.folder.exclusionOf(path, true)?.isBuildFile && this.folder.fileAt(path);
      if ((isOtherPage && !this.folder.exclusionOf(path, true)) || isStaticPage)
        yield { notice: { item: path, code: "attention", message: NOT_READ } };
      else if (isPublic && file.url !== undefined && !this.#linkedFiles.has(real)) {
        const page = this.folder.fileAt(path)?.page;
        const isWanted = page === undefined ? PICTURE_OR_DOWNLOAD.test(path) : this.#published.has(page);
        if (isWanted && !links.whyNotCopied(file, false)) yield { asset: assetOf(file, links) };
      }
    }
    for (const [from, to] of isPublic ? this.#lists : []) {
      if (from !== to && isValidAlias(from)) yield { redirect: { from, to: urlOfPath(to) } };
      yield* indexRedirect(from, to);
    }
    yield* this.#profile(links);
  }

  *#profile(links: MarkdownLinkContext): Generator<ImportItem> {
    const { site, generator } = this.folder;
    if (!site || this.#published.size === 0) return;
    const { menu: given = [], language, ...rest } = site.profile();
    const assets: ImportAsset[] = [];
    const targetOf = (url: string): MenuEntry | undefined => {
      const siteUrl = siteUrlOf(url, "/", site);
      if (siteUrl === undefined) return /^(?:https?|mailto):/i.test(url) ? { url } : undefined;
      const [file, path] = [this.addresses.find(siteUrl), this.addresses.pathOf(siteUrl)];
      if (!file || file.alias !== undefined)
        return {
          path:
            file?.alias !== undefined && !this.#replaced.has(file.path)
              ? file.alias
              : (this.#lists.get(path) ?? path),
        };
      if (links.whyNotCopied(file, false)) return undefined;
      const asset = assetOf(file, links);
      assets.push(asset);
      return { url: `/${UPLOADS_FOLDER}/${percentEncodePath(asset.to)}` };
    };
    const convert = (item: MenuItem): MenuEntry[] => {
      if (typeof item === "string") return [];
      const [target, children] = [
        item.url ? targetOf(item.url) : undefined,
        item.children?.flatMap(convert) ?? [],
      ];
      const entry = { label: item.label, ...target, children: children.length > 0 ? children : undefined };
      return target || entry.children ? [withoutUndefined(entry)] : [];
    };
    const [menu, { prefix = "" }] = [given.flatMap(convert), this.options];
    const whole = { ...rest, language: languageTagOf(language), menu: menu.length > 0 ? menu : undefined };
    const profile = withoutUndefined(
      prefix ? { sectionMenus: whole.menu && [{ paths: [prefix], menu }] } : whole,
    );
    if (Object.keys(profile).length > 0)
      yield { profile, key: `${generator}:${prefix}`.toLowerCase(), assets };
  }
}
