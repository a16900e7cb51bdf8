import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { mtimes } from "../../../plugin/static-site/build/support.ts";
import { s3Place, siteAt } from "../../../plugin/static-site/publish/targets.ts";
import { offprint } from "../../../support/cli.ts";
import { listFiles, put, snapshot, tempFolder } from "../../../support/folders.ts";
import { testSite } from "../../../support/site.ts";

async function commandSite(settings = {}) {
  const site = await testSite({ baseUrl: "https://example.org", ...settings });
  const run = (...args) => offprint(site.dir, args);
  return Object.assign(site, {
    run,
    out: join(site.dir, "public"),
    json: async (...args) => JSON.parse((await run(...args, "--json")).stdout),
  });
}

test("build reads offprint.config.js, builds one page on request, and clean removes only what it wrote", async () => {
  const site = await commandSite();
  put(site.dir, "package.json", '{"type": "module"}');
  put(
    site.dir,
    "offprint.config.js",
    'export default { pages: [{ route: "/robots.txt", template: () => "Allow: /" }] };',
  );
  const [one, two] = [await site.create("x/one"), await site.create("x/two")];
  put(site.out, "CNAME", "example.org");
  expect(await site.run("build")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^11 written \(/),
    stderr: "",
  });
  expect(snapshot(site.out)["robots.txt"]).toBe("Allow: /");

  await site.save(one, { title: "New" });
  await site.save(two, { title: "New" });
  expect(await site.json("build", "--only", "x/one")).toMatchObject({ written: ["x/one.html"], removed: [] });
  expect((await site.json("build")).written).toContain("x/two.html");
  expect(await site.run("build", "--only", "/nothing")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("no published page"),
  });

  const before = mtimes(site.out);
  expect((await site.run("clean", "--dry-run")).stdout).toContain("remove x/one.html");
  expect(mtimes(site.out)).toEqual(before);
  rmSync(join(site.dir, "data/cache"), { recursive: true });
  expect((await site.json("clean")).removed).toHaveLength(11);
  expect(listFiles(site.out)).toEqual(["CNAME"]);
});

test("a broken link exits 1, and a folder that would expose private files exits 2", async () => {
  const site = await commandSite();
  await site.create("a", { body: '<a href="/gone">x</a>' });
  expect(await site.run("build")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^\/a: links to \/gone/),
  });
  expect((await site.run("build", "--allow-broken-links")).code).toBe(0);
  for (const out of [site.dir, join(site.archive, "www")])
    expect(await site.run("build", "--out", out)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("cannot hold the static site"),
    });
  expect(existsSync(join(site.dir, "index.html"))).toBe(false);
});

test("publish sends the build to the target in the settings, and holds back a mass deletion", async () => {
  const place = await s3Place();
  const { target, endpoint, env } = place.options;
  const site = await commandSite({ publishTarget: target, publishEndpoint: endpoint });
  const publish = (...args) => offprint(site.dir, ["publish", ...args], { env });
  expect(await publish()).toMatchObject({ code: 2, stderr: expect.stringContaining("Build the site first") });
  const { results } = await site.nodes.saveMany(Array.from({ length: 25 }, (_, n) => ({ title: `T${n}` })));
  await site.run("build");
  expect((await publish("--dry-run")).stdout).toMatch(/^add +node\/1\.html$/m);
  expect(await place.all()).toEqual({});
  expect((await publish()).code).toBe(0);
  const { ".offprint-build": _, ...built } = snapshot(site.out);
  expect(await siteAt(place)).toEqual(built);

  await site.nodes.trash(results.map(({ node }) => node.id));
  await site.run("build");
  expect(await publish()).toMatchObject({ code: 1, stderr: expect.stringContaining("--confirm-deletes") });
  expect(await siteAt(place)).toHaveProperty(["node/1.html"]);
  expect((await publish("--confirm-deletes")).code).toBe(0);
  expect(await siteAt(place)).not.toHaveProperty(["node/1.html"]);

  const folder = tempFolder();
  expect((await site.json("publish", folder)).actions).toHaveLength(7);
});

test("render prints a node's file through a stylesheet, and renderings are built and linked", async () => {
  const site = await commandSite({ renderings: ["count.xsl"] });
  const sheet = (
    body,
  ) => `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:h="http://www.w3.org/1999/xhtml">
<xsl:output method="text"/><xsl:param name="unit"/><xsl:template match="/">
${body}</xsl:template></xsl:stylesheet>`;
  put(site.dir, "count.xsl", sheet('<xsl:value-of select="concat(count(//h:p), $unit)"/>'));
  await site.create("소개/팀");
  await site.create("draft", { status: "draft" });
  const render = (...args) => site.run("render", ...args, "--xsl", "count.xsl");
  expect(await render("/소개/팀", "--param", "unit= paragraphs")).toEqual({
    code: 0,
    stdout: "3 paragraphs",
    stderr: "",
  });
  expect(await render("nothing")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("no node has that alias"),
  });

  expect((await site.run("build")).code).toBe(0);
  const files = snapshot(site.out);
  expect(Object.entries(files).filter(([file]) => file.endsWith(".txt"))).toEqual([
    ["소개/팀.count.txt", "3"],
  ]);
  expect(files["소개/팀.html"]).toContain(
    '<link rel="alternate" type="text/plain" title="count" href="%ED%8C%80.count.txt">',
  );
  put(site.dir, "count.xsl", sheet("new"));
  expect((await site.json("build")).written).toEqual(["소개/팀.count.txt"]);
  put(site.dir, "count.xsl", sheet('<xsl:value-of select="1 +"/>'));
  expect(await site.run("build")).toMatchObject({ code: 2, stderr: expect.stringContaining("count.xsl:3") });
});
