import type { Terms } from "../../../plugin/core/index.ts";
import { sitePathOfNode } from "../../../plugin/format/index.ts";
import type { NodeIndexRow, TermCount } from "../../database/index.ts";
import { ENTRIES_PER_SITEMAP, MAX_FEED_ENTRIES, termPath, vocabularyPath } from "../../theme/index.ts";
import { byAlias, byId, compareText, type IndexedNode, newestFirst, PagedList } from "./paged-list.ts";

const NONE: readonly string[] = [];

const pagePath = (list: string, page: number): string => (page > 1 ? `${list}/page/${page}` : list);

/** `about/index.htm` was also `about/`, for which a file server looks for `about/index.html`. */
function withFolderIndexes(aliases: string[]): string[] {
  const indexes = aliases.map((alias) =>
    alias.replace(/(?<=\/)(?:index|default)\.(?:[sx]?html?|php|aspx?)$/i, "index.html"),
  );
  return [...new Set([...aliases, ...indexes])];
}

/** An in-memory index of the published nodes, without their text, and of the lists that they are in. */
export class PublishedIndex {
  readonly nodes = new Map<number, IndexedNode>();
  readonly newest: PagedList;
  readonly sitemap = new PagedList(byId, ENTRIES_PER_SITEMAP, (part) => [
    "sitemap.xml",
    `sitemap-${part}.xml`,
  ]);
  /** By vocabulary, then by name. */
  readonly terms = new Map<string, Map<string, PagedList>>();
  readonly folders = new Map<string, PagedList>();
  readonly #byAlias = new Map<string, IndexedNode>();
  readonly #byFormerAlias = new Map<string, IndexedNode[]>();
  readonly #changedLists = new Set<PagedList>();
  #changedPaths = new Set<string>();

  constructor(readonly pageSize: number) {
    this.newest = new PagedList(newestFirst, pageSize, (page) => [
      `page/${page}`,
      ...(page === 1 ? ["index"] : []),
      ...((page - 1) * pageSize < MAX_FEED_ENTRIES ? ["feed.xml"] : []),
    ]);
  }

  /** By alias or `node/<id>`. */
  nodeAt(path: string): IndexedNode | undefined {
    const id = path.startsWith("node/") && /^node\/([1-9]\d*)$/.exec(path)?.[1];
    return id ? this.nodes.get(Number(id)) : this.#byAlias.get(path);
  }

  /** In ascending order, as of the last `applyChanges`. */
  *ids(): Generator<number> {
    for (const { id } of this.sitemap.items) yield id;
  }

  /** The node that once had this alias. Of several, the newest. */
  movedFrom(path: string): IndexedNode | undefined {
    return this.#byFormerAlias.get(path)?.at(-1);
  }

  /** The former aliases that have a `?` in them, and that no node has as its alias now. */
  formerAliasesWithQuery(): string[] {
    return [...this.#byFormerAlias.keys()].filter((path) => path.includes("?") && !this.#byAlias.has(path));
  }

  termsOf(vocabulary: string): TermCount[] {
    return [...(this.terms.get(vocabulary) ?? [])]
      .flatMap(([name, { items }]) => (items.length > 0 ? { vocabulary, name, count: items.length } : []))
      .sort((one, other) => compareText(one.name, other.name));
  }

  put({ id, alias, created, modified, changed, terms, former_aliases }: NodeIndexRow): void {
    this.remove(id);
    const found = [this.newest, this.sitemap];
    for (const [vocabulary, names] of Object.entries<Terms[string]>(JSON.parse(terms)))
      for (const name of names) found.push(this.#termList(vocabulary, name));
    for (let slash = alias?.indexOf("/") ?? -1; alias && slash > 0; slash = alias.indexOf("/", slash + 1))
      found.push(this.#folderList(alias.slice(0, slash)));
    const formerAliases = former_aliases === "[]" ? NONE : withFolderIndexes(JSON.parse(former_aliases));
    // Copied, since an array that has grown keeps spare capacity.
    const lists = [...found];
    const item = { id, alias, created, modified, changed, formerAliases, lists, teaser: undefined };
    this.nodes.set(id, item);
    if (alias !== null) this.#byAlias.set(alias, item);
    for (const path of formerAliases)
      this.#byFormerAlias.set(path, [...(this.#byFormerAlias.get(path) ?? []), item].sort(byId));
    for (const list of lists) list.add(item);
    this.#markChanged(item);
  }

  remove(id: number): void {
    const item = this.nodes.get(id);
    if (!item) return;
    this.nodes.delete(id);
    // In one batch of changes, the node that takes an alias may come before the one that gave it up.
    if (item.alias !== null && this.#byAlias.get(item.alias) === item) this.#byAlias.delete(item.alias);
    for (const path of item.formerAliases) {
      const others = this.#byFormerAlias.get(path)?.filter((other) => other !== item) ?? [];
      if (others.length > 0) this.#byFormerAlias.set(path, others);
      else this.#byFormerAlias.delete(path);
    }
    for (const list of item.lists) list.remove(item);
    this.#markChanged(item);
  }

  /** Sorts the lists. Returns each site path whose page may have been added, removed or changed since the last call. */
  applyChanges(): Set<string> {
    const paths = this.#changedPaths;
    for (const list of this.#changedLists) for (const path of list.applyChanges()) paths.add(path);
    this.#changedLists.clear();
    this.#changedPaths = new Set();
    return paths;
  }

  #markChanged(item: IndexedNode): void {
    for (const list of item.lists) this.#changedLists.add(list);
    for (const path of item.formerAliases) this.#changedPaths.add(path);
    const path = sitePathOfNode(item);
    this.#changedPaths.add(path);
    // A node at a folder's path replaces that folder's list, so the list's later pages appear or disappear.
    const list = this.folders.get(path);
    for (let page = 2; list && page <= list.pageCount; page++) this.#changedPaths.add(`${path}/page/${page}`);
  }

  #folderList(folder: string): PagedList {
    let list = this.folders.get(folder);
    if (list) return list;
    list = new PagedList(byAlias, this.pageSize, (page) => [pagePath(folder, page)]);
    this.folders.set(folder, list);
    return list;
  }

  #termList(vocabulary: string, name: string): PagedList {
    const lists = this.terms.get(vocabulary) ?? new Map<string, PagedList>();
    let list = lists.get(name);
    if (list) return list;
    // The vocabulary's page shows each term's count, so it changes with the list.
    const [path, overview] = [termPath({ vocabulary, name }), vocabularyPath(vocabulary)];
    list = new PagedList(newestFirst, this.pageSize, (page) => [pagePath(path, page), overview]);
    this.terms.set(vocabulary, lists.set(name, list));
    return list;
  }
}
