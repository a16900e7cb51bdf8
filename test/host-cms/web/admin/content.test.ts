import { expect, test } from "vitest";
import { onBothDatabases, testSite } from "../../../support/site.ts";
import { loggedIn } from "./client.ts";

const NASTY = `"><img src=x id=injected></textarea>&amp;`;

onBothDatabases((open) => {
  test("the list searches, filters and pages", async () => {
    const site = await open({ drafts: false });
    await site.nodes.saveMany(Array.from({ length: 51 }, (_, index) => ({ title: `Filler ${index}` })));
    await site.create("post", {
      type: "post",
      body: "zebra",
      terms: { "dc:subject": ["a: b"], tags: ["Émile", "emu"] },
    });
    await site.create("draft", { status: "draft" });
    await site.create("edited");
    site.edit("edited.htm", "one", "uno");
    await site.sync();
    const admin = await loggedIn(site);
    const titles = async (query) => (await admin.open(`/admin?${query}`)).all("a.title");
    expect(await titles("")).toHaveLength(50);
    expect(await titles("page=99")).toEqual(["Filler 3", "Filler 2", "Filler 1", "Filler 0"]);
    const term = (await admin.open("/admin")).document
      .querySelector(".chip")
      .getAttribute("href")
      .split("?")[1];
    for (const query of ["q=zeb", "type=post", "term=emu", term])
      expect(await titles(query)).toEqual(["Title of post"]);
    for (const query of ["status=draft", "file=not-archived"])
      expect(await titles(query)).toEqual(["Title of draft"]);
    expect(await titles("file=edited")).toEqual(["Title of edited"]);
    expect((await admin.open("/admin?file=in-sync")).text).toContain("52 pages");
    for (const query of ["file=conflict", "type=%00", "q=%22%25"])
      expect((await admin.open(`/admin?${query}`)).text).toContain("No page matches");
    expect((await admin.open("/admin/nodes/99999999999")).status).toBe(404);
    expect((await admin.send("GET", "/admin/suggest/terms?vocabulary=tags&start=%C3%A9m")).json()).toEqual([
      "Émile",
    ]);
  });

  test("pages are published, trashed and restored in bulk", async () => {
    const site = await open();
    const [a, b] = [await site.create("a", { status: "draft" }), await site.create("b", { status: "draft" })];
    const admin = await loggedIn(site);
    const [list, id] = [await admin.open("/admin"), [a.id, b.id]];
    expect((await list.press("Publish", { id })).text).toContain("Published 2 pages.");
    expect((await admin.open("/a")).status).toBe(200);
    const question = await list.press("Move to trash", { id });
    expect(site.pages()).toEqual(["a.htm", "b.htm"]);
    await question.press("Move 2 pages");
    expect(site.pages()).toEqual([]);
    expect((await list.press("Publish", { id })).text).toContain("it is in the trash");
    await site.create("a");
    expect((await (await admin.open("/admin/trash")).press("Restore", { id })).text).toContain(
      "is now at /a-2",
    );
    expect(site.pages()).toEqual(["a-2.htm", "a.htm", "b.htm"]);
  });

  test("a save from an outdated form merges, and keeps both sides of an overlap", async () => {
    const site = await open();
    const node = await site.create("a", { format: "markdown", body: "*one*\n\ntwo\n\nthree" });
    const admin = await loggedIn(site);
    const form = await admin.open(`/admin/nodes/${node.id}`);
    await site.save(node, { body: "*one*\n\ntwo\n\nTHREE", description: "Theirs" });
    expect(
      (await form.press("Save", { body: "*ONE*\r\n\r\ntwo\r\n\r\nthree", "terms.tags": "mine" })).text,
    ).toContain("were merged.");
    expect(await site.fresh(node)).toMatchObject({
      format: "markdown",
      body: "*ONE*\n\ntwo\n\nTHREE",
      description: "Theirs",
      terms: { tags: ["mine"] },
    });

    const after = await form.press("Save", { body: "*uno*\n\ntwo\n\nthree" });
    expect(after.text).toContain("both changed the body");
    expect((await site.fresh(node)).body).toBe("*uno*\n\ntwo\n\nTHREE");
    const compared = await admin.open(after.document.querySelector("#messages .warn a").getAttribute("href"));
    expect([compared.all("del"), compared.all("ins")]).toEqual([["ONE"], ["uno"]]);
  });
});

test("saving an untouched form changes nothing, and what was typed stays text on every page", async () => {
  const site = await testSite({ siteName: NASTY });
  const more = {
    title: NASTY,
    author: NASTY,
    type: NASTY,
    description: NASTY,
    format: "plain",
    body: `\n${NASTY}\r\n`,
  };
  const terms = { [NASTY]: [NASTY, "a, b"] };
  const node = await site.create(NASTY, {
    ...more,
    terms,
    fields: { [NASTY]: [1, NASTY] },
    created: "2001-02-03T04:05:00Z",
  });
  const admin = await loggedIn(site);
  expect((await (await admin.open("/admin/nodes/1")).press("Save")).text).toContain("Saved.");
  expect(await site.fresh(node)).toEqual(node);
  const paths = [
    "",
    `?q=${encodeURIComponent(NASTY)}`,
    "/nodes/1",
    "/nodes/1/revisions",
    "/nodes/1/revisions/1",
    "/archive",
    "/settings/static",
    "/settings/site",
  ];
  for (const path of [...paths.map((each) => `/admin${each}`), "/", "/node/1"]) {
    const { document, status } = await admin.open(path);
    expect([status < 400, document.querySelector("#injected")], path).toEqual([true, null]);
  }
  expect((await (await admin.open("/admin/nodes/1")).press("Move to trash")).text).toContain(
    `“${NASTY}” is in the trash`,
  );
});

test("a new page takes its alias from its title, and a refused form keeps all that was typed", async () => {
  const site = await testSite();
  await site.create("our-team");
  const blank = await (await loggedIn(site)).open("/admin/nodes/new");
  for (const [wrong, why] of [
    [{ alias: "our-team" }, "belongs to page 1"],
    [{ title: " " }, "Give the page a title"],
    [{ fields: "{a" }, "not JSON"],
  ]) {
    const refused = await blank.press("Save", { title: "Our team", body: "An hour's work", ...wrong });
    expect(refused.text).toContain(why);
    expect(refused.document.querySelector('[name="body"]').value).toBe("An hour's work");
  }
  const saved = await blank.press("Save", {
    title: "Our team",
    body: "<script>x</script>",
    newVocabulary: "place",
    newTerms: "Oslo",
  });
  expect(saved.text).toContain("leaves out <script>");
  expect(await site.at("our-team-2")).toMatchObject({ author: "admin", terms: { place: ["Oslo"] } });
});

test("revisions name their origin, show what changed, and revert without moving or publishing", async () => {
  const site = await testSite({ mode: "aggressive" });
  const node = await site.create("a");
  site.edit("a.htm", "two", '<a href="/b">deux</a>');
  await site.sync();
  const admin = await loggedIn(site);
  await (await admin.open("/admin/nodes/1")).press("Save", { alias: "b", status: "draft" });
  expect((await admin.open("/admin/nodes/1/revisions")).all(".sentence")).toEqual([
    "saved in the CMS by admin",
    "read from the file",
    "saved in the CMS",
  ]);
  const second = await admin.open("/admin/nodes/1/revisions/2");
  expect([second.all("del"), second.all("ins")]).toEqual([["two"], ['<a href="/b">deux</a>']]);
  await (await admin.open("/admin/nodes/1/revisions/1")).press("Revert");
  expect(await site.fresh(node)).toMatchObject({ body: node.body, alias: "b", status: "draft", revision: 4 });
  expect(site.read("b.htm")).toContain("<p>two</p>");
});

test("a webhook's page is read-only, says why, and can be adopted", async () => {
  const site = await testSite();
  const { node } = await site.nodes.save(
    { title: "Sent", managedBy: "webhook:ghost" },
    { origin: "webhook" },
  );
  const admin = await loggedIn(site);
  const page = await admin.open("/admin/nodes/1");
  expect(page.text).toContain("The webhook ghost keeps it current");
  expect(page.all("#node-form")).toEqual([]);
  expect((await (await admin.open("/admin")).press("Move to trash", { id: 1 })).text).toContain("read-only");
  await (await page.press("Adopt")).press("Save", { title: "Mine" });
  expect(await site.fresh(node)).toMatchObject({ title: "Mine", managedBy: null });
});

test("a comparison marks the changed words, and not the space after them", async () => {
  const site = await testSite();
  await site.save(await site.create("a", { body: "<p>This site is old</p>" }), {
    body: "<p>This fine page is old</p>",
  });
  const page = await (await loggedIn(site)).open("/admin/nodes/1/revisions/2");
  expect([page.all("del"), page.all("ins")]).toEqual([["site"], ["fine page"]]);
});
