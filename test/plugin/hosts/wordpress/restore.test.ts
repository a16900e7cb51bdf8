import { posix } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { png, useWordPress } from "../../../support/wordpress/both.ts";
import { addPost, blocks, connectedSite, NOTHING } from "../../../support/wordpress/site.ts";
import { startStandIn } from "../../../support/wordpress/stand-in.ts";

const wp = useWordPress(startStandIn);

async function emptySite() {
  const fresh = await startStandIn();
  onTestFinished(fresh.stop);
  fresh.state.lastId = 100;
  return fresh;
}

/** A front page that uses a picture, a pattern and a later page, and a locked post with a comment. */
async function pulledSite() {
  const picture = await wp.upload("cat.png", png(), { alt_text: "A cat" });
  const home = await addPost(wp, "home", {}, "pages");
  const [pattern, child] = [
    await addPost(wp, "pattern", {}, "blocks"),
    await addPost(wp, "child", { parent: home.id }, "pages"),
  ];
  await wp.rest("POST", `pages/${home.id}`, { content: homeText(wp, picture, pattern, child) });
  await wp.rest("POST", "settings", { show_on_front: "page", page_on_front: home.id });
  const parent = await wp.rest("POST", "categories", { name: "Pets" });
  const cats = await wp.rest("POST", "categories", { name: "Cats", slug: "felines", parent: parent.id });
  const post = await addPost(wp, "locked", {
    password: "sesame",
    categories: [cats.id],
    featured_media: picture.id,
    meta: { subtitle: "Shh" },
  });
  await wp.rest("POST", "comments", { post: post.id, content: "Purr", author_name: "Sam" });
  const site = await connectedSite({ wp });
  await site.syncWordPress();
  return site;
}

function homeText({ url }, { id, source_url }, pattern, child) {
  const image = `<figure class="wp-block-image"><img src="${source_url}" class="wp-image-${id}"/></figure>`;
  return `<!-- wp:image {"id":${id}} -->${image}<!-- /wp:image --><!-- wp:block {"ref":${pattern.id}} /-->${blocks(`<a href="${url}/?page_id=${child.id}">on</a>`)}`;
}

async function expectWhole(site) {
  const [pages, posts, patterns, media, categories, comments] = await Promise.all(
    ["pages", "posts", "blocks", "media", "categories", "comments"].map(site.all),
  );
  expect([pages, posts, patterns, media, categories, comments].map(({ length }) => length)).toEqual([
    2, 1, 1, 1, 3, 1,
  ]);
  expect(pages).toMatchObject([
    { slug: "home", link: `${site.url}/`, content: { raw: homeText(site, media[0], patterns[0], pages[1]) } },
    { slug: "child", parent: pages[0].id, status: "publish" },
  ]);
  expect(categories[2]).toMatchObject({ slug: "felines", parent: categories[1].id });
  expect(posts[0]).toMatchObject({
    password: "sesame",
    categories: [categories[2].id],
    featured_media: media[0].id,
    meta: { subtitle: "Shh" },
  });
  expect([media[0].alt_text, patterns[0].status]).toEqual(["A cat", "publish"]);
}

test("a dry run writes nothing, and a second run adds nothing, even from another clone", async () => {
  const [{ archive }, fresh] = [await pulledSite(), await emptySite()];
  const site = await connectedSite({ fresh }, { archive });
  const planned = await site.restoreTo("fresh", { dryRun: true });
  expect([planned.posts.length, planned.uploads.length, planned.terms.length]).toEqual([4, 1, 2]);
  expect([fresh.requests.filter(({ method }) => method !== "GET"), await site.dump()]).toEqual([[], []]);
  expect((await site.restoreTo()).problems).toEqual([]);
  for (const one of [site, await connectedSite({ fresh }, { archive })]) {
    expect(await one.restoreTo()).toMatchObject({ posts: [], uploads: [], terms: [], present: 4 });
    expect(await one.syncWordPress()).toEqual(NOTHING);
  }
  await expectWhole(fresh);
});

test.each([false, true])(
  "a wiped site comes back whole though every reply is lost once (synced first: %s)",
  async (syncsFirst) => {
    const site = await pulledSite();
    await wp.reset();
    wp.state.lastId = 4;
    if (syncsFirst)
      expect((await site.syncWordPress()).problems).toEqual([expect.stringContaining("deletions-held")]);
    const lost = new Set();
    wp.intercept = ({ method, route, json, form }, proceed) => {
      const [answer, write] = [proceed(), JSON.stringify([route, json, form?.name])];
      return method === "GET" || lost.has(write) ? answer : lost.add(write) && "drop";
    };
    await expect(site.restoreTo()).rejects.toThrow("broke off");
    expect((await site.syncWordPress()).problems).toEqual([
      expect.stringContaining("restore into this site has not finished"),
    ]);
    for (let runs = 0; runs < 30 && !(await site.restoreTo().catch(() => false)); runs++);
    expect(lost.size).toBeGreaterThan(12);
    await expectWhole(wp);
    expect(await site.syncWordPress()).toEqual(NOTHING);
    expect(await site.dump()).toHaveLength(4);
  },
);

test("a copy for a second connection leaves the first in step, and takes over the installer's sample", async () => {
  await addPost(wp, "sample-page", { content: blocks("Ours") }, "pages");
  const [{ archive }, fresh] = [await pulledSite(), await emptySite()];
  fresh.state.lastId = 1;
  await addPost(fresh, "sample-page", { date_gmt: "2024-01-01T00:00:00" }, "pages");
  const site = await connectedSite({ wp, fresh }, { archive });
  for (const name of ["wp", "fresh"]) await site.syncWordPress(name);
  expect((await site.restoreTo("fresh")).posts).toHaveLength(5);
  expect((await fresh.all("pages")).map(({ slug }) => slug)).toEqual(["sample-page", "home", "child"]);
  expect((await fresh.all("pages"))[0].content.raw).toBe(blocks("Ours"));
  for (const name of ["wp", "fresh"]) expect(await site.syncWordPress(name)).toEqual(NOTHING);
  expect((await site.restoreTo("fresh")).posts).toEqual([]);
});

test("unsent edits and pages written here are restored, and a file that was deleted there is not", async () => {
  await wp.upload("mistake.png", png("x"));
  const pulled = await pulledSite();
  wp.state.media.shift();
  await pulled.syncWordPress();
  pulled.edit("home/child.htm", "<p>two", "<p>2");
  await pulled.create("local", { status: "draft", body: "<p>Ours</p>" });
  const fresh = await emptySite();
  await (await connectedSite({ fresh }, { archive: pulled.archive })).restoreTo();
  const pages = Object.fromEntries(
    (await fresh.all("pages")).map(({ slug, status, content }) => [slug, [status, content.raw]]),
  );
  expect(pages).toMatchObject({
    child: ["publish", blocks("one", "2", "three")],
    local: ["draft", blocks("Ours")],
  });
  expect((await fresh.all("media")).map(({ slug }) => slug)).toEqual(["cat"]);
});

test("into a site that lacks one post, only that one is made, and an unsent edit still goes out", async () => {
  const { archive } = await pulledSite();
  await wp.rest("DELETE", `posts/${(await wp.all("posts"))[0].id}?force=true`);
  const site = await connectedSite({ wp }, { archive });
  site.edit("home/child.htm", "<p>two", "<p>2");
  expect(await site.restoreTo()).toMatchObject({ posts: ["2020/01/02/locked"], uploads: [], terms: [] });
  expect(await site.syncWordPress()).toEqual({
    ...NOTHING,
    steps: expect.arrayContaining(["push home/child"]),
  });
  expect((await wp.all("pages"))[1].content.raw).toBe(blocks("one", "2", "three"));
});

test("a WordPress that files uploads by their post's date gets each into its old folder", async () => {
  wp.state.filesByPostDate = true;
  const post = await addPost(wp, "old", { date_gmt: "2011-07-02T03:04:05" });
  await wp.upload("cat.png", png(), { post: post.id });
  await wp.upload("dog.png", png("dog"), { post: post.id });
  Object.assign(wp.state.media[1], { post: null });
  const pulled = await connectedSite({ wp });
  await pulled.syncWordPress();
  const fresh = await emptySite();
  fresh.state.filesByPostDate = true;
  const site = await connectedSite({ fresh }, { archive: pulled.archive });
  fresh.intercept = ({ form }, proceed) => (form ? proceed() && "drop" : proceed());
  await expect(site.restoreTo()).rejects.toThrow("broke off");
  fresh.intercept = undefined;
  expect((await site.restoreTo()).problems).toEqual([]);
  const [restored, ...others] = fresh.state.posts.values();
  expect([restored.slug, others]).toEqual(["old", []]);
  expect(fresh.state.media.map((item) => [item.media_details.file, item.post])).toEqual([
    ["2011/07/cat.png", restored.id],
    ["2011/07/dog.png", null],
  ]);
});

test("a refused file is reported until it is there, and the post that shows it waits for it", async () => {
  await wp.upload("unused.png", png("x"), { alt_text: "Unused" });
  const [{ archive }, fresh] = [await pulledSite(), await emptySite()];
  const site = await connectedSite({ fresh }, { archive });
  const refusal = { status: 413, headers: {}, body: "" };
  const refuse = (...names) => {
    fresh.intercept = ({ form }, proceed) => (names.includes(form?.name) ? refusal : proceed());
  };
  const reported = async () =>
    (await site.restoreTo()).problems.map(({ item }) => posix.basename(item)).sort();
  refuse("cat.png", "unused.png");
  for (const _run of [1, 2])
    expect(await reported()).toEqual(["cat.png", "fresh", "index", "locked", "unused.png"]);
  expect(site.read("index.htm")).toMatch(/src="files\/[\d/]+cat\.png"/);
  refuse("unused.png");
  for (const _run of [1, 2]) expect(await reported()).toEqual(["unused.png"]);
  await expectWhole(fresh);
  refuse();
  expect(await site.restoreTo()).toMatchObject({
    posts: [],
    uploads: [expect.stringMatching(/unused/)],
    problems: [],
  });
  expect(fresh.state.media.map(({ alt_text }) => alt_text)).toEqual(["A cat", "Unused"]);
  expect(await site.syncWordPress()).toEqual(NOTHING);
});

test.each([false, true])("a rebuilt site loses the installer's samples (pulled first: %s)", async (pulls) => {
  wp.state.lastId = 10;
  const [{ archive }, fresh] = [await pulledSite(), await emptySite()];
  fresh.state.lastId = 0;
  await addPost(fresh, "hello-world", { date_gmt: "2024-01-01T00:00:00" });
  fresh.state.lastId = 100;
  const site = await connectedSite({ fresh }, { archive });
  if (pulls) await site.syncWordPress();
  expect((await site.restoreTo()).notices).toContainEqual(expect.objectContaining({ code: "sample" }));
  expect(fresh.state.posts.get(1).status).toBe("trash");
  expect(await site.syncWordPress()).toEqual(NOTHING);
  expect((await site.dump()).map(({ alias }) => alias).join()).not.toContain("hello-world");
});
