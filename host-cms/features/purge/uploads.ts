/** The uploads that only the purged nodes used, and the records that name them. */
import { existsSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { caseFoldedPath, originalOfConflictCopy, UPLOADS_FOLDER } from "../../../plugin/format/index.ts";
import { ConfinedFolder, TRASH_FOLDER } from "../../../plugin/mirror/index.ts";
import { isLinkToOwnSite, uploadLinksInText } from "../../content/index.ts";
import { ownLinkHosts, uploadsUsedBy, usersOfUploads } from "../../database/index.ts";
import { writeFileAtomically } from "../../settings/index.ts";
import { createTheme } from "../../theme/index.ts";
import { ownHostNames } from "../mirror/index.ts";
import type { Site } from "../site.ts";

export interface UploadTraces {
  /** Below `files/`, as `caseFoldedPath` spells them. Some may have no file. */
  names: Set<string>;
  /** Their files, with other sizes and backups of them, as paths in the archive. */
  files: string[];
  /** Their earlier versions among the kept copies and in the trash. */
  kept: string[];
  /** Uploads of the nodes that stay, because something else uses them. */
  shared: string[];
}

/** Collects which uploads are in use: first from the texts given to `addText`, and then from the database. */
export class UploadUse {
  readonly #site: Site;
  readonly #byTargets = new Set<string>();
  readonly #byOthers = new Set<string>();

  constructor(site: Site) {
    this.#site = site;
  }

  readonly addText = (text: string, isTargets: boolean): void => {
    if (!text.includes(`${UPLOADS_FOLDER}/`)) return;
    for (const link of uploadLinksInText(text)) {
      if (!isTargets) this.#byOthers.add(link.path);
      else if (isLinkToOwnSite(link, ownHostNames(this.#site))) this.#byTargets.add(link.path);
    }
  };

  async tracesOf(ids: number[]): Promise<UploadTraces> {
    const { db, dir, config, settings, archiveDir } = this.#site;
    const theme = [createTheme(dir, config.theme).css(), ...Object.values(config.theme ?? {}).map(String)];
    for (const text of [...theme, JSON.stringify(settings.current)]) this.addText(text, false);
    const hosts = ownLinkHosts(ownHostNames(this.#site));
    const used = new Set([...this.#byTargets, ...(await uploadsUsedBy(db, ids, hosts))]);
    const archive = new ConfinedFolder(archiveDir());
    const listing = new FolderListing(archive);
    const folded = (file: string) => caseFoldedPath(file.slice(UPLOADS_FOLDER.length + 1));
    const versions = new Map([...used].map((name) => [name, listing.versionsOf(name).map(folded)]));
    const idSet = new Set(ids);
    for (const { path, node_id } of await usersOfUploads(db, [...used, ...[...versions.values()].flat()]))
      if (!idSet.has(node_id)) this.#byOthers.add(path);

    const isFree = (name: string) => !this.#byOthers.has(name);
    const names = new Set(
      [...versions]
        .flatMap(([name, all]) => (!isFree(name) ? [] : all.every(isFree) ? [name, ...all] : name))
        .sort(),
    );
    const filesOf = (name: string) => listing.find(`${UPLOADS_FOLDER}/${name}`);
    const keptOf = (name: string) =>
      ["kept", "trash"]
        .flatMap((side) => listing.find(`.offprint/${side}/${UPLOADS_FOLDER}/${name}`))
        .flatMap((folder) => listing.pathsIn(folder));
    const isFile = (path: string) => archive.stat(path)?.isFile();
    return {
      names,
      files: [...names].flatMap(filesOf).filter(isFile),
      kept: [...names].flatMap(keptOf).filter(isFile),
      shared: [...used]
        .filter((name) => !isFree(name))
        .sort()
        .flatMap(filesOf)
        .filter(isFile),
    };
  }
}

/** The same for a picture, WordPress's other sizes of it, its conflict copies and editors' backups. */
function originalOf(path: string): string {
  const copied = (originalOfConflictCopy(path) ?? path).replace(/(?:~|\.(?:orig|bak|old))$/i, "");
  return caseFoldedPath(copied).replace(/(?:-scaled)?(?:-\d+x\d+)?(?=\.(?:jpe?g|png|gif|webp|avif)$)/, "");
}

/** Finds files by case-folded paths, which is how links are indexed. Each folder is read once. */
class FolderListing {
  readonly #indexes = new Map<string, Map<string, string[]>>();

  constructor(readonly archive: ConfinedFolder) {}

  pathsIn(folder: string): string[] {
    return this.archive.names(folder).map((name) => `${folder}/${name}`);
  }

  find(foldedPath: string): string[] {
    return foldedPath.includes("/") ? this.#lookUp(foldedPath, caseFoldedPath) : [foldedPath];
  }

  /** The files beside an upload that hold the same picture or document, also those in the trash. */
  versionsOf(name: string): string[] {
    const path = `${UPLOADS_FOLDER}/${name}`;
    const trashed = this.#lookUp(`${TRASH_FOLDER}/${path}`, originalOf);
    return [...this.#lookUp(path, originalOf), ...trashed.map((each) => each.slice(TRASH_FOLDER.length + 1))];
  }

  #lookUp(foldedPath: string, keyOf: (path: string) => string): string[] {
    return this.find(posix.dirname(foldedPath)).flatMap((folder) => {
      const cacheKey = `${keyOf === originalOf} ${folder}`;
      let index = this.#indexes.get(cacheKey);
      if (!index) {
        index = new Map();
        for (const path of this.pathsIn(folder))
          index.set(keyOf(path), [...(index.get(keyOf(path)) ?? []), path]);
        this.#indexes.set(cacheKey, index);
      }
      return index.get(keyOf(foldedPath)) ?? [];
    });
  }
}

/** Rewrites a file of lines without those that `isGone` accepts. Gives the new text, if it has changed. */
export function removeLines(file: string, isGone: (line: string) => boolean): string | undefined {
  if (!existsSync(file)) return undefined;
  const lines = readFileSync(file, "utf8").split("\n");
  const staying = lines.filter((line) => !isGone(line));
  if (staying.length === lines.length) return undefined;
  const text = staying.join("\n");
  writeFileAtomically(file, text, { flush: true });
  return text;
}
