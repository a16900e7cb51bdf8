import { join } from "node:path";
import { expect, test } from "vitest";
import { importItems } from "../../../../host-cms/features/import/index.ts";
import { openStaticSiteBuilder } from "../../../../host-cms/features/static-site/index.ts";
import { uuidFromName } from "../../../../plugin/core/index.ts";
import { put, snapshot, tempFolder } from "../../../support/folders.ts";
import { testSite } from "../../../support/site.ts";
import { collect } from "../collect.ts";
import { importAndServe, importInto, serve } from "./import-and-serve.ts";

const page = (matter, body = "Text") => `---\n${matter}\n---\n${body}`;

const HUGO = {
  "hugo.toml": `title = "Shed"
languageCode = "en_gb"
timeZone = "America/New_York"
permalinks.posts = "/:year/:slug/"
menu.main = [{name = "Posts", url = "/posts/", weight = 2}, {name = "CV", url = "/cv.pdf", parent = "About"}]`,
  "content/_index.md": page("title: Home", ""),
  "content/about.md": page("title: About\nmenu: {main: {weight: 1}}", "[tag](../tags/big-trees/)"),
  "content/posts/_index.md": page("title: Posts", ""),
  "content/posts/trip/index.md": page("title: Trip\ndate: 2020-05-06\ntags: [Big Trees]\ncover: cover.png"),
  "content/posts/trip/cover.png": "cover",
  "content/posts/hidden/index.md": page("title: Hidden\nprivate: true"),
  "content/posts/hidden/pay.csv": "SECRET",
  "content/posts/notes.org": "* Notes",
  "static/cv.pdf": "cv",
  "static/theme.css": "",
  "static/demo/index.html": "<p>Demo</p>",
};

test("a Hugo site brings its name, menu, files, and the addresses of its lists", async () => {
  const { site, result, get } = await importAndServe(tempFolder(HUGO));
  expect(site.settings.current).toMatchObject({
    siteName: "Shed",
    language: "en-GB",
    menu: [
      { label: "About", path: "about", children: [{ label: "CV", url: "/files/static/cv.pdf" }] },
      { label: "Posts", path: "page/1" },
    ],
  });
  expect(await site.at("2020/trip")).toMatchObject({ created: "2020-05-06T04:00:00Z", language: "en-GB" });
  for (const list of ["/", "/posts/", "/tags/big-trees/", "/index.xml"])
    expect((await get(list)).text).toContain("Trip");
  expect([(await get("/2020/trip/cover.png")).text, (await get("/cv.pdf")).text]).toEqual(["cover", "cv"]);
  expect(site.pages().filter((file) => file.startsWith("files/"))).toEqual([
    "files/content/posts/trip/cover.png",
    "files/static/cv.pdf",
  ]);
  expect(
    result.notices
      .filter(({ code }) => code === "attention")
      .map(({ item }) => item)
      .sort(),
  ).toEqual(["content/posts/hidden/index.md", "content/posts/notes.org", "static/demo/index.html"]);
  expect(await (await openStaticSiteBuilder(site.site)).run()).toMatchObject({
    problems: [],
    brokenLinks: [],
  });
  // A static host looks for this file at the old address, which ends in a slash.
  expect(snapshot(join(site.dir, "public"))["2020/trip/index.html"]).toContain("url=../trip.html");
});

test("Jekyll's plain HTML pages come in beside its posts, and its feed's template does not", async () => {
  const { site, result, get } = await importAndServe(
    tempFolder({
      "_config.yml": "title: Shed",
      "feed.xml": "---\n---\n{% for post in site.posts %}",
      "_posts/2020-01-02-a.md": page("title: A", "[feed](/feed.xml) [demo](/demo/)"),
      "about.md": page("title: About"),
      "demo/index.html": '<title>Demo</title><p>A demo. <img src="d.png"></p>',
      "demo/d.png": "png",
      Rakefile: "",
      "_posts/unused.png": "SECRET",
    }),
  );
  expect([...result.problems, ...result.notices]).toEqual([]);
  expect((await site.at("2020/01/02/a.html")).body).toBe("[feed](/feed.xml) [demo](/demo)");
  expect((await get("/demo/")).text).toContain("A demo.");
  // Pages with no date show none, and come after the posts.
  expect((await get("/")).text.match(/<h2><a.*?>(.*?)</)[1]).toBe("A");
  expect((await get("/about.html")).text).not.toContain("byline");
  expect(site.pages().filter((file) => file.startsWith("files/"))).toEqual(["files/demo/d.png"]);
});

test("a site that comes in as drafts publishes no file", async () => {
  const { site } = await importAndServe(tempFolder(HUGO), { status: "draft" });
  expect(site.pages().filter((file) => file.startsWith("files/"))).toEqual([]);
});

test("with a prefix, pages, files and links go below it", async () => {
  const { site, get } = await importAndServe(tempFolder(HUGO), { prefix: "old" });
  expect((await get("/old/2020/trip/cover.png")).text).toBe("cover");
  expect((await site.at("old/about")).body).toBe("[tag](/old/tags/big-trees)");
  expect((await get("/old/tags/big-trees")).path).toBe("/tags/Big%20Trees");
  expect(site.settings.current.siteName).not.toBe("Shed");
});

test("nodes from an import that ignored permalinks move, and every address that they had redirects", async () => {
  const folder = tempFolder({
    "_config.yml": "permalink: /:year/:title/\nheader_pages: [a.md]",
    "_posts/2020-01-02-hello.md": page("title: One", "## Part"),
    "_posts/2021-01-02-hello.md": page("title: Two"),
    // Each wants the address that the next one has.
    "a.md": page("title: A\nslug: first\nurl: /x\npermalink: /y"),
    "b.md": page("title: B\nurl: /y\npermalink: /z"),
    "c.md": page("title: C\nurl: /z"),
  });
  const earlier = {
    "hello:2020-01-02": "hello",
    "hello:2021-01-02": "hello-2",
    "x:": "x",
    "y:": "y",
    "z:": "z",
  };
  const site = await testSite();
  await importItems(
    site.site,
    Object.entries(earlier).map(([identity, alias]) => ({
      ...{ source: alias, notes: [] },
      input: { uuid: uuidFromName(`markdown:${identity}`), title: alias, alias },
    })),
  );
  expect(await importInto(site, folder)).toMatchObject({ created: 0, updated: 5, problems: [] });
  put(folder, "_config.yml", "permalink: /blog/:year/:title/");
  expect(await importInto(site, folder)).toMatchObject({ created: 0, problems: [] });

  const { get } = await serve(site);
  const old = ["/hello", "/hello-2", "/2020/hello/", "/x"];
  expect(await Promise.all(old.map(async (path) => (await get(path)).path))).toEqual([
    "/blog/2020/hello",
    "/blog/2021/hello",
    "/blog/2020/hello",
    "/y",
  ]);
});

test("the address of an empty section that an earlier import published leads to a list", async () => {
  const folder = tempFolder({
    "hugo.toml": 'languages.en.contentDir = "content/en"\npermalinks.posts = "/:slug/"',
    "content/en/posts/_index.md": page("title: Posts", ""),
    "content/en/posts/a.md": page("title: A"),
  });
  const site = await testSite();
  await site.create("en/posts", { uuid: uuidFromName("markdown:en/posts:") });
  await importInto(site, folder);
  const { get } = await serve(site);
  expect([(await get("/en/posts")).path, (await get("/posts/")).path]).toEqual(["/page/1", "/page/1"]);
});

test("importing the same Markdown again gives an old node its heading ids", async () => {
  const [site, folder] = [await testSite(), tempFolder({ "a.md": "## Part" })];
  await importInto(site, folder);
  await site.nodes.save({ uuid: (await site.at("a")).uuid, html: "<h2>Part</h2>" }, { origin: "restore" });
  expect(await importInto(site, folder)).toMatchObject({ updated: 1 });
  expect((await site.at("a")).html).toBe('<h2 id="part">Part</h2>');
});

test("two translations with one slug and one dated name are two nodes", async () => {
  const post = page("slug: same");
  const files = {
    "hugo.toml": "languages = {en = {}, fr = {}}",
    "content/2020-01-02-a.md": post,
    "content/2020-01-02-a.fr.md": post,
  };
  const { inputs } = await collect(tempFolder(files));
  expect(inputs.map(({ alias, language }) => `${alias} ${language}`)).toEqual(["fr/same fr", "same en"]);
  expect(inputs[0].uuid).not.toBe(inputs[1].uuid);
});

test.each([
  ['"/notes/{{ page.fileSlug }}/index.html"', "notes/two", "has filled in"],
  ['"/{{ title | slugify }}/"', "my-title", "has filled in"],
  ['"/{{ title | own }}/"', "posts/2020-01-02-two", "its address has changed"],
])("the permalink %s gives the address %s, with a note", async (permalink, alias, note) => {
  const matter = `title: My Title\ndate: Last Modified\npermalink: ${permalink}`;
  const { items } = await collect(tempFolder({ "posts/2020-01-02-two.md": page(matter) }));
  expect(items).toMatchObject([
    { input: { alias, status: "published" }, attention: [expect.stringContaining(note)] },
  ]);
});

test("without a config file, a post keeps its plain alias, and Jekyll's address redirects", async () => {
  const { inputs } = await collect(tempFolder({ "_posts/2020-01-02-a.md": page("language: en_US") }));
  expect(inputs).toMatchObject([
    { alias: "a", formerAliases: ["2020/01/02/a", "2020/01/02/a.html"], language: "en-US" },
  ]);
});

test("a page that a script draws is named, and one with only a picture is not", async () => {
  const { result } = await importAndServe(
    tempFolder({
      "_config.yml": "title: Shed",
      "_posts/2020-01-01-a.md": page("title: A"),
      "game.html": page("title: Game", '<div id="board"></div><script>draw("<p>Go</p>")</script>'),
      "photo.html": page("title: Photo", '<div><img src="https://example.org/a.png" alt=""></div>'),
    }),
  );
  const named = result.notices.filter(({ message }) => message.includes("no text of its own"));
  expect(named.map(({ item }) => item)).toEqual([expect.stringContaining("game.html")]);
});
