import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { noPostgres, tempDatabase } from "../../../../support/postgres.ts";
import { useWordPress } from "../../../../support/wordpress/both.ts";
import { noWordPress, startWordPress } from "../../../../support/wordpress/real.ts";
import { startStandIn } from "../../../../support/wordpress/stand-in.ts";
import { World } from "./world.ts";

/** A sequence here takes about ten times as long as one of the mirror's model. */
const RUNS = Math.ceil(Number(process.env.OFFPRINT_MODEL_RUNS ?? 160) / 10);
/** A short run crashes at every third transaction. */
const TRANSACTION_STRIDE = RUNS > 16 ? 1 : 3;
const SEED = Number(process.env.OFFPRINT_MODEL_SEED ?? 1);

const index = fc.nat(3);
const part = fc.nat(3);
const oneOf = fc.constantFrom;
const fault = fc.oneof(
  fc.record({ on: oneOf("write"), kind: oneOf("unsent", "lost-reply", "crash-after"), after: fc.nat(1) }),
  fc.record({ on: oneOf("write"), kind: oneOf("race"), after: fc.nat(1), here: fc.boolean(), index, part }),
  fc.record({
    on: oneOf("read"),
    kind: oneOf("unsent", "race"),
    after: fc.nat(24),
    here: oneOf(false),
    index,
    part,
  }),
  fc.record({ on: oneOf("transaction"), kind: oneOf("crash-before", "crash-after"), after: fc.nat(12) }),
);
const command = (weight, name, args = {}) => ({
  weight,
  arbitrary: fc.record({ name: oneOf(name), ...args }),
});

const sequences = fc.record({
  mode: oneOf("newer", "newer", "aggressive", "passive"),
  commands: fc.array(
    fc.oneof(
      command(10, "sync", { faults: fc.array(fault, { maxLength: 3 }) }),
      command(6, "editThere", { index, part }),
      command(6, "editFile", { index, part }),
      command(5, "editInAdmin", { index, part }),
      command(3, "createHere", { asFile: fc.boolean() }),
      command(1, "createThere"),
      command(1, "renameHere", { index }),
      command(1, "hideThere", { index }),
      command(1, "deleteThere", { index, forGood: fc.boolean() }),
      command(1, "deleteFile", { index }),
      command(1, "deleteInAdmin", { index }),
      command(1, "clone"),
    ),
    { minLength: 1, maxLength: 16, size: "max" },
  ),
});

async function play(wp, { mode, commands }, { tally = { edits: 0, faults: 0 }, database } = {}) {
  const world = await World.open(wp, mode, await database?.());
  try {
    for (const each of commands) await world[each.name](each);
    await world.check();
    return world.faults.firedFaults;
  } finally {
    tally.edits += world.edits;
    tally.faults += world.faults.fired;
    await world.close();
  }
}

async function playSequences(wp, numRuns, database) {
  const tally = { edits: 0, faults: 0 };
  const property = fc.asyncProperty(
    sequences,
    async (sequence) => void (await play(wp, sequence, { tally, database })),
  );
  await fc.assert(property, { seed: SEED, numRuns, unbiased: true, endOnFailure: true });
  console.log(`${numRuns} sequences from seed ${SEED}: ${JSON.stringify(tally)}`);
  expect(tally.faults).toBeGreaterThan(0);
}

/** An edit on each side and a new page, with a third edit that a write displaces. */
const busySync = (fault) => ({
  mode: "newer",
  commands: [
    { name: "editThere", index: 0, part: 0 },
    { name: "editFile", index: 0, part: 1 },
    { name: "editFile", index: 1, part: 1 },
    { name: "createHere", asFile: true },
    {
      name: "sync",
      faults: [
        fault,
        ...[0, 1, 2].map((after) => ({ on: "write", kind: "race", after, index: after, part: 2 })),
      ],
    },
  ],
});

describe("on the stand-in", { timeout: 0 }, () => {
  const wp = useWordPress(startStandIn);

  test("no interleaving of edits and faults loses an edit or makes a duplicate", () =>
    playSequences(wp, RUNS));

  test("nor does an edit to the empty draft of a post whose creation got no reply", async () => {
    const lost = { on: "write", kind: "lost-reply", after: 0 };
    const commands = [
      { name: "createHere", asFile: false },
      { name: "sync", faults: [lost] },
      { name: "editThere", index: 2, part: 3 },
    ];
    expect(await play(wp, { mode: "newer", commands })).toContain(lost);
  });

  test.skipIf(noPostgres())("nor does any on PostgreSQL", () => playSequences(wp, 3, tempDatabase));

  test.each([
    ["transaction", "crash-before"],
    ["write", "unsent"],
    ["write", "lost-reply"],
    ["write", "crash-after"],
  ])("nor does a fault at any one %s of a busy sync: %s", async (on, kind) => {
    let after = 0;
    for (let hasFired = true; hasFired; after += on === "transaction" ? TRANSACTION_STRIDE : 1) {
      const fault = { on, kind, after };
      hasFired = (await play(wp, busySync(fault))).has(fault);
    }
    expect(after).toBeGreaterThan(4);
  });
});

describe.skipIf(noWordPress())("on a real WordPress", { timeout: 0 }, () => {
  const wp = useWordPress(startWordPress);

  test("a short run loses no edit and makes no duplicate", async () => {
    await play(wp, busySync({ on: "write", kind: "lost-reply", after: 1 }));
    await playSequences(wp, Math.ceil(Math.sqrt(RUNS) / 2));
  });
});
