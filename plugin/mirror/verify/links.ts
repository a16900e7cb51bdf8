import type { Problem } from "../../core/index.ts";
import {
  filePathForNode,
  isReservedAlias,
  isUploadPath,
  resolveFileLink,
  resolveSiteLink,
} from "../../format/index.ts";
import { decodeHtml, deepCopy, linksIn } from "../../html/index.ts";
import { peekDeclaredIdentity } from "../scan/peek-identity.ts";
import type { Finding } from "./finding.ts";

type LinkingPages = Map<string, { first: string; last: string; count: number }>;

function bodyOf(text: string): string {
  return text.slice(Math.max(text.indexOf("<body"), 0));
}

function describeUsers({ first, count }: { first: string; count: number }): string {
  return count === 1 ? `${first} links` : `${first} and ${count - 1} more link`;
}

/** Collects the links that lead to nothing in the archive. */
export class LinkCheck {
  readonly #exists: (file: string) => boolean;
  /** Links between files. */
  readonly #files: LinkingPages = new Map();
  /** Links that Offprint left as site paths, because it had no file to point them at. */
  readonly #sitePaths: LinkingPages = new Map();
  readonly #vocabularies = new Set(["tags"]);

  constructor(exists: (file: string) => boolean) {
    this.#exists = exists;
  }

  add(file: string, bytes: Buffer): void {
    // Addresses are nearly always ASCII, and then the text need not be decoded, which takes longer than the rest.
    let text = bytes.toString("latin1");
    let urls = linksIn(bodyOf(text));
    if (bytes[0] !== 0x3c || bytes[1] === 0 || urls.some((url) => /[^ -~]/.test(url))) {
      text = decodeHtml(bytes).text;
      urls = linksIn(bodyOf(text));
    }
    const head = text.includes(" data-vocabulary=") ? bytes.toString("utf8", 0, text.indexOf("<body")) : "";
    for (const [, name = ""] of head.matchAll(/ data-vocabulary="([^"]+)"/g))
      if (!this.#vocabularies.has(name)) this.#vocabularies.add(deepCopy(name));
    for (const url of urls) {
      const target = resolveFileLink(url, file)?.path;
      if (target === undefined) {
        // People write any text in `cite`, and no browser follows it.
        const path = resolveSiteLink(url, file)?.path;
        if (path !== undefined && !text.includes(` cite="${url}"`)) this.#addSiteLink(path, file);
      } else if (!this.#exists(target) && !this.#workedBeforeMove(url, bytes))
        note(this.#files, target, file);
    }
  }

  /** `isThere` looks again, since a file may have been written meanwhile. */
  missingFiles(isThere: (file: string) => boolean): Finding[] {
    return [...this.#files]
      .filter(([item]) => !isThere(item))
      .map(([item, users]) => ({
        item,
        code: isUploadPath(item) ? "missing-upload" : "missing-page",
        message: `it is not in the archive, and ${describeUsers(users)} to it. Put it back from a backup, or remove the link.`,
      }));
  }

  /** Links to uploads that someone has deleted on purpose. Like dead links, they are no damage to the archive. */
  deletedUploads(isDeleted: (file: string) => boolean): Problem[] {
    return [...this.#files]
      .filter(([item]) => isDeleted(item))
      .map(([item, users]) => ({
        item,
        code: "deleted-upload",
        message: `it was deleted, and ${describeUsers(users)} to it. Restore it from the trash of the Media page, or remove the link.`,
      }));
  }

  /** These are no damage to the archive: the page was deleted, or never existed. `served` finds those that work. */
  async deadLinks(served: (paths: string[]) => Promise<string[]>): Promise<Problem[]> {
    const isList = (path: string): boolean => this.#vocabularies.has(path.replace(/\/.*/s, ""));
    const paths = [...this.#sitePaths.keys()].filter((path) => !isList(path));
    const dead = new Set(paths);
    for (const path of await served(paths)) dead.delete(path);
    return [...this.#sitePaths]
      .filter(([path]) => dead.has(path))
      .map(([path, users]) => ({
        item: `/${path}`,
        code: "dead-link",
        message: `the archive has no such page, and ${describeUsers(users)} to it.`,
      }));
  }

  #addSiteLink(path: string, file: string): void {
    if (path === "index" || (isReservedAlias(path) && !path.startsWith("node/"))) return;
    if (this.#exists(path) || this.#exists(filePathForNode({ id: 0, alias: path }))) return;
    note(isUploadPath(path) ? this.#files : this.#sitePaths, path, file);
  }

  /** A file that was moved by hand keeps its links until it is next written, and Offprint still reads them right. */
  #workedBeforeMove(url: string, bytes: Buffer): boolean {
    const { id = 0, alias = null } = peekDeclaredIdentity(bytes);
    const target = resolveFileLink(url, filePathForNode({ id, alias }));
    return target !== undefined && this.#exists(target.path);
  }
}

function note(links: LinkingPages, target: string, file: string): void {
  const users = links.get(target);
  // A substring would keep the whole page's text in memory.
  if (!users) links.set(deepCopy(target), { first: file, last: file, count: 1 });
  else if (users.last !== file) Object.assign(users, { last: file, count: users.count + 1 });
}
