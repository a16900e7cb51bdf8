import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { offprint } from "../../support/cli.ts";
import { snapshot, tempFolder } from "../../support/folders.ts";
import { startServer } from "../../support/server.ts";
import { editFile } from "./sample-site.ts";

test("an edit made while the server was off is read at its start", async () => {
  const dir = tempFolder({ "offprint.json": '{"mode": "newer"}' });
  await offprint(dir, ["new", "First"]);
  editFile(dir, "first.htm", "</div>", "<p>while off</p></div>");
  const { get } = await startServer(dir);
  expect((await get("/first")).text).toContain("while off");
});

test("a first start in passive mode on a copied archive says how to get its pages", async () => {
  const server = await startServer(tempFolder({ "archive/a.htm": "<h1>A</h1>" }));
  expect(server.output()).toContain("The database is empty, but the archive is not.");
});

test("the checkout's own site starts from its files, and changes none of them", async () => {
  const dir = tempFolder();
  for (const name of ["archive", "offprint.json"])
    cpSync(join(import.meta.dirname, "../../..", name), join(dir, name), { recursive: true });
  const before = snapshot(join(dir, "archive"));
  const server = await startServer(dir);
  expect(server.output()).toMatch(/in newer mode.*Password: /s);
  expect((await server.get("/")).status).toBe(200);
  await server.stop();
  const isTracked = ([path]) => !path.startsWith(".offprint/local/");
  expect(Object.entries(snapshot(join(dir, "archive"))).filter(isTracked)).toEqual(
    Object.entries(before).filter(isTracked),
  );
  expect((await offprint(dir, ["status"])).code).toBe(0);
});
