import type { Pair } from "./scan/pair.ts";

/** Pairs in one transaction. */
export const BATCH = 1000;

/** No batch holds two files of one node, since the second must be merged with what the first made of it. */
export function* batchesOf(pairs: Pair[]): Generator<Pair[]> {
  for (let rest = pairs; rest.length > 0; ) {
    const later: Pair[] = [];
    for (let start = 0; start < rest.length; start += BATCH) {
      const nodes = new Set<string | Pair>();
      yield rest.slice(start, start + BATCH).filter((pair) => {
        const node = pair.uuid ?? pair.original ?? pair;
        if (!nodes.has(node)) return nodes.add(node);
        later.push(pair);
        return false;
      });
    }
    rest = later;
  }
}
