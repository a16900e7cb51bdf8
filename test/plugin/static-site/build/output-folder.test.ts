import { existsSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { listFiles, put, tempFolder } from "../../../support/folders.ts";
import { buildable, lines, mtimes } from "./support.ts";

test("keeps unchanged files as they are, mends damaged ones, and removes stale ones", async () => {
  const site = await buildable({ menu: [] });
  const gone = await site.create("old/gone");
  await site.create("kept");
  await site.create("damaged");
  await site.build();
  const before = mtimes(site.out);
  expect(await site.build({ force: true })).toMatchObject({ written: [], removed: [] });
  expect(mtimes(site.out)).toEqual(before);

  put(site.out, "damaged.html", "oops");
  rmSync(join(site.dir, "data/cache"), { recursive: true });
  await site.save(gone, { status: "draft" });
  expect((await site.build()).removed.sort()).toEqual(["old.html", "old/gone.html"]);
  expect(existsSync(join(site.out, "old"))).toBe(false);
  expect(site.built("damaged.html")).toContain("Title of damaged");
  expect(mtimes(site.out)["kept.html"]).toBe(before["kept.html"]);
});

test("replaces no file of someone else's, and follows no link out of the folder", async () => {
  const [site, elsewhere] = [await buildable(), tempFolder()];
  await site.create("mine");
  await site.create("linked/page");
  put(site.out, "mine.html", "by hand");
  symlinkSync(elsewhere, join(site.out, "linked"));
  const { problems } = await site.build();
  expect(problems.map(({ item, code }) => `${code} ${item}`).sort()).toEqual([
    "in-the-way /mine",
    "symlink /linked/page",
  ]);
  expect(site.built("mine.html")).toBe("by hand");
  expect(listFiles(elsewhere)).toEqual([]);
});

test("a build large enough for the writing thread equals one without it", async () => {
  const site = await buildable();
  const body = (n) => `<a href="/p/${(n * 7) % 600}">é</a>`;
  await site.nodes.saveMany(
    Array.from({ length: 600 }, (_, n) => ({ title: `T${n}`, alias: `p/${n}`, body: body(n) })),
  );
  put(site.out, "p/5.html/theirs", "x");
  expect(lines((await site.build()).problems)).toEqual([expect.stringMatching(/^\/p\/5: .*is a folder/)]);
  expect(site.files().length).toBeGreaterThan(660);
  expect((await site.build()).rendered).toBe(1);
  expect((await site.build({ force: true })).written).toEqual([]);
});
