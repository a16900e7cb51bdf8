import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { openStaticSiteBuilder } from "../../../../host-cms/features/static-site/index.ts";
import { withTimeout } from "../../../../plugin/static-site/rules/timeout.ts";
import { offprint } from "../../../support/cli.ts";
import { put, snapshot, tempFolder } from "../../../support/folders.ts";
import { buildable, lines } from "./support.ts";

const SECRET = { title: "Secret", body: "<p>Secret</p>" };
const leaks = (site) => site.files().filter((file) => site.built(file).includes("Secret"));

/** `breakable(work)` throws once `state.isBroken` is set. */
function fuse() {
  const state = { isBroken: false };
  const breakable =
    (work) =>
    (...given) => {
      if (state.isBroken) throw new Error("broken");
      return work(...given);
    };
  return [state, breakable];
}

describe.each(["command", "server"])("a failing page, built by a %s", (by) => {
  async function start(settings, config) {
    const site = await buildable(settings, config);
    const server = await openStaticSiteBuilder(site.site);
    const build = (more = {}) => (by === "server" ? server.run({ quick: true, ...more }) : site.build(more));
    return { site, build };
  }

  test.each(["draft", "trash", "purge"])("loses a file that showed a withdrawn node: %s", async (how) => {
    const [state, breakable] = fuse();
    const first = async ({ nodes }) => (await nodes({ ids: [1] }))[0].html;
    const pages = [
      { route: "/feat.html", template: first },
      {
        route: "/other.html",
        template: breakable(async ({ nodes }) => (await nodes({ ids: [2] }))[0].title),
      },
    ];
    const { site, build } = await start({}, { pages });
    const [node] = [await site.create("one", SECRET), await site.create("two")];
    await build();
    state.isBroken = true;
    await (how === "draft" ? site.save(node, { status: "draft" }) : site.nodes[how]([node.id], "cms"));
    const { problems, removed } = await build();
    expect(lines(problems)).toEqual([
      expect.stringMatching(/^\/feat.html: .* Its old file, feat.html, was removed/),
      expect.stringMatching(/^\/other.html: .* Its last good file, other.html, stays\.$/),
    ]);
    expect([removed.includes("feat.html"), leaks(site)]).toEqual([true, []]);
    expect(lines((await build()).problems)[0]).toMatch(/Correct the rule\.$/);
  });

  test("loses a list with a withdrawn node, also after earlier failures, and keeps other pages", async () => {
    const [state, breakable] = fuse();
    const theme = {
      list: breakable(({ items }) => items.map(({ title }) => title).join()),
      node: breakable(({ node }) => node.html),
    };
    const { site, build } = await start({ menu: [] }, { theme });
    put(site.archive, "files/a.png", "png");
    const node = await site.create("a/one", { ...SECRET, terms: { tags: ["x"] } });
    await site.create("a/two", { terms: { tags: ["x"] }, body: '<img src="/files/a.png">' });
    await build();
    const before = snapshot(site.out);
    state.isBroken = true;
    await build({ force: true });
    expect(snapshot(site.out)).toEqual(before);
    await site.save(node, { status: "draft" });
    await build({ make: ["/feed.xml"] });
    await build({ force: true });
    expect(leaks(site)).toEqual([]);
    expect(site.files()).toEqual(expect.arrayContaining(["a/two.html", "files/a.png"]));

    // Once all is built, that withdrawal counts against no file.
    state.isBroken = false;
    await build();
    state.isBroken = true;
    expect((await build({ force: true })).removed).toEqual([]);
  });

  test("loses pages whose menu showed it, and a page or rendering whose alias has passed on", async () => {
    const [state, breakable] = fuse();
    const layout = breakable(({ menu, content }) => menu.map(({ title }) => title) + content);
    const { site, build } = await start({ renderings: ["t.xsl"] }, { theme: { layout } });
    put(
      site.dir,
      "t.xsl",
      `<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:output method="text"/>
<xsl:template match="/"><xsl:value-of select="if (contains(., 'Bad')) then error() else ."/></xsl:template></xsl:stylesheet>`,
    );
    const [inMenu, held] = [await site.create("top", SECRET), await site.create("a/held", SECRET)];
    const heir = await site.create("a/heir");
    await site.create("a/plain");
    await build();
    expect(leaks(site)).toEqual(expect.arrayContaining(["a/plain.html", "a/held.t.txt"]));
    state.isBroken = true;
    await site.nodes.purge([inMenu.id, held.id], "cms");
    await site.save(heir, { alias: "a/held", title: "Bad" });
    await build();
    expect(leaks(site)).toEqual([]);
  });

  test("loses the pages that a failing provider listed from a withdrawn node", async () => {
    const [state, breakable] = fuse();
    const titles = breakable(async ({ nodes }) => (await nodes()).map(({ id, title }) => ({ id, title })));
    const pages = [
      { route: "/t/:id", params: titles, template: ({ params }) => params.title },
      { route: "/fixed/:x", params: breakable(() => ["a"]), template: () => "fixed" },
    ];
    const { site, build } = await start({}, { pages });
    const node = await site.create("one", SECRET);
    await build();
    state.isBroken = true;
    await site.create("two");
    await build();
    expect(leaks(site)).toContain("t/1.html");
    await site.save(node, { status: "draft" });
    await build();
    expect([leaks(site), site.built("fixed/a.html")]).toEqual([[], "fixed"]);
  });
});

test("with the cache gone, nothing is known of a failing page's file, so it goes", async () => {
  const template = async ({ nodes }) => (await nodes())[0].html;
  const site = await buildable({}, { pages: [{ route: "/feat.html", template }] });
  const node = await site.create("one", SECRET);
  await site.build();
  await site.save(node, { status: "draft" });
  rmSync(join(site.dir, "data/cache"), { recursive: true });
  await site.build();
  expect(leaks(site)).toEqual([]);
});

const buildWith = (config) =>
  offprint(tempFolder({ "package.json": '{"type":"module"}', "offprint.config.js": config }), ["build"]);

test("code that never answers is named, and the rest is built", async () => {
  const { code, stdout, stderr } = await buildWith(`const never = () => new Promise(() => {});
export default { minifiers: { html: never }, pages: [
  { route: "/a/:n", params: [1, 2], template: never },
  { route: "/b/:n", params: never },
  { route: "/c/:n", async *params() { await never(); } },
  { route: "/d", template: () => "d", minify: true },
] };`);
  expect([code, stdout]).toEqual([1, expect.stringMatching(/written.*5 needing attention/)]);
  expect(stderr.match(/never settles/g)).toHaveLength(5);
  expect(await buildWith("await new Promise(() => {});")).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/offprint.config.js: it awaits a promise that never settles/),
  });
});

test("a process with other work gives up on such code in the end", async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const waiting = withTimeout(new Promise(() => {}));
  vi.runAllTimers();
  await expect(waiting).rejects.toThrow("no answer within 120 seconds");
});

test("unknown keys of the config are named", async () => {
  const { code, stderr } = await buildWith("export default { page: [], theme: { nod: 1 }, minifiers: [] };");
  expect(code).toBe(0);
  expect(stderr).toMatch(
    /"page" is not an option.*"theme.nod" is not an option.*"minifiers" is not an object/s,
  );
});

test("an async theme template is refused", async () => {
  const site = await buildable({}, { theme: { notFound: async () => "late" } });
  expect(lines((await site.build()).problems)).toEqual([
    expect.stringMatching(/theme.notFound gave a promise/),
  ]);
});
