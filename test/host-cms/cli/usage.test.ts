import { expect, test } from "vitest";
import { offprint } from "../../support/cli.ts";
import { tempFolder } from "../../support/folders.ts";

test("every command has help with an example", async () => {
  const dir = tempFolder();
  const names = [
    ...(await offprint(dir, ["--help"])).stdout.split("Commands:")[1].matchAll(/^ {2}([a-z-]+)/gm),
  ]
    .map(([, name]) => name)
    .filter((name) => name !== "help" && name !== "offprint");
  expect(names).toEqual(
    expect.arrayContaining(["serve", "export", "restore", "sync", "status", "dump", "new", "user", "import"]),
  );
  for (const name of names)
    expect((await offprint(dir, [name, "--help"])).stdout, name).toMatch(/Examples?:\n.*offprint/);
});

test.each([
  [{ "offprint.json": '{\n"mode": "newer",\n}' }, ["sync"], /offprint\.json, line 3/],
  [{ "offprint.json": '{"mode": "fast"}' }, ["sync"], /"mode" must be one of passive, aggressive, newer/],
  [{ "offprint.json": '{"archive": "."}' }, ["export"], /"archive" must be a folder of its own/],
  [{ "offprint.config.js": "\nthrow new Error('broken')" }, ["sync"], /offprint\.config\.js, line 2: broken/],
  [{ "data/offprint.sqlite": "not a database".repeat(99) }, ["dump"], /offprint restore/],
  [{}, ["serve", "--port", "many"], /--port must be/],
  [{}, ["import", "nowhere.jsonl"], /nowhere\.jsonl/],
  [{}, ["new", "A", "--alias", "../a"], /the alias/],
  [{}, ["user", "reset", "nobody"], /nobody/],
])("with %j, %j cannot run and says why", async (files, args, message) => {
  const { code, stderr } = await offprint(tempFolder(files), args);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
});
