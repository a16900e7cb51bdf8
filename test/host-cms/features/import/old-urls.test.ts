import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLUB } from "../../../plugin/import/legacy/sites.js";
import { dump, offprint } from "../../../support/cli.ts";
import { tempFolder } from "../../../support/folders.ts";
import { startServer } from "../../../support/server.ts";

test("after import and restore, old URLs work in any case, and an old sitemap hides no new one", async () => {
  const dir = tempFolder();
  await offprint(dir, ["import", tempFolder({ ...CLUB, "sitemap.xml": "<stale/>" })]);
  rmSync(join(dir, "data"), { recursive: true });
  await offprint(dir, ["restore"]);
  const { get, api } = await startServer(dir);
  expect((await get("/FIGS.HTM", { redirect: "follow" })).text).toContain("Figs 1 have");
  expect((await get("/sitemap.xml")).text).toContain("/Figs</loc>");
  await api("DELETE", `/nodes/${(await dump(dir)).find(({ alias }) => alias === "Figs").id}`);
  expect((await get("/FIGS.HTM", { redirect: "follow" })).status).toBe(404);
});
