import { expect, onTestFinished, test } from "vitest";
import { ImportedAssetLog } from "../../../../host-cms/content/index.ts";
import { createServer } from "../../../../host-cms/web/server.ts";
import { oldAddressOf } from "../../../../plugin/import/index.ts";
import { buildable } from "./support.ts";
import { webServers } from "./web-servers.ts";

async function movedSite(settings = {}) {
  const site = await buildable({ port: 0, ...settings });
  const moved = (alias, urls, more = {}) =>
    site.create(alias, { formerAliases: urls.map(oldAddressOf), ...more });
  await moved("newts", ["/?p=44", "/?q=node/5"], { terms: { tags: ["pond"] } });
  await moved("older", ["/node?page=2", "/view.php?y=caf%C3%A9+noir&x=1"], {
    body: '<a href="/?p=44#eggs">a</a>',
  });
  await moved("node", ["/view.php?x=1"]);
  await moved("secret", ["/?p=45"], { status: "draft", terms: { tags: ["merger"] } });
  const log = new ImportedAssetLog(() => site.archive);
  for (const [from, to] of [
    ["/tag/pond/", "/tags/pond"],
    ["/?tag=pond", "/tags/pond"],
    ["/?feed=rss2", "/feed.xml"],
    ["/tag/9", "/tags/merger"],
    ["/?cat=9", "/tags/merger"],
  ])
    log.addRedirect(oldAddressOf(from), to);
  return site;
}

const LEADS_TO = {
  "/?p=44": "/newts",
  "/index.php?utm_source=x&p=44&cpage=2": "/newts",
  "/?q=node%2f5": "/newts",
  "/?q=node/5": "/newts",
  "/node?page=2": "/older",
  "/node/?page=2": "/older",
  "/view.php?x=1&y=caf%C3%A9%20noir": "/older",
  "/view.php?y=caf%c3%a9+noir&x=1": "/older",
  "/view.php?x=1&y=tea": "/node",
  "/tag/pond/": "/tags/pond",
  "/?tag=pond": "/tags/pond",
  "/?feed=rss2": "/feed.xml",
  ...{
    "/?p=440": null,
    "/?xp=44": null,
    "/node?page=20": null,
    "/?p=45": null,
    "/?cat=9": null,
    "/tag/9": null,
  },
};

async function redirects(origin) {
  const found = {};
  for (const url of Object.keys(LEADS_TO)) {
    const location = (await fetch(origin + url, { redirect: "manual" })).headers.get("location");
    found[url] = location?.replace(origin, "").replace(/\.html$/, "") ?? null;
  }
  return found;
}

test("the server redirects old addresses of pages and lists, but not to what is private", async () => {
  const { site } = await movedSite();
  const server = await createServer(site, site);
  onTestFinished(() => server.close());
  expect(await redirects(await server.start())).toEqual(LEADS_TO);
});

for (const { name, skip, serve } of webServers)
  test.skipIf(skip)(`${name} does the same with the build's rules`, async () => {
    const site = await movedSite({ serverRules: ["apache", "nginx"] });
    expect(await site.build()).toMatchObject({ problems: [], notices: [] });
    expect(await redirects(await serve(site.out))).toEqual(LEADS_TO);
  });

test("without server rules, the build follows such links itself and says what cannot work", async () => {
  const site = await movedSite();
  const { notices } = await site.build();
  expect(notices).toMatchObject([{ code: "query-address", message: expect.stringContaining("and 6 more") }]);
  expect(site.built("older.html")).toContain('href="newts.html#eggs"');
  expect(site.files().filter((file) => /^tag\/|%3F/.test(file))).toEqual(["tag/pond.html"]);
});
