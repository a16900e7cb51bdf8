import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { SiteSettings } from "../../../host-cms/features/index.ts";
import { dump, offprint } from "../../support/cli.ts";
import { put, snapshot, tempFolder } from "../../support/folders.ts";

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

test("import takes the good lines, names the bad ones, and reads what dump prints", async () => {
  const dir = tempFolder({
    "in.jsonl":
      '{"title": "A", "alias": "a"}\n{"title": \n{"alias": "b"}\n{"title": "C", "format": "markdown", "body": "*c*"}\n',
  });
  const { code, stderr } = await offprint(dir, ["import", join(dir, "in.jsonl")]);
  expect([code, stderr.trim().split("\n")]).toEqual([
    1,
    [expect.stringMatching(/in\.jsonl:2/), expect.stringMatching(/in\.jsonl:3.*title/)],
  ]);
  const { stdout } = await offprint(dir, ["dump"]);
  const other = tempFolder({ "dump.jsonl": stdout });
  for (let again = 0; again < 2; again++) await offprint(other, ["import", join(other, "dump.jsonl")]);
  expect([(await offprint(other, ["dump"])).stdout, stdout.split("\n").length]).toEqual([stdout, 3]);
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

test("settings in a guessed encoding come with a warning", () => {
  const dir = tempFolder({ "offprint.json": Buffer.from('{"siteName": "Café"}', "latin1") });
  const settings = new SiteSettings(dir, {}, {});
  expect([settings.current.siteName, settings.warnings()]).toEqual([
    "Café",
    [expect.stringContaining("UTF-8")],
  ]);
});

test("a flag beats the environment, which beats the file", () => {
  const dir = tempFolder({
    "offprint.json": Buffer.from('\uFEFF{"mode": "Newer-than-modified", "moed": 1}', "utf16le"),
  });
  const mode = (flags, env) => new SiteSettings(dir, flags, env).current.mode;
  const env = { OFFPRINT_MODE: "aggressive" };
  expect([mode({}, {}), mode({}, env), mode({ mode: "passive" }, env)]).toEqual([
    "newer",
    "aggressive",
    "passive",
  ]);
  expect(new SiteSettings(dir, {}, {}).warnings()).toEqual([
    expect.stringContaining('"moed" is not a setting'),
  ]);
});

test("uploads follow an archive folder that was changed while nothing ran", async () => {
  const dir = tempFolder();
  await offprint(dir, ["new", "Page"]);
  put(dir, "archive/files/photos/a.png", "picture");
  put(dir, "archive/files/both.txt", "ours");
  put(dir, "archive/.offprint/imported.jsonl", "{}\n");
  put(dir, "backup/files/both.txt", "theirs");
  put(dir, "offprint.json", '{"archive": "backup"}');
  const files = () => snapshot(join(dir, "backup/files"));
  for (const look of [["status"], ["export", "--dry-run"]]) await offprint(dir, look);
  expect(files()).toEqual({ "both.txt": "theirs" });

  expect((await offprint(dir, ["export"])).stderr).toContain("files/both.txt: not copied");
  expect(files()).toEqual({ "both.txt": "theirs", "photos/a.png": "picture" });
  rmSync(join(dir, "backup/files/photos"), { recursive: true });
  await offprint(dir, ["sync"]);
  expect(files()).toEqual({ "both.txt": "theirs" });

  put(dir, "backup/.offprint/imported.jsonl", "{}\n[]\n");
  await offprint(dir, ["sync"], { env: { OFFPRINT_ARCHIVE: "archive" } });
  expect(readFileSync(join(dir, "archive/.offprint/imported.jsonl"), "utf8")).toBe("{}\n\n[]\n");
});
