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
import { withoutPageSuffix } from "./file-filter.ts";
import { languageIndexPages } from "./language-indexes.ts";

const INDEX = /(?:^|\/)(?:index|default)$/i;

export const isIndexPage = (source: string) => INDEX.test(withoutPageSuffix(source));

/** The lowest rank wins a contested alias: `a/index.html` before `a.html`, and `.html` before `.htm`. */
function rank(source: string): number {
  const name = posix.basename(source);
  return (/^index\./i.test(name) ? 0 : isIndexPage(source) ? 2 : 4) + (/\.html$/i.test(name) ? 0 : 1);
}

export const byAliasPriority = (a: string, b: string) => rank(a) - rank(b) || (a < b ? -1 : 1);

interface AliasHints {
  /** The path that each page had in the CMS that wrote it, such as Drupal. */
  paths?: Map<string, string>;
  /** Maps each frameset or redirect to the page that it leads to. */
  forwards?: Map<string, string>;
  aliasOwnerOf?: (alias: string) => string | undefined;
}

/** Gives every page a unique alias, and every asset a unique path. The same files always give the same result. */
export class LegacyAliases {
  readonly prefix: string;
  readonly #pages: Set<string>;
  readonly #isTaken: (alias: string) => boolean;
  readonly #aliases = new Map<string, string>();
  readonly #former = new Map<string, string[]>();
  readonly #notes = new Map<string, string>();
  /** Maps every site path in use to the page that it leads to. */
  readonly #owners = new Map<string, string>();
  readonly #assets = new Map<string, string>();
  readonly #assetKeys = new Set<string>();

  constructor(prefix: string, pages: string[], assets: string[], hints: AliasHints = {}) {
    const { paths, forwards, aliasOwnerOf } = hints;
    this.prefix = prefix;
    this.#pages = new Set(pages);
    const own = new Set(aliasOwnerOf && pages.map((page) => this.#uuidOf(page)));
    this.#isTaken = (alias) => {
      const holder = aliasOwnerOf?.(alias);
      return holder !== undefined && !own.has(holder);
    };
    const ranked = [...pages, ...(forwards?.keys() ?? [])].sort(byAliasPriority);
    const pageOf = (source: string) => forwards?.get(source) ?? source;
    // Old URLs are claimed first, so that no alias can take one away.
    for (const source of ranked) this.#claim(canonicalPath(this.oldPath(source)), pageOf(source));
    const wantedAliases = new Map(ranked.map((source) => [source, this.#wanted(source, paths?.get(source))]));
    const asked = new Set(wantedAliases.values());
    for (const [folder, source] of languageIndexPages(pages)) {
      const alias = this.#wanted(posix.join(folder, "index.html"));
      if (!asked.has(alias) && !this.#isTaken(alias) && !paths?.has(source)) wantedAliases.set(source, alias);
    }
    for (const [source, wanted] of wantedAliases) {
      const page = pageOf(source);
      // The page that a folder's index frameset shows gets the folder's alias, unless it is an index itself.
      const inherits = isIndexPage(source) && !isIndexPage(page) && !this.#aliases.has(page);
      if ((page !== source && !inherits) || this.#aliases.has(page)) this.#claim(wanted, page);
      else this.#assign(page, wanted);
    }
    for (const [path, page] of this.#owners)
      if (path !== this.#aliases.get(page)) appendToGroup(this.#former, page, path);
    for (const source of assets) this.assetPath(source);
  }

  /** The decoded site path at which a file of the folder was served. */
  oldPath(source: string): string {
    return posix.join(this.prefix, source).normalize("NFC");
  }

  #wanted(source: string, stated?: string): string {
    const own =
      stated && !/^\/?node\/\d+$/.test(stated) ? stated : withoutPageSuffix(source).replace(INDEX, "");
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
    const choices = [wanted, canonicalPath(this.oldPath(page))].map(free);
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
    const path = this.oldPath(source).replace(/\p{Cc}|[. ](?=\/|$)/gu, "_");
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
