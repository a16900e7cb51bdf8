import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { SiteSettings } from "../../../host-cms/features/settings.ts";
import { tempFolder } from "../../support/folders.ts";
import { startServer } from "../../support/server.ts";

const CLOSED = '{"adminLoopbackOnly": true, "mode": "newer"}';

test.each([
  ["empty", ""],
  ["blank", "\uFEFF\n"],
  ["half written", CLOSED.slice(0, 20)],
  ["zeroed", "\0\0\0\0"],
  ["missing", undefined],
])("a running server keeps its settings while the file is %s", async (_, text) => {
  const dir = tempFolder({ "offprint.json": CLOSED });
  const file = join(dir, "offprint.json");
  const server = await startServer(dir);
  const admin = async () =>
    (await server.get("/admin/login", { headers: { "x-forwarded-for": "192.0.2.1" } })).status;
  if (text === undefined) rmSync(file);
  else writeFileSync(file, text);
  await expect
    .poll(server.log, { timeout: 30_000 })
    .toMatch(/offprint\.json.*The settings stay as they were/);
  expect(await admin()).toBe(403);
  writeFileSync(file, "{}");
  await expect.poll(admin, { timeout: 30_000 }).toBe(200);
});

test("a change made in the admin pages while the file is empty keeps the other settings", async () => {
  const settings = new SiteSettings(tempFolder({ "offprint.json": CLOSED }), {}, {});
  writeFileSync(settings.path, "");
  await settings.update({ siteName: "New" });
  expect(JSON.parse(readFileSync(settings.path, "utf8"))).toEqual({ ...JSON.parse(CLOSED), siteName: "New" });
});

test("a restart that finds the file empty keeps the admin pages closed", async () => {
  const dir = tempFolder({ "offprint.json": CLOSED });
  await (await startServer(dir)).stop();
  writeFileSync(join(dir, "offprint.json"), "");
  const server = await startServer(dir);
  expect((await server.get("/admin/login", { headers: { "x-forwarded-for": "192.0.2.1" } })).status).toBe(
    403,
  );
  expect(server.log()).toContain("the last good settings apply");
});

test("an empty file at the first start gives the defaults, with a warning", () => {
  const settings = new SiteSettings(tempFolder({ "offprint.json": "" }), {}, {});
  expect([settings.current.mode, settings.warnings()]).toEqual([
    "passive",
    [expect.stringContaining("is empty")],
  ]);
});
