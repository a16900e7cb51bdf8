import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { mtimes } from "../../plugin/static-site/build/support.ts";
import { listFiles, put, snapshot } from "../../support/folders.ts";
import { commandSite } from "./support.ts";

async function siteWithRule() {
  const site = await commandSite();
  put(site.dir, "package.json", '{"type": "module"}');
  put(
    site.dir,
    "offprint.config.js",
    'export default { pages: [{ route: "/robots.txt", template: () => "Allow: /" }] };',
  );
  const [one, two] = [await site.create("x/one"), await site.create("x/two")];
  put(site.out, "CNAME", "example.org");
  return { site, one, two };
}

test("build writes the site, with the page rules of offprint.config.js", async () => {
  const { site } = await siteWithRule();
  expect(await site.run("build")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^11 written \(/),
    stderr: "",
  });
  expect(snapshot(site.out)["robots.txt"]).toBe("Allow: /");
});

test("build --only builds one page, and refuses one that does not exist", async () => {
  const { site, one, two } = await siteWithRule();
  await site.run("build");
  await site.save(one, { title: "New" });
  await site.save(two, { title: "New" });
  expect(await site.json("build", "--only", "x/one")).toMatchObject({ written: ["x/one.html"], removed: [] });
  expect((await site.json("build")).written).toContain("x/two.html");
  expect(await site.run("build", "--only", "/nothing")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("no published page"),
  });
});

test("clean removes only what builds wrote", async () => {
  const { site } = await siteWithRule();
  await site.run("build");
  const before = mtimes(site.out);
  expect((await site.run("clean", "--dry-run")).stdout).toContain("remove x/one.html");
  expect(mtimes(site.out)).toEqual(before);
  rmSync(join(site.dir, "data/cache"), { recursive: true });
  expect((await site.json("clean")).removed).toHaveLength(11);
  expect(listFiles(site.out)).toEqual(["CNAME"]);
});

test("a broken link exits 1, unless it is allowed", async () => {
  const site = await commandSite();
  await site.create("a", { body: '<a href="/gone">x</a>' });
  expect(await site.run("build")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^\/a: links to \/gone/),
  });
  expect((await site.run("build", "--allow-broken-links")).code).toBe(0);
});

test("a folder that would expose private files exits 2", async () => {
  const site = await commandSite();
  for (const out of [site.dir, join(site.archive, "www")])
    expect(await site.run("build", "--out", out)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("cannot hold the static site"),
    });
  expect(existsSync(join(site.dir, "index.html"))).toBe(false);
});
