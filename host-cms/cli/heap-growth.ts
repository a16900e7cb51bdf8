import { setFlagsFromString } from "node:v8";
import type { Site } from "../features/index.ts";

/** Beyond this many nodes, memory matters more than the time spent on garbage collection. */
const LARGE_SITE_NODES = 20_000;

/** Left alone, V8 lets the heap grow to four times what is in use. */
function setHeapGrowth(percent: number): void {
  setFlagsFromString(`--heap-growing-percent=${percent}`);
}

/** Applies only to a large site. A build needs more memory for each node, and so passes a lower `percent`. */
export function limitHeapGrowth(count: number, percent = 35): void {
  if (count > LARGE_SITE_NODES) setHeapGrowth(percent);
}

/** An empty site gets a mild limit, since a large import or restore may follow. */
export async function limitHeapGrowthForSite({ nodes }: Site): Promise<void> {
  const highest = await nodes.highestId();
  if (highest === 0) setHeapGrowth(60);
  else limitHeapGrowth(highest);
}
