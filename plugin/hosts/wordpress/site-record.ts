/** What the archive keeps of a WordPress beside its posts, so that a restore needs nothing else. */
import { randomUUID } from "node:crypto";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { hashOf, isObject } from "../../core/index.ts";
import { ConfinedFolder, recordWrittenFile } from "../../mirror/index.ts";
import type { SiteSettings } from "./site.ts";

const FOLDER = ".offprint/wordpress";

/** WordPress no longer lists an entry. `wiped`: all went at once, as when a site is installed anew. */
export type Removal = "deleted" | "wiped";

export interface TermEntry {
  id: number;
  taxonomy: string;
  /** As WordPress gives it, with entities. */
  name: string;
  slug: string;
  parent?: number;
  description?: string;
  removed?: Removal;
}

export interface MediaEntry {
  /** 0 while it is being uploaded. Its date and slug identify it until then. */
  id: number;
  /** Of the original. */
  url: string;
  /** Where the original is, below `files/`. */
  path: string;
  slug: string;
  date: string;
  /** The URL of the uploads folder that it is in. */
  base?: string;
  /** The URL of a size that suits a page, if the original is larger. */
  large?: string;
  /** Its attachment page. */
  link?: string;
  size?: number;
  title?: string;
  alt?: string;
  caption?: string;
  description?: string;
  parent?: number;
  isPrivate?: true;
  /** The hash of the bytes, if they were uploaded from here. */
  sent?: string;
  removed?: Removal;
}

const hasTexts = (entry: unknown, names: string[]) =>
  isObject(entry) && typeof entry.id === "number" && names.every((name) => typeof entry[name] === "string");

/** One JSON file for each site, with an entry on each line, which suits git. */
export class SiteRecord {
  home = "";
  settings: SiteSettings = {};
  terms: TermEntry[] = [];
  media: MediaEntry[] = [];
  /** A restore into this site has not finished. `timezone` is the one that the site is to end with. */
  restoring?: { wasEmpty?: boolean; timezone?: string };
  /** The file is there, but is not JSON. The next pull writes it anew. */
  isDamaged = false;
  readonly file: string;
  readonly #archive: string;
  #saved = "";

  /** `site` is from `remoteSiteId`. */
  constructor(archive: string, site: string) {
    this.#archive = archive;
    this.file = `${FOLDER}/${site.replace(/[^\w.-]+/g, "-").slice(0, 80)}-${hashOf(site).slice(0, 6)}.json`;
    const folder = new ConfinedFolder(archive);
    if (!folder.stat(this.file)?.isFile()) return;
    this.#saved = readFileSync(folder.resolve(this.file), "utf8");
    try {
      const { home, settings, restoring, terms, media } = JSON.parse(this.#saved.trimStart());
      this.home = URL.canParse(home) ? home : "";
      this.restoring = isObject(restoring) ? restoring : undefined;
      this.settings = isObject(settings) ? settings : {};
      this.terms = terms.filter((term: unknown) => hasTexts(term, ["taxonomy", "name", "slug"]));
      this.media = media.filter((entry: unknown) => hasTexts(entry, ["url", "path", "slug", "date"]));
    } catch {
      this.isDamaged = true;
    }
  }

  /** No node holds the ids from before a wipe any more. */
  finishRestore(): void {
    this.restoring = undefined;
    this.terms = this.terms.filter(({ removed }) => removed !== "wiped");
    this.media = this.media.filter(({ removed }) => removed !== "wiped");
  }

  /** Writes only if something has changed. */
  save(): void {
    const lines = (entries: object[]) =>
      `[${entries.map((entry) => `\n${JSON.stringify(entry)}`).join(",")}\n]`;
    const head = JSON.stringify({
      home: this.home,
      settings: this.settings,
      restoring: this.restoring,
    }).slice(0, -1);
    const text = `${head},\n"terms":${lines(this.terms)},\n"media":${lines(this.media)}}\n`;
    if (text === this.#saved.replaceAll("\r\n", "\n")) return;
    const folder = new ConfinedFolder(this.#archive);
    const temporary = folder.resolve(`${FOLDER}/.${randomUUID()}.tmp`, { create: true });
    writeFileSync(temporary, text, { flush: true });
    renameSync(temporary, folder.resolve(this.file));
    recordWrittenFile(this.#archive, this.file, text);
    this.#saved = text;
  }
}
