import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { hashOf } from "../../../../plugin/core/index.ts";
import { publish } from "../../../../plugin/static-site/public.ts";
import { tempFolder } from "../../../support/folders.ts";
import { faults, listed, pages, places, RECORD, siteAt } from "./targets.ts";

for (const { kind, start, skip } of places) {
  describe.skipIf(skip)(kind, () => {
    // Every build is a new folder, as it is on a fresh clone.
    const send = (place, files, more = {}) =>
      publish({ ...place.options, folder: tempFolder(files), ...more });

    test("sends assets first, then only what changed, and removes only its own", async () => {
      const place = await start();
      await place.put("theirs.txt", "kept");
      const site = { ".htaccess": "rules", "a.html": "a", "old/b.html": "b", "z.css": "z" };
      const first = await send(place, { ...site, ".offprint-build.json": "{}", ".offprint/x": "x" });
      expect(listed(first).map((line) => line.split(".").pop())).toEqual(["css", "html", "html", "htaccess"]);
      expect(await siteAt(place)).toEqual({ ...site, "theirs.txt": "kept" });
      expect(await send(place, site)).toMatchObject({ actions: [], unchanged: 4, problems: [] });
      expect((await send(place, site, { force: true })).actions).toHaveLength(4);

      const next = { ".htaccess": "rules", "a.html": "A", "z.css": "z", "new.png": "png" };
      const expected = ["add new.png", "update a.html", "remove old/b.html"];
      const before = await place.all();
      expect(listed(await send(place, next, { dryRun: true }))).toEqual(expected);
      expect(await place.all()).toEqual(before);
      const seen = [];
      const onProgress = ({ done, total }) => seen.push(`${done}/${total}`);
      expect(listed(await send(place, next, { onProgress }))).toEqual(expected);
      expect(seen).toEqual(["1/3", "2/3", "3/3"]);
      expect(await siteAt(place)).toEqual({ ...next, "theirs.txt": "kept" });
    });

    test("sends and removes odd names and empty files", async () => {
      const place = await start();
      const names = [
        "a b.html",
        " lead.txt",
        "소개/팀 😀.html",
        "100%.txt",
        "%20.txt",
        "%2e%2e/x",
        "a#b",
        "a?b=c",
      ];
      const site = Object.fromEntries(
        [...names, "a+b (1)!.txt", "-rf", "__proto__", "d/.offprint"].map((name) => [name, name]),
      );
      site.empty = "";
      expect((await send(place, site)).problems).toEqual([]);
      const { ["__proto__"]: _, ...plain } = site;
      expect(await siteAt(place)).toMatchObject(plain);
      expect((await send(place, site)).actions).toEqual([]);
      expect((await send(place, { "index.html": "i" }, { confirm: () => true })).problems).toEqual([]);
      expect(Object.keys(await place.all()).sort()).toEqual([RECORD, "index.html"]);
    });

    test("lets a file and a folder take each other's place", async () => {
      const place = await start();
      for (const site of [
        { a: "file" },
        { "a/b/c.html": "page" },
        { a: "again" },
        { "a/b/d.html": "page" },
      ]) {
        expect((await send(place, site)).problems).toEqual([]);
        expect(await siteAt(place)).toEqual(site);
      }
    });

    test("holds a mass deletion back until it is confirmed", async () => {
      const place = await start();
      await send(place, pages(8));
      const site = { "index.html": "i" };
      const confirm = () => expect.unreachable();
      expect((await send(place, site, { dryRun: true, confirm })).unconfirmed).toHaveLength(8);
      for (const more of [{}, { confirm: async () => false }]) {
        expect((await send(place, site, more)).problems).toMatchObject([{ code: "publish-unconfirmed" }]);
        expect(await siteAt(place)).toEqual({ ...pages(8), ...site });
      }
      await send(place, site, { confirm: ({ paths, published }) => paths.length === 8 && published === 9 });
      expect(await siteAt(place)).toEqual(site);
    });

    test("leaves a stale file that someone has replaced", async () => {
      const place = await start();
      await send(place, { "a.html": "a", "b.html": "b" });
      await place.put("b.html", "theirs now");
      expect(faults(await send(place, { "a.html": "a" }))).toEqual(["publish-foreign b.html"]);
      expect(await siteAt(place)).toEqual({ "a.html": "a", "b.html": "theirs now" });
      expect((await send(place, { "a.html": "a" })).problems).toEqual([]);
    });

    test("ignores paths in the record that lead outside, and survives a damaged record", async () => {
      const place = await start();
      await place.put("../outside.txt", "x");
      const paths = [
        "../outside.txt",
        "/outside.txt",
        "a/../../outside.txt",
        "..\\outside.txt",
        "a\r\nDELE b",
        "",
      ];
      const files = Object.fromEntries(paths.map((path) => [path, hashOf("x")]));
      await place.put(RECORD, JSON.stringify({ version: 1, files, pending: {} }));
      const report = await send(place, { "a.html": "a" });
      expect(listed(report)).toEqual(["add a.html"]);
      expect(report.problems).toHaveLength(paths.length);
      if (place.root) rmSync(join(place.root, "../outside.txt"));

      await place.put(RECORD, '{"version": 1, "fi');
      expect(faults(await send(place, { "b.html": "b" }))).toEqual([`publish-bad-record ${RECORD}`]);
      expect(await siteAt(place)).toEqual({ "a.html": "a", "b.html": "b" });
    });

    test("reports a failing file, sends the rest, and tries it again next time", async () => {
      const place = await start();
      const site = { "a.css": "a", "b.html": "b", "c.html": "c" };
      const folder = tempFolder(site);
      const onProgress = () => rmSync(join(folder, "b.html"), { force: true });
      expect(faults(await publish({ ...place.options, folder, onProgress }))).toEqual(["ENOENT b.html"]);
      expect(await siteAt(place)).toEqual({ "a.css": "a", "c.html": "c" });
      expect(listed(await send(place, site))).toEqual(["add b.html"]);
    });
  });
}
