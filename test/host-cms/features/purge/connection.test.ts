import { expect, onTestFinished, test } from "vitest";
import { syncNamedConnection } from "../../../../host-cms/features/connections/index.ts";
import { fetchMedia } from "../../../../host-cms/features/fetch-media/index.ts";
import { purgeNodes } from "../../../../host-cms/features/purge/index.ts";
import { tempFolder } from "../../../support/folders.ts";
import { testSite } from "../../../support/site.ts";
import { png } from "../../../support/wordpress/both.ts";
import { startStandIn } from "../../../support/wordpress/stand-in.ts";
import { tracesIn } from "./support.ts";

async function connectedSite() {
  const wordpress = await startStandIn();
  onTestFinished(() => wordpress.stop());
  const picture = await wordpress.upload("axyzzy.png", png("bxyzzy"), { caption: "cxyzzy" });
  const tag = await wordpress.rest("POST", "tags", { name: "dxyzzy" });
  const content = `<p>exyzzy</p><img src="${picture.source_url}"><img src="${wordpress.url}/wp-content/uploads/2020/01/gxyzzy.png">`;
  await wordpress.rest("POST", "posts", { title: "Fxyzzy", content, status: "publish", tags: [tag.id] });
  await wordpress.rest("POST", "posts", {
    title: "Other",
    content: '<img src="https://cdn.example/a.png">',
    status: "publish",
  });
  const blog = { kind: "wordpress", url: wordpress.url, user: wordpress.user, secretEnv: "BLOG_SECRET" };
  const site = await testSite({ mode: "newer", connections: { blog } });
  site.site.env.BLOG_SECRET = wordpress.password;
  const sync = async () => expect((await syncNamedConnection(site.site, "blog")).failure).toBeUndefined();
  await sync();
  const writes = () =>
    wordpress.requests.filter(({ method }) => !["GET", "HEAD", "OPTIONS"].includes(method));
  const find = async () => (await site.dump()).find(({ title }) => title === "Fxyzzy");
  return { wordpress, site, sync, writes, find };
}

test("a connection's page leaves no trace here, is not deleted there, and comes back as the list says", async () => {
  const { site, sync, writes, find } = await connectedSite();
  const { warnings, uploads } = await purgeNodes(site.site, [(await find()).id]);
  expect(warnings).toEqual([expect.stringMatching(/connection "blog".*next sync brings back "Fxyzzy"/)]);
  expect(await tracesIn(site)).toEqual([]);
  await sync();
  expect([writes(), (await find()).status]).toEqual([[], "published"]);
  expect(uploads.map((path) => site.has(path))).toEqual([true]);
});

test("a purge waits for a sync that is under way, which would trash the post", async () => {
  const { wordpress, site, sync, writes, find } = await connectedSite();
  const { id } = await find();
  let purging = null;
  wordpress.intercept = async (_request, proceed) => {
    purging ??= purgeNodes(site.site, [id]);
    // The purge's first transaction is ahead of this one.
    await site.db.transaction(async () => undefined);
    return proceed();
  };
  await sync();
  await purging;
  expect([writes(), await find()]).toEqual([[], undefined]);
});

test("fetch-media gives a connection nothing to push", async () => {
  const { site, sync, writes } = await connectedSite();
  const result = await fetchMedia(site.site, { from: tempFolder({ "a.png": "A" }) });
  expect(result).toMatchObject({ pages: 0, notices: [{ code: "connected" }] });
  await sync();
  expect(writes()).toEqual([]);
});
