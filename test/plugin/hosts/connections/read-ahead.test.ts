import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { readAhead } from "../../../../plugin/hosts/connections/read-ahead.ts";

function source(count, failure = undefined) {
  const state = { read: 0, isClosed: false };
  async function* batches() {
    try {
      while (state.read < count) yield* [[], [++state.read]];
      if (failure) throw failure;
    } finally {
      state.isClosed = true;
    }
  }
  return Object.assign(state, { batches: batches() });
}

test("a slow caller gets everything in order, with no more than the limit read ahead", async () => {
  const [given, got] = [source(10), []];
  for await (const batch of readAhead(given.batches, 3)) {
    got.push(batch);
    await nextTurn();
    expect(given.read).toBe(Math.min(got.flat().length + 3, 10));
  }
  expect(got.flat()).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
  expect(got[1]).toHaveLength(3);
});

test("a failure comes after what was read before it", async () => {
  const got = [];
  const readAll = async () => {
    for await (const batch of readAhead(source(2, new Error("cut off")).batches, 3)) got.push(...batch);
  };
  await expect(readAll()).rejects.toThrow("cut off");
  expect(got).toEqual([1, 2]);
});

test("a caller that stops early ends the reading", async () => {
  const given = source(100);
  for await (const _ of readAhead(given.batches, 3)) break;
  expect([given.isClosed, given.read < 10]).toEqual([true, true]);
});
