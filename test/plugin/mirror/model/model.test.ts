import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { ArchiveWriter } from "../../../../plugin/mirror/archive/writer.ts";
import { SYNC_MODES } from "../../../../plugin/mirror/options.ts";
import { freshDatabase, noPostgres } from "../../../support/postgres.ts";
import { World } from "./world.ts";

const RUNS = Number(process.env.OFFPRINT_MODEL_RUNS ?? 100);
const SEED = Number(process.env.OFFPRINT_MODEL_SEED ?? 1);

const index = fc.nat(6);
const part = fc.nat(3);
const fault = fc.option(fc.record({ kind: fc.constantFrom("error", "crash", "race"), after: fc.nat(18) }), {
  freq: 2,
  nil: undefined,
});
const command = (weight, name, args = {}) => ({
  weight,
  arbitrary: fc.record({ name: fc.constant(name), ...args }),
});

const sequences = fc.record({
  mode: fc.constantFrom(...SYNC_MODES),
  alsoRestore: fc.boolean(),
  commands: fc.array(
    fc.oneof(
      command(6, "save", { node: index, part, fault }),
      command(6, "sync", { file: index, fault }),
      command(5, "editFile", { file: index, part }),
      command(5, "saveBuffer", { buffer: index, part }),
      command(2, "open", { file: index }),
      command(2, "create", { alias: index, markdown: fc.boolean(), fault }),
      command(2, "setAlias", { node: index, alias: index, fault }),
      command(2, "moveFile", { file: index, to: index, copy: fc.boolean() }),
      command(1, "deleteFile", { file: index }),
      command(1, "deleteNode", { node: index, fault }),
      command(1, "putBack", { buffer: index }),
      command(1, "export", { file: index, fault }),
      command(1, "restart"),
      command(1, "loseLedger"),
    ),
    { minLength: 1, maxLength: 24, size: "max" },
  ),
});

function neverLosesAnEdit(tally = { commands: 0, faults: 0, edits: 0 }, openDatabase = async () => ({})) {
  return fc.asyncProperty(sequences, async ({ mode, commands, alsoRestore }) => {
    const database = await openDatabase();
    const world = await World.open(mode, database.url);
    try {
      for (const each of commands) await world.do(each);
      await world.settle(alsoRestore);
    } finally {
      tally.commands += commands.length;
      tally.faults += world.faults.fired;
      tally.edits += world.tokens;
      await world.close();
      await database.drop?.();
    }
  });
}

afterEach(() => vi.restoreAllMocks());

test("no interleaving of saves, edits and faults loses an edit", { timeout: 0 }, async () => {
  const tally = { commands: 0, faults: 0, edits: 0 };
  await fc.assert(neverLosesAnEdit(tally), { seed: SEED, numRuns: RUNS });
  console.log(`${RUNS} sequences from seed ${SEED}: ${JSON.stringify(tally)}`);
  expect(tally.faults).toBeGreaterThan(0);
});

test.skipIf(noPostgres())("nor does any on PostgreSQL", async () => {
  await fc.assert(neverLosesAnEdit(undefined, freshDatabase), { seed: SEED, numRuns: 15 });
});

test("the model notices when files are replaced without a kept copy", async () => {
  vi.spyOn(ArchiveWriter.prototype, "keep").mockReturnValue("nowhere");
  const { errorInstance } = await fc.check(neverLosesAnEdit(), { seed: 1, numRuns: 100, endOnFailure: true });
  expect(errorInstance?.message).toContain("edits that were lost");
});
