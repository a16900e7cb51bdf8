import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { moveRow } from "../../../../../host-cms/web/admin/browser/menu-moves.ts";
import { launchBrowser, logIn, openPage, tabTo, violations } from "../../../../support/browser.ts";
import { missing } from "../../../../support/needs.ts";
import { startServer } from "../../../../support/server.ts";
import { onBothDatabases, TestSite, testSite } from "../../../../support/site.ts";
import { png } from "../../../../support/wordpress/both.ts";
import { Client, loggedIn, PASSWORD } from "../client.ts";

const EDITOR = "/admin/settings/menu";
const stored = (site) => JSON.parse(readFileSync(site.settings.path, "utf8"));
const values = (page, name) =>
  [...page.document.querySelectorAll(`#menu-rows [name="${name}"]`)].map(({ value }) => value);

/** Each row is "address" or "label|address", with a space in front for each level. */
function rows(...lines) {
  const parts = lines.map((line) => /^( *)(?:(.*)\|)?(.*)$/.exec(line));
  const [depth, label, address] = [1, 2, 3].map((at) => parts.map((part) => part[at] ?? ""));
  return { depth: depth.map(({ length }) => length), label, address };
}

async function withPages(site) {
  for (const alias of ["about", "trips/alps", "node.js"])
    await site.create(alias, { terms: { tags: ["news"] } });
  await site.create("secret", { status: "draft" });
  return site;
}

test("what is typed becomes pages, outside links and headings", async () => {
  const site = await withPages(await testSite({ baseUrl: "https://club.example" }));
  await site.site.uploads.add("the rules.pdf", Readable.from(["x"]), { forPage: true });
  const admin = await loggedIn(site);
  const form = await admin.open(EDITOR);
  expect(values(form, "address")).toEqual(["/trips", "/about", "/node.js"]);
  const saved = await form.press(
    "Save",
    rows(
      ...["/", "<Us>|about/", "More|", " https://github.com/me", " Me|github.com/me", " me@example.org", ""],
      ...["node.js", "http://www.club.example/secret", "Top|/about#top", "tags/news", "/files/the rules.pdf"],
    ),
  );
  const children = [
    { url: "https://github.com/me" },
    { label: "Me", url: "https://github.com/me" },
    { url: "mailto:me@example.org" },
  ];
  expect(stored(site).menu).toEqual([
    ...[{ path: "index" }, { label: "<Us>", path: "about" }, { label: "More", children }],
    ...[{ path: "node.js" }, { path: "secret" }],
    ...[{ label: "Top", url: "/about#top" }, { path: "tags/news" }, { url: "/files/the%20rules.pdf" }],
  ]);
  expect(saved.all("#menu-rows .badge").filter(Boolean)).toEqual(["Draft"]);
  const visitor = new Client(admin.app);
  expect((await visitor.open("/about")).all("nav a")).toEqual([
    ...["Home", "<Us>", "github.com/me", "Me", "me@example.org", "Title of node.js", "Top", "News"],
    "The rules.pdf",
  ]);
  await site.save(await site.at("about"), { alias: "us" });
  expect(values(await admin.open(EDITOR), "address")).toEqual(expect.arrayContaining(["/us", "/us#top"]));
  await (await admin.open(`${EDITOR}/remove`)).press("Remove");
  expect(stored(site)).not.toHaveProperty("menu");
  expect((await (await loggedIn(site, "editor", admin.app)).open(EDITOR)).status).toBe(403);
});

test("what cannot work is refused with a remedy, and stays in the form", async () => {
  const site = await withPages(await testSite({ menu: ["about"] }));
  await site.nodes.trash([(await site.create("gone")).id]);
  const form = await (await loggedIn(site)).open(EDITOR);
  for (const [lines, remedy] of [
    [["A|nowhere"], "There is no page at /nowhere. Type part of its title"],
    [["A|/files/none.pdf"], "There is no page at /files/none.pdf"],
    [["A|http://localhost/nowhere"], "There is no page at /nowhere"],
    [["gone"], "is in the trash. Restore it"],
    [['"><b>|JavaScript:go()'], "A menu cannot link to JavaScript:go()"],
    [["A|data:text/html,x"], "A menu cannot link to"],
    [["A|mailto:me"], "is not a whole address"],
    [["A|https://exa mple.org"], "is not a whole address"],
    [["Alone|"], "Give it a link, or move other entries below it"],
    [["|", " about"], "Give it a label"],
    [["/", " /", "  /", "   /", "    /"], "A menu can have 4 levels"],
  ]) {
    const typed = rows(...lines);
    const refused = await form.press("Save", typed);
    expect([refused.status, refused.all("#messages")[0]]).toEqual([400, expect.stringContaining(remedy)]);
    expect([values(refused, "label"), values(refused, "address")]).toEqual([typed.label, typed.address]);
  }
  expect(stored(site).menu).toEqual(["about"]);
});

test("an imported menu is saved as it was, though it is long, deep and partly dead", async () => {
  const links = Array.from({ length: 100 }, (_, at) => ({
    label: `L${at}`,
    url: `https://example.org/${at}`,
  }));
  const deep = [1, 2, 3, 4, 5].reduce((child, at) => ({ label: `G${at}`, children: [child] }), "about");
  const menu = [
    deep,
    { label: "Links", children: links },
    { label: "Dead", path: "dead" },
    "by-rule",
    { label: "Bare" },
  ];
  const site = await withPages(await testSite({ menu }));
  const saved = await (await (await loggedIn(site)).open(EDITOR)).press("Save");
  expect([saved.status, stored(site).menu]).toEqual([200, menu]);
  await (await saved.press("↓ Down")).press("Save");
  expect(stored(site).menu).toEqual([menu[1], menu[0], ...menu.slice(2)]);
});

onBothDatabases((open) => {
  test("of two people who edit at once, on two servers, the second is shown both menus", async () => {
    const sectionMenus = ["about", "trips"].map((path) => ({ paths: [path], menu: ["about"] }));
    const site = await withPages(await open({ sectionMenus }));
    const other = await TestSite.open(site.dir, { sectionMenus }, site.url);
    const [one, two] = [await loggedIn(site), await loggedIn(other, "editor")];
    two.cookies = one.cookies;
    const [first, second] = [await one.open(EDITOR), await two.open(EDITOR)];
    const section = await two.open(`${EDITOR}?section=1`);
    await first.press("Save", rows("Theirs|about"));
    const conflict = await second.press("Save", rows("Mine|about"));
    expect([conflict.status, conflict.all(".menu-outline bdi"), values(conflict, "label")]).toEqual([
      409,
      ["Theirs"],
      ["Mine"],
    ]);
    expect(stored(site).menu[0].label).toBe("Theirs");
    await conflict.press("Save mine");
    expect(stored(site).menu[0].label).toBe("Mine");

    await (await one.open(`${EDITOR}/remove?section=0`)).press("Remove");
    expect((await section.press("Save", { paths: "/nowhere" })).text).toContain(
      "no page or folder at /nowhere",
    );
    await section.press("Save", { heading: "Trips", ...rows("trips/alps") });
    await (await one.open(`${EDITOR}?section=new`)).press("Save", { paths: "/about", ...rows("/") });
    expect(stored(site).sectionMenus).toEqual([
      { label: "Trips", paths: ["trips"], menu: [{ path: "trips/alps" }] },
      { paths: ["about"], menu: [{ path: "index" }] },
    ]);
    await other.close();
  });
});

test.each([
  ["a b1 c1 d", 0, "down", "d a b1 c1"],
  ["a b1 c1 d", 3, "up", "d a b1 c1"],
  ["a b1 c1 d", 1, "up", "b a c1 d"],
  ["a b1 c1 d", 2, "down", "a b1 c d"],
  ["a b1 c1 d", 1, "out", "a c1 b d"],
  ["a b1 c d1", 2, "in", "a b1 c1 d2"],
  ["a b1 c2 d", 0, "remove", "b c1 d"],
  ["a b c1 d2", 1, "in", undefined],
  ["a b1", 1, "in", undefined],
  ["a b1", 0, "down", undefined],
])("in %s, row %i moves %s", (before, index, move, after) => {
  const given = before.split(" ").map(([name, depth = 0]) => ({ name, depth: Number(depth) }));
  const moved = moveRow(given, index, move, 3)?.map(({ name, depth }) => name + (depth || ""));
  expect(moved?.join(" ")).toBe(after);
});

describe.skipIf(missing("chromium"))("in a browser", () => {
  let [site, browser, server, page] = [null, null, null, null];
  beforeAll(async () => {
    const menu = [{ label: "A", path: "about" }, { label: "B", children: ["trips/alps"] }, "secret"];
    site = await withPages(await TestSite.open(mkdtempSync(join(tmpdir(), "offprint-")), { menu }));
    await site.site.users.add("admin", "admin", PASSWORD);
    await site.close();
    [browser, server] = await Promise.all([launchBrowser(), startServer(site.dir, [], { keep: true })]);
    page = await openPage(browser, server.url);
    await logIn(page, "admin", PASSWORD);
  });
  afterAll(async () => {
    await Promise.all([browser?.close(), server?.stop()]);
    rmSync(site.dir, { recursive: true, force: true });
  });

  const press = (name) => page.getByRole("button", { name }).click();
  /** Waits for a text, and has axe look at the page: wide and light, then on a phone and dark. */
  async function isAccessibleWith(text) {
    await page.getByText(text).first().waitFor();
    for (const [colorScheme, width] of [
      ["dark", 375],
      ["light", 1280],
    ]) {
      await Promise.all([page.emulateMedia({ colorScheme }), page.setViewportSize({ width, height: 800 })]);
      expect(await violations(page)).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    }
  }

  test("the menu is edited by keyboard and by mouse", async () => {
    await page.goto(EDITOR);
    const row = (name) => page.locator("#menu-rows summary", { has: page.getByText(name, { exact: true }) });
    await tabTo(page, row("A"));
    for (const key of ["ArrowDown", "ArrowRight"]) await page.keyboard.press(`Shift+${key}`);
    expect(await page.locator("#menu-news").textContent()).toBe("A: 3 of 4, below B.");
    await tabTo(page, page.getByRole("button", { name: "Add an entry" }));
    await page.keyboard.press("Enter");
    await page.keyboard.insertText("title of node");
    await isAccessibleWith("Choose a page.");
    for (const key of ["ArrowDown", "Enter"]) await page.keyboard.press(key);

    const [from, to] = [
      await row("Title of secret").locator(".handle").boundingBox(),
      await row("B").boundingBox(),
    ];
    await page.mouse.move(from.x + 9, from.y + 9);
    await page.mouse.down();
    await page.mouse.move(from.x + 9, to.y + 2);
    await page.mouse.up();
    await press("Add after");
    await page.keyboard.insertText("javascript:go()");
    await page.keyboard.press("Enter");
    await isAccessibleWith("Nothing was saved");
    await page.locator("[aria-invalid]").fill("github.com/me");
    await page.keyboard.press("Control+s");
    await page.getByText("The menu is saved").waitFor();
    expect(stored(site).menu).toEqual([
      "secret",
      { label: "B", children: ["trips/alps", { label: "A", path: "about" }] },
      { path: "node.js" },
      { url: "https://github.com/me" },
    ]);
    await page.getByRole("link", { name: "Add a section menu" }).click();
    await isAccessibleWith("No entries");
    expect(page.faults).toEqual([]);
  });

  test("files are uploaded, deleted and restored on the Media page", async () => {
    await page.goto("/admin/media");
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press("Upload files")]);
    await chooser.setFiles(["a.png", "b.pdf"].map((name) => ({ name, mimeType: "", buffer: png(name) })));
    await isAccessibleWith("Uploaded 2 files");
    expect((await server.get("/files/a.png")).status).toBe(404);
    await page.getByRole("link", { name: "a.png" }).click();
    await isAccessibleWith("Who can open it");
    await press("Delete");
    await isAccessibleWith("No page uses it");
    await press("Move to the trash");
    await page.getByRole("link", { name: "Trash" }).click();
    await page.getByLabel("Select a.png").check();
    await isAccessibleWith("1 file");
    await press("Restore");
    await page.getByText("The trash is empty").waitFor();
    expect(page.faults).toEqual([]);
  });
});
