import { setFlagsFromString } from "node:v8";
import type { Site } from "../features/index.ts";

/** Beyond this many nodes, memory matters more than the time spent collecting it. */
const LARGE = 20_000;

/** Left alone, V8 lets the heap grow to four times what is in use. */
function growBy(percent: number): void {
  setFlagsFromString(`--heap-growing-percent=${percent}`);
}

/** A build holds more for each node than other jobs do, and so gives a lower `percent`. */
export function expectNodes(count: number, percent = 35): void {
  if (count > LARGE) growBy(percent);
}

/** An empty site may be about to be filled, with how much is not yet known. */
export async function fitHeapTo({ nodes }: Site): Promise<void> {
  const highest = await nodes.highestId();
  if (highest === 0) growBy(60);
  else expectNodes(highest);
}
