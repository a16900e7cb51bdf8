import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { dump, offprint } from "../../support/cli.ts";
import { put, tempFolder } from "../../support/folders.ts";
import { startServer } from "../../support/server.ts";

async function siteWith(...nodes) {
  const dir = tempFolder({ "in.jsonl": nodes.map((node) => JSON.stringify(node)).join("\n") });
  await offprint(dir, ["import", join(dir, "in.jsonl")]);
  return dir;
}

test.each([
  ["new", (dir) => offprint(dir, ["new", "Fresh"])],
  ["the API", async (dir) => (await startServer(dir)).api("POST", "/nodes", { title: "Fresh" })],
])("a page made by %s before a restore leaves the archive's ids alone", async (_by, create) => {
  const dir = await siteWith({ title: "One", alias: "one" }, { title: "Two" });
  rmSync(join(dir, "data"), { recursive: true });
  await create(dir);
  expect((await offprint(dir, ["restore"])).code).toBe(0);
  expect((await dump(dir)).map(({ id, title }) => `${id} ${title}`)).toEqual(["1 One", "2 Two", "3 Fresh"]);
});

test("a new page says that an unread file has its name", async () => {
  const dir = await siteWith({ title: "About", alias: "about" });
  rmSync(join(dir, "data"), { recursive: true });
  expect(await offprint(dir, ["new", "About"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("about.htm belongs to no node"),
  });
});

test("status names an upload that is gone and still used, and no other", async () => {
  const dir = await siteWith({
    title: "A",
    body: '<img src="/files/a%20b.png?v=2"/><img src="/files/never.png"/>',
  });
  for (const name of ["a b.png", "unused.png"]) put(dir, `archive/files/${name}`, "picture");
  expect((await offprint(dir, ["sync"])).code).toBe(0);
  rmSync(join(dir, "archive/files"), { recursive: true });
  const { code, stdout } = await offprint(dir, ["status", "--json"]);
  expect([code, JSON.parse(stdout).problems]).toMatchObject([
    1,
    [{ item: "files/a b.png", code: "missing-upload" }],
  ]);
  put(dir, "archive/files/a b.png", "picture");
  expect((await offprint(dir, ["status"])).code).toBe(0);
});

test.each([
  ["newer", "edited"],
  ["passive", "saved"],
])("in %s mode, a build after an outside edit shows the page as %s", async (mode, text) => {
  const dir = await siteWith({ title: "A", alias: "a", body: "<p>saved</p>" });
  put(dir, "archive/a.htm", readFileSync(join(dir, "archive/a.htm"), "utf8").replace("saved", "edited"));
  await offprint(dir, ["build"], { env: { OFFPRINT_MODE: mode } });
  expect(readFileSync(join(dir, "public/a.html"), "utf8")).toContain(`<p>${text}</p>`);
});

test("an aggressive sync brings an older database up to date, deletions included", async () => {
  const dir = await siteWith(...["edited", "deleted"].map((alias) => ({ title: alias, alias })));
  const older = tempFolder();
  cpSync(join(dir, "data"), older, { recursive: true });
  const server = await startServer(dir);
  await server.api("PATCH", "/nodes/1", { title: "Later" });
  await server.api("DELETE", "/nodes/2");
  await server.api("POST", "/nodes", { title: "New" });
  await server.stop();
  const latest = await dump(dir);
  rmSync(join(dir, "data"), { recursive: true });
  cpSync(older, join(dir, "data"), { recursive: true });
  await offprint(dir, ["sync", "--mode", "aggressive"]);
  expect([latest.length, await dump(dir)]).toEqual([2, latest]);
});
