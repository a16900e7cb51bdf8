import { readFileSync, renameSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { hasStableSignature } from "../../../plugin/mirror/archive/file-state.ts";
import { offprint } from "../../support/cli.ts";
import { put, tempFolder } from "../../support/folders.ts";
import { startServer } from "../../support/server.ts";
import { editFile, eventually } from "./sample-site.ts";

test.each([
  ["newer", true, false],
  ["aggressive", true, true],
  ["passive", false, false],
])("in %s mode, an edit shows: %s; one with an old time: %s", async (mode, readsNew, readsOld) => {
  const dir = tempFolder();
  const server = await startServer(dir, ["--mode", mode]);
  for (const alias of ["new", "old"])
    await server.api("POST", "/nodes", { title: "T", alias, body: "<p>before</p>" });
  editFile(dir, "new.htm", "before", "edited");
  put(dir, "old", readFileSync(join(dir, "archive/old.htm"), "utf8").replace("before", "edited"));
  utimesSync(join(dir, "old"), new Date("2001-01-01"), new Date("2001-01-01"));
  renameSync(join(dir, "old"), join(dir, "archive/old.htm"));
  for (const [alias, isRead] of [
    ["new", readsNew],
    ["old", readsOld],
  ]) {
    await eventually(() =>
      expect(server.output()).toContain(`${alias}.htm: ${isRead ? "the file was edited" : "not read"}`),
    );
    expect((await server.get(`/${alias}`)).text.includes("<p>edited</p>")).toBe(isRead);
  }
});

test("commands that run beside the server reach its pages", async () => {
  const dir = tempFolder({ "offprint.json": '{"mode": "newer"}' });
  await offprint(dir, ["new", "First"]);
  const { get } = await startServer(dir);
  expect((await get("/")).text).not.toContain("Beside");
  const runs = await Promise.all(
    [["new", "Beside"], ["new", "Beside"], ["export"], ["sync"]].map((args) => offprint(dir, args)),
  );
  expect(runs.map(({ code }) => code)).toEqual([0, 0, 0, 0]);
  expect((await get("/")).text).toMatch(/href="\/beside-2"/);
  expect((await offprint(dir, ["status"])).stdout).toContain("in step with 3 nodes");
});

test("in aggressive mode, a view that follows an edit shows it, also while others ask for the page", async () => {
  const dir = tempFolder({
    "offprint.json": '{"mode": "aggressive", "polling": true, "rescanSeconds": 3600}',
  });
  const { api, get } = await startServer(dir);
  await api("POST", "/nodes", { title: "Busy", alias: "busy", body: "<p>edit 0.</p>" });
  let isDone = false;
  const crowd = Array.from({ length: 8 }, async () => {
    while (!isDone) await get("/busy");
  });
  const shown = [];
  for (let number = 1; number <= 10; number++) {
    // Once the server trusts the file's signature, one view records it, and later ones come from the cache.
    await vi.waitUntil(() => hasStableSignature(statSync(join(dir, "archive/busy.htm"))), {
      timeout: 30_000,
      interval: 10,
    });
    await get("/busy");
    await get("/busy");
    editFile(dir, "busy.htm", /edit \d+/, `edit ${number}`);
    shown.push(Number(/<p>edit (\d+)/.exec((await get("/busy")).text)[1]));
  }
  isDone = true;
  await Promise.all(crowd);
  expect(shown).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
});
