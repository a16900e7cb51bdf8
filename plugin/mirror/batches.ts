import type { NodeFilePair } from "./scan/pair.ts";

/** How many pairs one transaction handles. */
export const SYNC_BATCH_SIZE = 1000;

/** No batch holds two files of one node, because the second must be merged with the result of the first. */
export function* splitIntoBatches(pairs: NodeFilePair[]): Generator<NodeFilePair[]> {
  for (let rest = pairs; rest.length > 0; ) {
    const later: NodeFilePair[] = [];
    for (let start = 0; start < rest.length; start += SYNC_BATCH_SIZE) {
      const nodes = new Set<string | NodeFilePair>();
      yield rest.slice(start, start + SYNC_BATCH_SIZE).filter((pair) => {
        const node = pair.uuid ?? pair.original ?? pair;
        if (!nodes.has(node)) return nodes.add(node);
        later.push(pair);
        return false;
      });
    }
    rest = later;
  }
}
