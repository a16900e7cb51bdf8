import { hashOf } from "../../../plugin/core/index.ts";

/** What the build remembers of a published node. A save replaces the object. */
export interface Item {
  id: number;
  alias: string | null;
  created: string;
  modified: string;
  /** The site's change counter at its last save. */
  changed: number;
  formerAliases: readonly string[];
  /** The lists that it is in. */
  shelves: Shelf[];
  /** What lists show of it, once known, packed into one string. */
  teaser: string | undefined;
}

export type Order = (one: Item, other: Item) => number;

export function compareText(one: string, other: string): number {
  return one < other ? -1 : one > other ? 1 : 0;
}

export const byId: Order = (one, other) => one.id - other.id;
export const byAlias: Order = (one, other) =>
  compareText(one.alias ?? "", other.alias ?? "") || byId(one, other);
export const newestFirst: Order = (one, other) => compareText(other.created, one.created) || byId(other, one);

/** Differs after every save of the node, also in a database that was made afresh. */
export function stampOf({ id, changed, modified }: Item, start: string): string {
  // `join` gives one small string, where `+` would keep each piece.
  return [start, id, changed, Date.parse(modified) / 1000].join(".");
}

/** Above this many changes at once, sorting the whole is quicker than moving each item. */
const FEW = 100;

/** One sorted list in pages, which can tell the pages that a change affects. */
export class Shelf {
  items: Item[] = [];
  readonly #order: Order;
  readonly #size: number;
  #added = new Set<Item>();
  #removed = new Set<Item>();

  /** `pathOf` gives the site paths that show a page. */
  constructor(
    order: Order,
    size: number,
    readonly pathsOf: (page: number) => string[],
  ) {
    this.#order = order;
    this.#size = size;
  }

  get pages(): number {
    return Math.ceil(this.items.length / this.#size);
  }

  add(item: Item): void {
    this.#added.add(item);
  }

  remove(item: Item): void {
    if (!this.#added.delete(item)) this.#removed.add(item);
  }

  /** Carries out what was added and removed, and gives the paths of the pages that differ now. */
  settle(): string[] {
    const [before, pagesBefore] = [this.items, this.pages];
    if (this.#added.size + this.#removed.size > FEW)
      this.items = [...before.filter((item) => !this.#removed.has(item)), ...this.#added].sort(this.#order);
    else {
      this.items = [...before];
      for (const item of this.#removed) this.items.splice(this.#placeOf(item), 1);
      for (const item of this.#added) this.items.splice(this.#placeOf(item), 0, item);
    }
    [this.#added, this.#removed] = [new Set(), new Set()];
    const paths: string[] = [];
    for (let page = 1; page <= Math.max(pagesBefore, this.pages); page++) {
      // Each page says how many there are.
      let differs = pagesBefore !== this.pages;
      for (let index = (page - 1) * this.#size; !differs && index < page * this.#size; index++)
        differs = before[index] !== this.items[index];
      if (differs) paths.push(...this.pathsOf(page));
    }
    return paths;
  }

  versionOf(page: number, size = this.#size): string {
    let text = "";
    for (const { id, changed, modified } of this.items.slice((page - 1) * size, page * size))
      text += `${id} ${changed} ${modified} `;
    return hashOf(text).slice(0, 16);
  }

  #placeOf(item: Item): number {
    let [low, high] = [0, this.items.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#order(this.items[middle] as Item, item) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
