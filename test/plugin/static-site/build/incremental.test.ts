import { rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { openStaticSiteBuilder } from "../../../../host-cms/features/static-site/index.ts";
import { createTheme, databaseCatalogue, PublicPages } from "../../../../host-cms/theme/index.ts";
import { OffprintError } from "../../../../plugin/index.ts";
import { put, snapshot } from "../../../support/folders.ts";
import { buildable, lines, mtimes } from "./support.ts";

// Few names, chosen to collide with each other and with lists, assets and generated files.
const ALIASES =
  "index a A a.html a/b a/c a/d a/index a/page/2 tags tags/x page/2 feed.xml 404 é/ü files/1.png r/1".split(
    " ",
  );
const ASSETS = ["1.png", "1.PNG", "s.css", "t.css"];
const URLS = [
  ...ALIASES,
  ...ASSETS.map((name) => `files/${name}`),
  "node/1",
  "node/2",
  "a/",
  "a/b.html",
  "tags/y",
];

const links = fc.array(fc.constantFrom(...URLS), { maxLength: 3 });
const fields = {
  alias: fc.constantFrom(null, ...ALIASES),
  title: fc.constantFrom("One", "Two", "Three"),
  status: fc.constantFrom("published", "published", "published", "draft"),
  created: fc.constantFrom("2020-01-01", "2021-01-01", "2022-01-01"),
  terms: fc.subarray(["x", "y", "X"]).map((tags) => ({ tags })),
  body: links.map((urls) => `<p>${urls.map((url) => `<a href="/${url}">${url}</a>`).join(" ")}</p>`),
};
const step = fc.oneof(
  { weight: 4, arbitrary: fc.record({ create: fc.record(fields) }) },
  { weight: 5, arbitrary: fc.record({ node: fc.nat(), edit: fc.record(fields, { requiredKeys: [] }) }) },
  { weight: 1, arbitrary: fc.record({ node: fc.nat(), end: fc.constantFrom("trash", "purge") }) },
  { weight: 3, arbitrary: fc.record({ asset: fc.constantFrom(...ASSETS), urls: fc.option(links) }) },
  {
    weight: 1,
    arbitrary: fc.record({
      settings: fc.constantFrom(
        { pageSize: 1 },
        { pageSize: 3 },
        { siteName: "B" },
        { menu: ["a"] },
        { menu: [] },
      ),
    }),
  },
);
/** `server` keeps one builder and asks only for changes. `part` leaves outdated pages for a later run. */
const round = fc.record({
  steps: fc.array(step, { minLength: 1, maxLength: 5 }),
  by: fc.constantFrom("server", "server", "command", "part"),
});
const PAGES = [
  { route: "/r/:id", params: { nodes: { terms: { tags: "x" } } }, template: ({ node }) => node.html },
  { route: "/node/:id", params: { nodes: { limit: 2 } }, output: "by/:year/:id.html" },
  { route: "/count", template: async ({ nodes }) => `${(await nodes()).length}` },
];

async function apply(site, nodes, { create, node, edit, end, asset, urls, settings }) {
  const chosen = nodes[node % nodes.length];
  if (create) nodes.push((await site.nodes.save(create)).node);
  else if (settings) await site.settings.update(settings);
  else if (asset && urls)
    put(site.archive, `files/${asset}`, urls.map((url) => `a{background:url(/${url})}`).join(""));
  else if (asset) rmSync(site.path(`files/${asset}`), { force: true });
  else if (chosen && end) await site.nodes[end]([chosen.id], "cms");
  else if (chosen) await site.save(chosen, edit);
}

async function play(site, steps, nodes) {
  for (const one of steps) {
    await apply(site, nodes, one).catch((error) => {
      // The alias is taken, or the node has been purged.
      if (!(error instanceof OffprintError)) throw error;
    });
  }
}

const runs = {
  endOnFailure: true,
  seed: Number(process.env.OFFPRINT_SEED ?? 6),
  numRuns: Number(process.env.OFFPRINT_RUNS ?? 20),
};

test("an incremental build equals a clean one after random edits", async () => {
  const world = [
    fc.constantFrom("file", "directory"),
    fc.boolean(),
    fc.array(round, { minLength: 3, maxLength: 8 }),
  ];
  await fc.assert(
    fc.asyncProperty(...world, async (buildLayout, hasRules, rounds) => {
      const settings = { buildLayout, pageSize: 2, serverRules: ["apache", "nginx"] };
      const site = await buildable(settings, { pages: hasRules ? PAGES : [] });
      const [server, nodes] = [await openStaticSiteBuilder(site.site), []];
      let hasAssetChanged = false;
      await server.run();
      for (const [index, { steps, by }] of rounds.entries()) {
        await play(site, steps, nodes);
        hasAssetChanged ||= steps.some(({ asset }) => asset);
        if (by === "part") {
          await server.run({ quick: true, make: ["/"] });
          continue;
        }
        const [before, times] = [snapshot(site.out), mtimes(site.out)];
        // Only a whole run looks at assets that no changed page uses.
        const report = await (by === "server" ? server.run({ quick: !hasAssetChanged }) : site.build());
        hasAssetChanged = false;
        const out = join(site.dir, `clean-${index}`);
        const clean = await (await openStaticSiteBuilder(site.site, { out })).run();
        const after = snapshot(site.out);
        expect(after).toEqual(snapshot(out));
        expect(lines(report.problems).sort()).toEqual(lines(clean.problems).sort());
        if (by === "command") expect(report.brokenLinks).toEqual(clean.brokenLinks);
        const touched = Object.entries(mtimes(site.out)).filter(
          ([file, time]) => before[file] === after[file] && times[file] !== time,
        );
        expect(touched.filter(([file]) => file !== ".offprint-build")).toEqual([]);
      }
      await site.close();
    }),
    runs,
  );
}, 600_000);

test("each built page is what the server would answer", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 10, maxLength: 30 }), async (steps) => {
      const site = await buildable({ buildLinks: "unchanged", pageSize: 2 });
      await play(site, steps, []);
      const builder = await openStaticSiteBuilder(site.site);
      await builder.run();
      const catalogue = databaseCatalogue(site.db, site.nodes);
      const pages = new PublicPages({
        catalogue,
        theme: createTheme(site.dir),
        settings: () => site.settings.current,
        search: false,
      });
      for (const path of [
        ...ALIASES,
        "tags/y",
        "tags/x/page/2",
        "page/1",
        "page/3",
        "é",
        "sitemap.xml",
        "menu.json",
      ]) {
        const [reply, built] = [await pages.render(path), builder.pageAt(`/${encodeURI(path)}`)];
        const isOwn =
          built?.origin === "host" && decodeURI(built.url) === `/${path}`.replace(/^\/index$/, "/");
        if (isOwn) expect(site.built(built.file)).toBe(reply.body);
        // A folder's later pages are left out where a node stands in place of its first.
        else if (path !== "a/page/2") expect(reply.status, path).not.toBe(200);
      }
      await site.close();
    }),
    runs,
  );
}, 600_000);

test("a page's assets go when it leaves a redirect that has no file", async () => {
  const site = await buildable();
  put(site.archive, "files/1.png", "picture");
  const node = await site.create("tags/x", { body: '<img src="/files/1.png"/>' });
  const server = await openStaticSiteBuilder(site.site);
  expect((await server.run()).written).toContain("files/1.png");
  await site.save(node, { alias: null, terms: { tags: ["X"] }, body: "" });
  expect((await server.run({ quick: true })).removed).toContain("files/1.png");
});

test("a stylesheet is made again when a link that it shares with a page starts to work", async () => {
  const site = await buildable();
  put(site.archive, "files/s.css", "a{background:url(/files/late.png)}");
  await site.create("a", { body: '<a href="/files/s.css"><img src="/files/late.png"/></a>' });
  await site.build();
  put(site.archive, "files/late.png", "picture");
  await site.build();
  expect(snapshot(site.out)["files/s.css"]).toBe("a{background:url(late.png)}");
});
