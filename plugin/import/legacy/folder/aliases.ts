import { posix } from "node:path";
import { hashOf, type Problem } from "../../../core/index.ts";
import {
  canonicalPath,
  caseFoldedPath,
  isReservedAlias,
  isUploadPath,
  portableFileName,
  UPLOADS_FOLDER,
} from "../../../format/index.ts";
import { isValidAlias, legacyUuid } from "../../aliases.ts";
import { appendToGroup } from "../../maps.ts";
import type { LegacyPage } from "../types.ts";
import { isLegacyPageName, withoutPageSuffix } from "./file-filter.ts";
import { languageIndexPages } from "./language-indexes.ts";
import {
  addressOfSavedUrl,
  aliasOfSavedUrl,
  fileNameWithoutQuery,
  type SiteMirror,
  urlInFileName,
} from "./mirror-names.ts";

const INDEX = /(?:^|\/)(?:index|default)$/i;
const HOME_PAGE = /^(?:home(?:page)?|main|start|welcome|willkommen|accueil|inicio)\.s?html?$/i;

export const isIndexPage = (source: string) => INDEX.test(withoutPageSuffix(source));

/** The lowest rank wins a contested alias: `a/index.html` before `a.html`, and `.html` before `.htm`. */
function rank(source: string): number {
  const name = posix.basename(source);
  if (urlInFileName(name)) return 6;
  return (/^index\./i.test(name) ? 0 : isIndexPage(source) ? 2 : 4) + (/\.html$/i.test(name) ? 0 : 1);
}

export const byAliasPriority = (a: string, b: string) => rank(a) - rank(b) || (a < b ? -1 : 1);

interface AliasHints {
  /** The path that each page had in the CMS that wrote it, such as Drupal. */
  paths?: Map<string, string>;
  /** Maps each frameset or redirect to the page that it leads to. */
  forwards?: Map<string, string>;
  aliasOwnerOf?: (alias: string) => string | undefined;
  mirror?: SiteMirror;
  /** Those of `forwards` that are copies of their page. */
  duplicates?: Map<string, string>;
  /** The kind of each asset that has a page's name. */
  nonPages?: Map<string, string>;
}

/** Gives every page a unique alias, and every asset a unique path. The same files always give the same result. */
export class LegacyAliases {
  readonly prefix: string;
  readonly #pages: Set<string>;
  readonly #root: string;
  readonly #nonPages: AliasHints["nonPages"];
  readonly #isTaken: (alias: string) => boolean;
  readonly #aliases = new Map<string, string>();
  readonly #former = new Map<string, string[]>();
  readonly #notes = new Map<string, string>();
  /** Maps every site path in use to the page that it leads to. */
  readonly #owners = new Map<string, string>();
  readonly #assets = new Map<string, string>();
  readonly #assetKeys = new Set<string>();

  constructor(prefix: string, pages: string[], assets: string[], hints: AliasHints = {}) {
    const { paths, forwards, aliasOwnerOf, mirror, duplicates, nonPages } = hints;
    this.prefix = prefix;
    this.#root = mirror?.root ?? "";
    this.#nonPages = nonPages;
    this.#pages = new Set(pages);
    const own = new Set(
      aliasOwnerOf && [...pages, ...(duplicates?.keys() ?? [])].map((page) => this.#uuidOf(page)),
    );
    this.#isTaken = (alias) => {
      const holder = aliasOwnerOf?.(alias);
      return holder !== undefined && !own.has(holder);
    };
    const ranked = [...pages, ...(forwards?.keys() ?? [])].sort(byAliasPriority);
    const pageOf = (source: string) => forwards?.get(source) ?? source;
    // Old URLs are claimed first, so that no alias can take one away.
    for (const source of ranked) this.#claim(canonicalPath(this.oldPath(source)), pageOf(source));
    const savedUrlOf = (source: string) => {
      const url = mirror?.urls.get(source);
      return url && { ...url, path: this.#belowRoot(url.path) };
    };
    for (const source of ranked) {
      const url = savedUrlOf(source);
      const address = url && addressOfSavedUrl({ ...url, path: posix.join(prefix, url.path) });
      if (address) this.#claim(address, pageOf(source));
      // A plain file server answers `/about` only if that is a folder with an index.
      if (!url && !isLegacyPageName(source))
        this.#claim(canonicalPath(`${this.oldPath(source)}/index.html`), pageOf(source));
      // An earlier import may have made a node of a duplicate. Visitors now know its address.
      const earlier =
        duplicates?.has(source) && canonicalPath(`${prefix}/${withoutPageSuffix(source).replace(INDEX, "")}`);
      if (earlier && aliasOwnerOf?.(earlier) === this.#uuidOf(source)) this.#claim(earlier, pageOf(source));
    }
    const wantedAliases = new Map<string, string>();
    for (const source of ranked) {
      const url = savedUrlOf(source);
      if (url?.query && forwards?.has(source)) continue;
      wantedAliases.set(
        source,
        this.#wanted(source, paths?.get(source) ?? (url && aliasOfSavedUrl(url).replace(/^index$/, "/"))),
      );
    }
    const asked = new Set(wantedAliases.values());
    for (const [folder, source] of languageIndexPages(pages)) {
      const alias = this.#wanted(posix.join(folder, "index.html"));
      if (!asked.has(alias) && !this.#isTaken(alias) && !paths?.has(source)) wantedAliases.set(source, alias);
    }
    // Without an index, the site opens on the page that is named like a home page.
    const front = this.#wanted("index.html");
    const home =
      pages.length > 1 && pages.find((page) => HOME_PAGE.test(this.#belowRoot(page)) && !paths?.has(page));
    if (home && ![...wantedAliases.values()].includes(front) && !this.#isTaken(front)) {
      this.#claim(this.#wanted(home), home);
      wantedAliases.set(home, front);
    }
    // So it does on a subfolder's index, if the site's own index only leads there.
    const root = ranked.find((source) => wantedAliases.get(source) === front);
    const shown = root === undefined ? undefined : forwards?.get(root);
    const folderAlias = shown && isIndexPage(shown) && wantedAliases.get(shown);
    if (shown && folderAlias && !this.#isTaken(front)) {
      this.#claim(folderAlias, shown);
      wantedAliases.set(shown, front);
    }
    for (const [source, wanted] of wantedAliases) {
      const page = pageOf(source);
      // The page that a folder's index frameset shows gets the folder's alias, unless it is an index itself.
      const inherits =
        isIndexPage(source) && !duplicates?.has(source) && !isIndexPage(page) && !this.#aliases.has(page);
      if ((page !== source && !inherits) || this.#aliases.has(page)) this.#claim(wanted, page);
      else this.#assign(page, wanted);
    }
    for (const [path, page] of this.#owners)
      if (path !== this.#aliases.get(page)) appendToGroup(this.#former, page, path);
    for (const source of assets) this.assetPath(source);
  }

  /** The decoded site path at which a file of the folder was served. */
  oldPath(source: string): string {
    return posix.join(this.prefix, this.#belowRoot(source)).normalize("NFC");
  }

  #belowRoot(source: string): string {
    return source.startsWith(this.#root) ? source.slice(this.#root.length) : source;
  }

  #wanted(source: string, stated?: string): string {
    const own =
      stated && !/^\/?node\/\d+$/.test(stated)
        ? stated
        : withoutPageSuffix(this.#belowRoot(source)).replace(INDEX, "");
    return canonicalPath(`${this.prefix}/${own}`) || "index";
  }

  #claim(path: string, page: string): boolean {
    if (!isValidAlias(path) || this.#isTaken(path) || (this.#owners.get(path) ?? page) !== page) return false;
    this.#owners.set(path, page);
    return true;
  }

  #assign(page: string, wanted: string): void {
    const reserved = isReservedAlias(wanted) || isUploadPath(wanted);
    const owner = this.#isTaken(wanted) ? "another node" : this.#owners.get(wanted);
    const free = (path: string) => (reserved ? path.replace(/^[^/]+/, "$&-pages") : path);
    const last = posix.join(free(this.prefix.slice(0, 400)), `page-${hashOf(page).slice(0, 12)}`);
    const second = urlInFileName(page)
      ? `${wanted}-${hashOf(page).slice(0, 4)}`
      : canonicalPath(this.oldPath(page));
    const choices = [wanted, second].map(free);
    const alias = choices.find((choice) => this.#claim(choice, page)) ?? last;
    this.#owners.set(alias, page);
    this.#aliases.set(page, alias);
    if (alias === wanted) return;
    const otherReason = owner ? `${owner} has that one` : "that cannot be an alias";
    const why = reserved ? "the server uses that path itself" : otherReason;
    this.#notes.set(page, `its alias is "${alias}", not "${wanted.slice(0, 80)}", since ${why}.`);
  }

  /** A page that is not in the list, such as one that a single imported file links to, gets its natural alias. */
  aliasOf(source: string): string {
    return this.#aliases.get(source) ?? this.#wanted(source);
  }

  #uuidOf(source: string): string {
    const normal = source.normalize("NFC");
    // If two names differ only in Unicode normalisation, each needs its own uuid.
    return legacyUuid(this.prefix, this.#pages.has(normal) ? source : normal);
  }

  identityOf(source: string): Pick<LegacyPage["node"], "uuid" | "alias" | "formerAliases"> {
    return {
      uuid: this.#uuidOf(source),
      alias: this.aliasOf(source),
      formerAliases: [...(this.#former.get(source) ?? [])].sort(),
    };
  }

  notesOn(source: string): Problem[] {
    const message = this.#notes.get(source);
    return message ? [{ item: source, code: "alias", message }] : [];
  }

  pathUnderFiles(source: string): string {
    const name = fileNameWithoutQuery(this.oldPath(source));
    // The suffix decides how a browser shows the copy.
    const suffix = { feed: ".xml", data: ".json" }[this.#nonPages?.get(source) ?? ""];
    const typed = this.#nonPages?.has(source) ? name.replace(/\.(?:shtml?|stm)$/i, ".html") : name;
    const path = (suffix ? name.replace(/(?:\.\w+)?$/, suffix) : typed).replace(/\p{Cc}|[. ](?=\/|$)/gu, "_");
    return [UPLOADS_FOLDER, ...path.split("/").map((name) => portableFileName(name))].join("/");
  }

  /** The path of an asset under `files/`. It is unique even on file systems that ignore letter case. */
  assetPath(source: string): string {
    const known = this.#assets.get(source);
    if (known) return known;
    let path = this.pathUnderFiles(source);
    if (this.#assetKeys.has(caseFoldedPath(path)))
      path = path.replace(/(?:\.[^./]*)?$/, `~${hashOf(source).slice(0, 8)}$&`);
    this.#assetKeys.add(caseFoldedPath(path));
    this.#assets.set(source, path);
    return path;
  }

  assetSources(): string[] {
    return [...this.#assets.keys()];
  }
}
