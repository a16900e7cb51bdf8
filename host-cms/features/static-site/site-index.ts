import type { Terms } from "../../../plugin/core/index.ts";
import type { NodeRow, TermCount } from "../../content/index.ts";
import { FEED_ENTRIES, SITEMAP_ENTRIES, termPath, vocabularyPath } from "../../theme/index.ts";
import { pathOf } from "./renderings.ts";
import { byAlias, byId, compareText, type Item, newestFirst, type Order, Shelf } from "./shelf.ts";

export const INDEX_COLUMNS = "id, alias, created, modified, changed, terms, former_aliases";
export type IndexRow = Pick<NodeRow, "id" | "alias" | "created" | "modified" | "terms" | "former_aliases"> & {
  changed: number;
};

const NONE: readonly string[] = [];

/** The published nodes and the lists that they are in, without their text. It touches no database. */
export class SiteIndex {
  readonly items = new Map<number, Item>();
  readonly newest: Shelf;
  readonly addresses = new Shelf(byId, SITEMAP_ENTRIES, (part) => ["sitemap.xml", `sitemap-${part}.xml`]);
  /** By vocabulary, then by name. */
  readonly terms = new Map<string, Map<string, Shelf>>();
  readonly folders = new Map<string, Shelf>();
  readonly #pageSize: number;
  readonly #byAlias = new Map<string, Item>();
  readonly #byFormerAlias = new Map<string, Item[]>();
  readonly #touched = new Set<Shelf>();
  #paths = new Set<string>();

  constructor(pageSize: number) {
    this.#pageSize = pageSize;
    this.newest = new Shelf(newestFirst, pageSize, (page) => [
      `page/${page}`,
      ...(page === 1 ? ["index"] : []),
      ...((page - 1) * pageSize < FEED_ENTRIES ? ["feed.xml"] : []),
    ]);
  }

  /** By alias or `node/<id>`. */
  itemAt(path: string): Item | undefined {
    const id = path.startsWith("node/") && /^node\/([1-9]\d*)$/.exec(path)?.[1];
    return id ? this.items.get(Number(id)) : this.#byAlias.get(path);
  }

  /** In rising order, as of the last `settle`. */
  *ids(): Generator<number> {
    for (const { id } of this.addresses.items) yield id;
  }

  /** Of several nodes that once had a path, the newest takes it. */
  movedFrom(path: string): Item | undefined {
    return this.#byFormerAlias.get(path)?.at(-1);
  }

  termsOf(vocabulary: string): TermCount[] {
    return [...(this.terms.get(vocabulary) ?? [])]
      .flatMap(([name, { items }]) => (items.length > 0 ? { vocabulary, name, count: items.length } : []))
      .sort((one, other) => compareText(one.name, other.name));
  }

  put({ id, alias, created, modified, changed, terms, former_aliases }: IndexRow): void {
    this.remove(id);
    const shelves = [this.newest, this.addresses];
    for (const [vocabulary, names] of Object.entries<Terms[string]>(JSON.parse(terms)))
      for (const name of names) shelves.push(this.#termShelf(vocabulary, name));
    for (let cut = alias?.indexOf("/") ?? -1; alias && cut > 0; cut = alias.indexOf("/", cut + 1)) {
      const folder = alias.slice(0, cut);
      shelves.push(this.folders.get(folder) ?? this.#newShelf(this.folders, folder, folder, byAlias));
    }
    const formerAliases = former_aliases === "[]" ? NONE : JSON.parse(former_aliases);
    // Copied, since a list that has grown keeps room to spare.
    const item = {
      id,
      alias,
      created,
      modified,
      changed,
      formerAliases,
      shelves: [...shelves],
      teaser: undefined,
    };
    this.items.set(id, item);
    if (alias !== null) this.#byAlias.set(alias, item);
    for (const path of formerAliases)
      this.#byFormerAlias.set(path, [...(this.#byFormerAlias.get(path) ?? []), item].sort(byId));
    for (const shelf of shelves) shelf.add(item);
    this.#touch(item);
  }

  remove(id: number): void {
    const item = this.items.get(id);
    if (!item) return;
    this.items.delete(id);
    // In one batch of changes, the node that takes an alias may come before the one that gave it up.
    if (item.alias !== null && this.#byAlias.get(item.alias) === item) this.#byAlias.delete(item.alias);
    for (const path of item.formerAliases) {
      const others = this.#byFormerAlias.get(path)?.filter((other) => other !== item) ?? [];
      if (others.length > 0) this.#byFormerAlias.set(path, others);
      else this.#byFormerAlias.delete(path);
    }
    for (const shelf of item.shelves) shelf.remove(item);
    this.#touch(item);
  }

  /** Sorts the lists, and gives each site path whose page may have come, gone or changed since the last call. */
  settle(): Set<string> {
    const paths = this.#paths;
    for (const shelf of this.#touched) for (const path of shelf.settle()) paths.add(path);
    this.#touched.clear();
    this.#paths = new Set();
    return paths;
  }

  #touch(item: Item): void {
    for (const shelf of item.shelves) this.#touched.add(shelf);
    for (const path of item.formerAliases) this.#paths.add(path);
    const path = pathOf(item);
    this.#paths.add(path);
    // A node stands in place of its folder's list, whose later pages then come or go.
    const list = this.folders.get(path);
    for (let page = 2; list && page <= list.pages; page++) this.#paths.add(`${path}/page/${page}`);
  }

  #termShelf(vocabulary: string, name: string): Shelf {
    const shelves = this.terms.get(vocabulary) ?? new Map<string, Shelf>();
    if (shelves.size === 0) this.terms.set(vocabulary, shelves);
    return (
      shelves.get(name) ??
      this.#newShelf(shelves, name, termPath({ vocabulary, name }), newestFirst, [vocabularyPath(vocabulary)])
    );
  }

  /** `also` are the paths of pages that give the list's length. */
  #newShelf(
    shelves: Map<string, Shelf>,
    key: string,
    path: string,
    order: Order,
    also: string[] = [],
  ): Shelf {
    const shelf = new Shelf(order, this.#pageSize, (page) => [
      page > 1 ? `${path}/page/${page}` : path,
      ...also,
    ]);
    shelves.set(key, shelf);
    return shelf;
  }
}
