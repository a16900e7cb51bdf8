import { posix } from "node:path";
import { hashOf, type Problem } from "../../../core/index.ts";
import {
  canonicalPath,
  fileKey,
  isReservedAlias,
  isUpload,
  portableName,
  UPLOADS,
} from "../../../format/index.ts";
import { isValidAlias, legacyUuid } from "../../aliases.ts";
import { appendTo } from "../../maps.ts";
import type { LegacyPage } from "../types.ts";
import { withoutPageSuffix } from "./file-filter.ts";
import { languageIndexPages } from "./language-indexes.ts";

const INDEX = /(?:^|\/)(?:index|default)$/i;

export const isIndexPage = (source: string) => INDEX.test(withoutPageSuffix(source));

/** Who gets a contested alias: a folder's index before a page of the folder's name, `.html` before `.htm`. */
function rank(source: string): number {
  const name = posix.basename(source);
  return (/^index\./i.test(name) ? 0 : isIndexPage(source) ? 2 : 4) + (/\.html$/i.test(name) ? 0 : 1);
}

export const byAliasPriority = (a: string, b: string) => rank(a) - rank(b) || (a < b ? -1 : 1);

/** What the pages say of their own addresses, and who else has one. */
export interface AliasHints {
  /** The path that a page had in the CMS that wrote it. */
  paths?: Map<string, string>;
  /** Framesets and redirects, each with the page that it leads to. */
  forwards?: Map<string, string>;
  holderOf?: (alias: string) => string | undefined;
}

/** Gives every page one alias of its own, and every asset one path. Pure, and the same for the same files. */
export class LegacyAliases {
  readonly prefix: string;
  readonly #pages: Set<string>;
  readonly #isTaken: (alias: string) => boolean;
  readonly #aliases = new Map<string, string>();
  readonly #former = new Map<string, string[]>();
  readonly #notes = new Map<string, string>();
  /** Every site path in use, with the page that it leads to. */
  readonly #owners = new Map<string, string>();
  readonly #assets = new Map<string, string>();
  readonly #assetKeys = new Set<string>();

  constructor(prefix: string, pages: string[], assets: string[], hints: AliasHints = {}) {
    const { paths, forwards, holderOf } = hints;
    this.prefix = prefix;
    this.#pages = new Set(pages);
    const own = new Set(holderOf && pages.map((page) => this.#uuidOf(page)));
    this.#isTaken = (alias) => {
      const holder = holderOf?.(alias);
      return holder !== undefined && !own.has(holder);
    };
    const ranked = [...pages, ...(forwards?.keys() ?? [])].sort(byAliasPriority);
    const pageOf = (source: string) => forwards?.get(source) ?? source;
    // Old URLs come first, so that no alias can take one away.
    for (const source of ranked) this.#claim(canonicalPath(this.oldPath(source)), pageOf(source));
    const wantedAliases = new Map(ranked.map((source) => [source, this.#wanted(source, paths?.get(source))]));
    const asked = new Set(wantedAliases.values());
    for (const [folder, source] of languageIndexPages(pages)) {
      const alias = this.#wanted(posix.join(folder, "index.html"));
      if (!asked.has(alias) && !this.#isTaken(alias) && !paths?.has(source)) wantedAliases.set(source, alias);
    }
    for (const [source, wanted] of wantedAliases) {
      const page = pageOf(source);
      // The content of a folder's frameset stands for that folder, unless it stands for another.
      const inherits = isIndexPage(source) && !isIndexPage(page) && !this.#aliases.has(page);
      if ((page !== source && !inherits) || this.#aliases.has(page)) this.#claim(wanted, page);
      else this.#assign(page, wanted);
    }
    for (const [path, page] of this.#owners)
      if (path !== this.#aliases.get(page)) appendTo(this.#former, page, path);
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
    const reserved = isReservedAlias(wanted) || isUpload(wanted);
    const owner = this.#isTaken(wanted) ? "another node" : this.#owners.get(wanted);
    const free = (path: string) => (reserved ? path.replace(/^[^/]+/, "$&-pages") : path);
    const last = posix.join(free(this.prefix.slice(0, 400)), `page-${hashOf(page).slice(0, 12)}`);
    const choices = [wanted, canonicalPath(this.oldPath(page))].map(free);
    const alias = choices.find((choice) => this.#claim(choice, page)) ?? last;
    this.#owners.set(alias, page);
    this.#aliases.set(page, alias);
    if (alias === wanted) return;
    const why = reserved
      ? "the server uses that path itself"
      : owner
        ? `${owner} has that one`
        : "that cannot be an alias";
    this.#notes.set(page, `its alias is "${alias}", not "${wanted.slice(0, 80)}", since ${why}.`);
  }

  /** A page outside the list, such as the neighbour of a single file, gets the alias that it would have. */
  aliasOf(source: string): string {
    return this.#aliases.get(source) ?? this.#wanted(source);
  }

  #uuidOf(source: string): string {
    const normal = source.normalize("NFC");
    // A twin whose name differs only in Unicode form needs a uuid of its own.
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
    const names = this.oldPath(source)
      .replace(/\p{Cc}/gu, "_")
      .split("/");
    return [UPLOADS, ...names.map((name) => portableName(name.replace(/[. ]$/, "_")))].join("/");
  }

  /** The path of an asset under `files/`, distinct on every file system. */
  assetPath(source: string): string {
    const known = this.#assets.get(source);
    if (known) return known;
    let path = this.pathUnderFiles(source);
    if (this.#assetKeys.has(fileKey(path)))
      path = path.replace(/(?:\.[^./]*)?$/, `~${hashOf(source).slice(0, 8)}$&`);
    this.#assetKeys.add(fileKey(path));
    this.#assets.set(source, path);
    return path;
  }

  /** Every asset that has been given a path. */
  assets(): [source: string, path: string][] {
    return [...this.#assets];
  }
}
