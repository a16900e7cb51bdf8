import { hashOf } from "../../../plugin/core/index.ts";

/** What the build keeps in memory of a published node. A save replaces the object. */
export interface IndexedNode {
  id: number;
  alias: string | null;
  created: string;
  modified: string;
  /** The value of the database's change counter at its last save. */
  changed: number;
  formerAliases: readonly string[];
  lists: PagedList[];
  /** What lists show of it, packed into one string. Undefined until it is read. */
  teaser: string | undefined;
}

type NodeOrder = (one: IndexedNode, other: IndexedNode) => number;

export function compareText(one: string, other: string): number {
  return one < other ? -1 : one > other ? 1 : 0;
}

export const byId: NodeOrder = (one, other) => one.id - other.id;
export const byAlias: NodeOrder = (one, other) =>
  compareText(one.alias ?? "", other.alias ?? "") || byId(one, other);
export const newestFirst: NodeOrder = (one, other) =>
  compareText(other.created, one.created) || byId(other, one);

/** A string that changes with every save of the node, even if the database was recreated meanwhile. */
export function indexedNodeVersion({ id, changed, modified }: IndexedNode, prefix: string): string {
  // `join` makes one flat string. With `+`, V8 would keep each piece in memory.
  return [prefix, id, changed, Date.parse(modified) / 1000].join(".");
}

/** Above this many changes at once, sorting the whole is quicker than moving each item. */
const MAX_SINGLE_MOVES = 100;

/** A sorted list of nodes, split into pages. It works out which pages a change affects. */
export class PagedList {
  items: IndexedNode[] = [];
  #added = new Set<IndexedNode>();
  #removed = new Set<IndexedNode>();

  /** `pathsOf` gives the site paths that show a given page of the list. */
  constructor(
    readonly order: NodeOrder,
    readonly pageSize: number,
    readonly pathsOf: (page: number) => string[],
  ) {}

  get pageCount(): number {
    return Math.ceil(this.items.length / this.pageSize);
  }

  add(item: IndexedNode): void {
    this.#added.add(item);
  }

  remove(item: IndexedNode): void {
    if (!this.#added.delete(item)) this.#removed.add(item);
  }

  /** Applies the pending additions and removals. Returns the site paths of the pages that changed. */
  applyChanges(): string[] {
    const [before, pagesBefore] = [this.items, this.pageCount];
    if (this.#added.size + this.#removed.size > MAX_SINGLE_MOVES)
      this.items = [...before.filter((item) => !this.#removed.has(item)), ...this.#added].sort(this.order);
    else {
      this.items = [...before];
      for (const item of this.#removed) this.items.splice(this.#positionOf(item), 1);
      for (const item of this.#added) this.items.splice(this.#positionOf(item), 0, item);
    }
    [this.#added, this.#removed] = [new Set(), new Set()];
    const paths: string[] = [];
    for (let page = 1; page <= Math.max(pagesBefore, this.pageCount); page++) {
      // Every page shows the page count.
      let differs = pagesBefore !== this.pageCount;
      for (let index = (page - 1) * this.pageSize; !differs && index < page * this.pageSize; index++)
        differs = before[index] !== this.items[index];
      if (differs) paths.push(...this.pathsOf(page));
    }
    return paths;
  }

  versionOf(page: number, size = this.pageSize): string {
    let text = "";
    for (const { id, changed, modified } of this.items.slice((page - 1) * size, page * size))
      text += `${id} ${changed} ${modified} `;
    return hashOf(text).slice(0, 16);
  }

  #positionOf(item: IndexedNode): number {
    let [low, high] = [0, this.items.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.order(this.items[middle] as IndexedNode, item) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
