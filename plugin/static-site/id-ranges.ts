/** A compact set of node ids: `1-900,905`. */
export type IdRanges = string;

export function sortedIdsToRanges(ids: Iterable<number>): IdRanges {
  const runs: [first: number, last: number][] = [];
  let run: (typeof runs)[number] | undefined;
  for (const id of ids) {
    if (run && id <= run[1] + 1) run[1] = id;
    else {
      run = [id, id];
      runs.push(run);
    }
  }
  return runs.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join();
}

export function idsToRanges(ids: Iterable<number>): IdRanges {
  return sortedIdsToRanges(Float64Array.from(ids).sort());
}

export function rangesToIds(ranges: IdRanges): number[] {
  const ids: number[] = [];
  for (const [, first, last = first] of ranges.matchAll(/(\d+)(?:-(\d+))?/g))
    for (let id = Number(first); id <= Number(last); id++) ids.push(id);
  return ids;
}

export function mergeIdRanges(one: IdRanges, other: IdRanges): IdRanges {
  return one === other ? one : idsToRanges(rangesToIds(`${one},${other}`));
}
