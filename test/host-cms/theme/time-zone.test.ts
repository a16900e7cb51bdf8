import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { offprint } from "../../support/cli.ts";
import { put } from "../../support/folders.ts";
import { startServer } from "../../support/server.ts";
import { testSite } from "../../support/site.ts";

const LATE = { created: "2026-03-01T23:30:00Z", modified: "2026-03-02T08:00:00Z" };
const daysIn = (page) => [...page.matchAll(/<time [^>]*>([^<]*)/g)].map(([, day]) => day);

test("pages and lists show the day in the site's time zone, and in the page's language", async () => {
  const site = await testSite({ timeZone: "Europe/Berlin" });
  await site.create("late", { ...LATE, language: "de" });
  const server = await startServer(site.dir);
  // It was changed on the same day in Berlin, so the page does not say "updated".
  expect(daysIn((await server.get("/late")).text)).toEqual(["2. März 2026"]);
  expect(daysIn((await server.get("/page/1")).text)).toEqual(["2. März 2026"]);
});

test("a change of time zone reaches the next build, and leaves the file and the feed in UTC", async () => {
  const site = await testSite();
  await site.create("late", LATE);
  const built = (name) => readFileSync(join(site.dir, "public", name), "utf8");
  await offprint(site.dir, ["build"]);
  expect(daysIn(built("late.html"))).toEqual(["March 1, 2026", "March 2, 2026"]);

  put(site.dir, "offprint.json", '{"timeZone": "Asia/Tokyo"}');
  await offprint(site.dir, ["build"]);
  expect(daysIn(built("late.html"))).toEqual(["March 2, 2026"]);
  expect(built("feed.xml")).toContain(`<published>${LATE.created}</published>`);
  expect(site.read("late.htm")).toContain(LATE.created);
});
