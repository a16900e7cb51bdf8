import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { dump, offprint } from "../../support/cli.ts";
import { put, tempFolder } from "../../support/folders.ts";

test("status prints the plan that sync carries out, and exits 1 until then", async () => {
  const dir = tempFolder();
  const file = (await offprint(dir, ["new", "Our team", "--tags", "a, b"])).stdout.trim();
  expect([file, (await offprint(dir, ["status"])).code]).toEqual([join(dir, "archive/our-team.htm"), 0]);
  put(dir, "archive/our-team.htm", readFileSync(file, "utf8").replace("</div>", "<p>typed</p></div>"));
  const env = { OFFPRINT_MODE: "newer" };
  const status = await offprint(dir, ["status", "--json"], { env });
  expect([status.code, JSON.parse(status.stdout).steps]).toEqual([
    1,
    [{ action: "read", file: "our-team.htm", nodeId: 1, reason: "the file was edited (body)" }],
  ]);
  for (const args of [["--dry-run"], []])
    expect(await offprint(dir, ["sync", "--json", ...args], { env })).toEqual({ ...status, code: 0 });
  expect(await dump(dir)).toMatchObject([{ html: "<p>typed</p>", terms: { tags: ["a", "b"] } }]);
  rmSync(file);
  expect((await offprint(dir, ["status"])).code).toBe(1);
});

test("no command calls a backup whole that is not there", async () => {
  const dir = tempFolder();
  const run = async (...args) => {
    const { code, stdout, stderr } = await offprint(dir, args);
    return `${code} ${stdout}${stderr}`;
  };
  expect([(await offprint(join(dir, "typo"), ["status"])).code, readdirSync(dir)]).toEqual([2, []]);
  await run("new", "A");
  rmSync(join(dir, "archive"), { recursive: true });
  expect(await run("restore")).toMatch(/^1 .*no archive here/s);
  expect(await run("sync")).toMatch(/^0 .*written afresh/s);
  put(dir, "offprint.json", '{"types": ["pages"]}');
  expect(await run("sync")).toMatch(/^1 .*leaves all 1 nodes out/s);
  expect(await run("status")).toMatch(/^1 /);
});
