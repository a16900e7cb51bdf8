import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { offprint } from "../../support/cli.ts";
import { startServer } from "../../support/server.ts";
import { onBothDatabases, testSite } from "../../support/site.ts";
import { appOf } from "./admin/client.ts";

const BLOCK = 4096;

test.each([
  ["the row of a page", 0],
  ["the end of its text", 1],
])("with %s overwritten, pages come from their files and the remedy is named", async (_, part) => {
  const site = await testSite();
  await site.create("a", { body: `<p>start ${"word ".repeat(1000)}</p><p>end</p>` });
  await site.create("draft", { status: "draft" });
  await site.close();
  const file = join(site.dir, "data/offprint.sqlite");
  const bytes = readFileSync(file);
  const block = Math.floor(bytes.indexOf(["<p>start", "<p>end"][part]) / BLOCK) * BLOCK;
  writeFileSync(file, bytes.fill(0, block, block + BLOCK));

  const server = await startServer(site.dir);
  expect(await server.get("/a")).toMatchObject({ status: 200, text: expect.stringContaining("<p>end</p>") });
  expect([(await server.get("/")).status, (await server.get("/draft")).status]).toEqual([200, 404]);
  const remedy = expect.stringContaining('"offprint restore"');
  expect(JSON.parse((await server.get("/healthz")).text)).toMatchObject({
    status: "degraded",
    database: "damaged",
    remedy,
  });
  expect(await server.api("PATCH", "/nodes/1", { title: "T" })).toMatchObject({
    status: 503,
    body: { message: remedy },
  });
  expect(server.log()).toContain("the database is damaged");
  expect(await offprint(site.dir, ["dump"])).toMatchObject({ code: 2, stderr: remedy });
});

/** Makes every transaction fail with the database's own error, until the function that it gives is called. */
function refuseWrites({ db }) {
  const transaction = db.transaction.bind(db);
  const limit = db.dialect === "sqlite" ? "PRAGMA max_page_count = 1" : "SET TRANSACTION READ ONLY";
  db.transaction = (work) =>
    transaction(async () => {
      await db.query(limit);
      if (db.dialect === "sqlite") await db.query("INSERT INTO counters VALUES (zeroblob(9000000), 0)");
      return work();
    });
  return async () => {
    db.transaction = transaction;
    if (db.dialect === "sqlite") await db.transaction(() => db.query("PRAGMA max_page_count = 1000000"));
  };
}

onBothDatabases((open) => {
  test("a database that takes no writes is degraded until it does again", async () => {
    const site = await open({ port: 0 });
    site.site.env.OFFPRINT_API_TOKEN = "token";
    await site.create("a");
    const app = await appOf(site, { start: true });
    const health = async () => (await app.inject("/healthz")).json();
    const save = () =>
      app.inject({
        method: "PATCH",
        url: "/api/nodes/1",
        headers: { authorization: "Bearer token" },
        payload: { title: "T" },
      });
    const mend = refuseWrites(site);
    const refusal = await save();
    const remedy = expect.stringContaining("nothing can be saved");
    expect([refusal.statusCode, refusal.json().message]).toEqual([503, remedy]);
    const database = site.db.dialect === "sqlite" ? "full" : "unwritable";
    expect(await health()).toMatchObject({ status: "degraded", database, remedy });
    for (const url of ["/a", "/search?q=one"]) expect((await app.inject(url)).statusCode).toBe(200);
    await mend();
    await expect.poll(async () => (await health()).status, { timeout: 30_000 }).toBe("ok");
    expect((await save()).statusCode).toBe(200);
  });
});
