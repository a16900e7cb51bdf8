import { readFileSync } from "node:fs";
import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { menuFromText, menuToText } from "../../../host-cms/settings/index.ts";
import { brokenOnDisk, buildable } from "../../plugin/static-site/build/support.ts";
import { onBothDatabases, testSite } from "../../support/site.ts";
import { appOf, Client, loggedIn } from "../web/admin/client.ts";

const MENU = [
  "about",
  { label: "Trips", children: [{ label: "The <Alps>", path: "trips/alps" }, "trips/tatra"] },
  { label: "News", path: "tags/news", children: [{ label: "A | B", url: "https://example.org/?a|b" }] },
];

async function withPages(site) {
  for (const alias of ["about", "trips/alps", "trips/tatra"])
    await site.create(alias, { terms: { tags: ["news"] } });
  return site;
}

onBothDatabases((open) => {
  test("entries show with their labels and nesting, and follow a page that moves", async () => {
    const site = await withPages(await open({ menu: MENU }));
    await site.save(await site.at("trips/alps"), { alias: "alps" });
    await site.create("trips/alps", { status: "draft" });
    const page = await new Client(await appOf(site)).open("/alps");
    expect(page.all(".site-sidebar nav > ul > li > a")).toEqual(["Title of about", "News"]);
    expect(page.all(".site-sidebar details a")).toEqual(["The <Alps>", "Title of trips/tatra", "A | B"]);
    expect(page.document.querySelector("[aria-current=page]").getAttribute("href")).toBe("/alps");
  });

  test("a visitor gets no link to a draft or a deleted page, nor its label or its empty group", async () => {
    const menu = [
      "secret",
      { label: "Secret by address", url: "/secret#top" },
      { label: "Secret group", children: [{ label: "Secret plans", path: "secret" }] },
      { label: "Secret parent", path: "secret", children: ["about"] },
      { label: "Secret, and deleted", path: "gone" },
      ...[
        "secret-trashed",
        "secret-renamed",
        "node/99",
        "https://club.example/secret",
        "club.example/secret",
      ],
      { label: "Secret in the trash", url: "/secret-trashed" },
      { label: "Secret in full", children: [{ label: "Secret", url: "http://www.club.example/secret/?a" }] },
      { label: "Secret here", url: "http://localhost:3000/secret" },
    ];
    const site = await withPages(
      await open({
        menu,
        baseUrl: "https://club.example",
        sectionMenus: [
          { paths: ["about"], menu: ["secret"] },
          { label: "Secret trips", paths: ["secret", "trips"], menu: ["about"] },
        ],
      }),
    );
    const draft = await site.create("secret", { status: "draft" });
    const { node } = await site.save(await site.create("secret-renamed"), { alias: "secret-trashed" });
    await site.nodes.trash([node.id]);
    const client = new Client(await appOf(site));
    for (const url of ["/about", "/trips/alps", "/menu.json", "/missing"])
      expect((await client.send("GET", url)).body).not.toMatch(/secret/i);
    expect((await client.open("/about")).all("nav a")).toEqual(["Title of about"]);
    await site.save(draft, { status: "published" });
    expect((await client.open("/about")).text).toContain("Secret plans");
  });
});

test("a section's menu shows in its section only, and a build follows a page that is unpublished", async () => {
  const sectionMenus = [
    { label: "Trips", paths: ["trips"], menu: [{ label: "High up", path: "trips/tatra" }] },
  ];
  const site = await withPages(await buildable({ menu: ["about"], sectionMenus }));
  await site.build();
  expect(site.built("trips/alps.html")).toContain('<a href="tatra.html">High up</a>');
  expect(site.built("about.html")).not.toContain("High up");
  expect(brokenOnDisk(site.out)).toEqual([]);
  await site.save(await site.at("trips/tatra"), { status: "draft" });
  await site.build();
  expect(site.built("trips/alps.html")).not.toContain("High up");
});

test("an outside address works wherever a path may stand, unless a page has it", async () => {
  const menu = ["https://github.com/me", "github.com/you", "mailto:a@example.org", "example.org/page"];
  const site = await testSite({ menu: [...menu, "javascript:go()", { label: "X", url: "www.example.org" }] });
  await site.create("example.org/page");
  const { document } = await new Client(await appOf(site)).open("/");
  expect([...document.querySelectorAll("nav a")].map((a) => `${a.text} ${a.getAttribute("href")}`)).toEqual([
    "github.com/me https://github.com/me",
    "github.com/you https://github.com/you",
    "a@example.org mailto:a@example.org",
    "Title of example.org/page /example.org/page",
    "X https://www.example.org",
  ]);
});

test("a file that only a section's menu links to is public", async () => {
  const site = await testSite({ sectionMenus: [{ paths: ["a"], menu: [{ url: "/files/rules.pdf" }] }] });
  await site.site.uploads.add("rules.pdf", Readable.from(["x"]), { forPage: true });
  expect((await (await appOf(site)).inject("/files/rules.pdf")).statusCode).toBe(200);
});

test("a layout that knows only titles and URLs gets a link for every top-level entry", async () => {
  const layout = ({ menu }) => menu.map(({ title, url }) => `${title} ${url}`).join();
  const site = await withPages(await buildable({ menu: MENU }, { theme: { layout } }));
  await site.build();
  expect(site.built("about.html")).toBe("Title of about /about,Trips /trips/alps,News /tags/news");
});

test.each([
  [[{ label: "A", url: "javascript:go()" }], '"menu.0.url" must start with https://'],
  [[{ label: "A", children: [{ lable: "B" }] }], '"menu.0.children.0" must be a path such as'],
  [[{ path: "a", url: "/b" }], '"menu.0" must have a "path" or a "url"'],
  ["about", '"menu" must be a list of paths'],
])("the menu %j is refused", async (menu, message) => {
  await expect(testSite({ menu })).rejects.toThrow(message);
});

test("the settings form leaves the menu alone, and still takes one that is posted as text", async () => {
  expect(menuFromText(menuToText(MENU.slice(0, 2)))).toEqual(MENU.slice(0, 2));
  const site = await testSite({ menu: MENU });
  const stored = () => JSON.parse(readFileSync(site.settings.path, "utf8"));
  const form = await (await loggedIn(site)).open("/admin/settings/site");
  await form.press("Save settings", { siteName: "Club" });
  expect(stored()).toEqual({ menu: MENU, siteName: "Club" });
  await form.press("Save settings", {
    menu: "More |\r\n\tUs | about\r\n\r\n\tmail | mailto:a@example.org\r\nb",
  });
  const children = [
    { label: "Us", path: "about" },
    { label: "mail", url: "mailto:a@example.org" },
  ];
  expect(stored().menu).toEqual([{ label: "More", children }, "b"]);
  await form.press("Save settings", { menu: "/later\r\nhttps://github.com/me" });
  expect(stored().menu).toEqual(["/later", { label: "github.com/me", url: "https://github.com/me" }]);
  const refused = await form.press("Save settings", { menu: "A | javascript:go()" });
  expect([refused.status, refused.all("textarea")]).toEqual([400, ["A | javascript:go()"]]);
});

test("a huge menu is whole on the home page, and elsewhere holds only the page's own branch", async () => {
  const links = (name) =>
    Array.from({ length: 70 }, (_, at) => ({ label: `${name} ${at}`, url: `/${name}-${at}.pdf` }));
  const menu = ["about", "trips/alps"].map((path, at) => ({ path, children: links(["Rule", "Map"][at]) }));
  const client = new Client(await appOf(await withPages(await testSite({ menu }))));
  expect((await client.open("/about")).all("nav a")).toHaveLength(72);
  expect((await client.open("/about")).all("details[open] a")).toContain("Rule 69");
  expect((await client.open("/")).all("nav a")).toHaveLength(142);
});
