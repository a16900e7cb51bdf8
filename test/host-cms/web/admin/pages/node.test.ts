import { expect, test } from "vitest";
import { onBothDatabases, testSite } from "../../../../support/site.ts";
import { Client, loggedIn } from "../client.ts";

const NASTY = `"><img src=x id=injected></textarea>&amp;`;

async function siteWithMarkupEverywhere() {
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
  return { site, node, admin };
}

test("saving an untouched form changes nothing", async () => {
  const { site, node, admin } = await siteWithMarkupEverywhere();
  expect((await (await admin.open("/admin/nodes/1")).press("Update")).text).toContain("Saved.");
  expect(await site.fresh(node)).toEqual(node);
});

test("what was typed stays text on every page", async () => {
  const { admin } = await siteWithMarkupEverywhere();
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

test("a refused form keeps all that was typed", async () => {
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
});

test("a new page takes a free alias from its title, and a new vocabulary", async () => {
  const site = await testSite();
  await site.create("our-team");
  const blank = await (await loggedIn(site)).open("/admin/nodes/new");
  const saved = await blank.press("Save", {
    title: "Our team",
    body: "<script>x</script>",
    newVocabulary: "place",
    newTerms: "Oslo",
  });
  expect(saved.text).toContain("leaves out <script>");
  expect(await site.at("our-team-2")).toMatchObject({ author: "admin", terms: { place: ["Oslo"] } });
});

onBothDatabases((open) => {
  test("a save from an outdated form merges, and keeps both sides of an overlap", async () => {
    const site = await open();
    const node = await site.create("a", { format: "markdown", body: "*one*\n\ntwo\n\nthree" });
    const admin = await loggedIn(site);
    const form = await admin.open(`/admin/nodes/${node.id}`);
    await site.save(node, { body: "*one*\n\ntwo\n\nTHREE", description: "Theirs" });
    expect(
      (await form.press("Update", { body: "*ONE*\r\n\r\ntwo\r\n\r\nthree", "terms.tags": "mine" })).text,
    ).toContain("were merged.");
    expect(await site.fresh(node)).toMatchObject({
      format: "markdown",
      body: "*ONE*\n\ntwo\n\nTHREE",
      description: "Theirs",
      terms: { tags: ["mine"] },
    });

    const after = await form.press("Update", { body: "*uno*\n\ntwo\n\nthree" });
    expect(after.text).toContain("both changed the body");
    expect((await site.fresh(node)).body).toBe("*uno*\n\ntwo\n\nTHREE");
    const compared = await admin.open(after.document.querySelector("#messages .warn a").getAttribute("href"));
    expect([compared.all("del"), compared.all("ins")]).toEqual([["ONE"], ["uno"]]);
  });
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
  await (await page.press("Adopt")).press("Update", { title: "Mine" });
  expect(await site.fresh(node)).toMatchObject({ title: "Mine", managedBy: null });
});

const FUTURE = "2090-03-01T09:00:00Z";
const buttonsOf = (page) => page.all('#node-form [name="intent"]');

test("a new page is a draft until it is published, and the first button never changes that", async () => {
  const site = await testSite();
  const admin = await loggedIn(site);
  const blank = await admin.open("/admin/nodes/new");
  expect(buttonsOf(blank)).toEqual(["Save draft", "Publish", "Schedule"]);
  const draft = await blank.press("Save draft", { title: "A" });
  expect((await site.at("a")).status).toBe("draft");
  const published = await draft.press("Publish");
  expect([(await site.at("a")).status, buttonsOf(published)]).toEqual(["published", ["Update", "Unpublish"]]);

  const refused = await draft.press("Save draft", { body: "Half a thought" });
  expect([refused.status, (await site.at("a")).body]).toEqual([409, ""]);
  expect(refused.text).toContain("has been published since you opened it");
  await published.press("Unpublish");
  await published.press("Update", { body: "Later" });
  expect(await site.at("a")).toMatchObject({ status: "draft", body: "Later" });

  // A script's post names no button.
  const _csrf = blank.document.querySelector('[name="_csrf"]').value;
  await admin.open("/admin/nodes/new", { _csrf, title: "B", alias: "b" });
  await admin.open("/admin/nodes/new", { _csrf, title: "C", alias: "c", status: "draft" });
  await admin.open("/admin/nodes/1", { _csrf, revision: (await site.at("a")).revision, status: "published" });
  expect((await site.dump()).map(({ status }) => status)).toEqual(["published", "published", "draft"]);
});

test("a page is scheduled in the site's time zone, and only by the button that says so", async () => {
  const site = await testSite({ timeZone: "America/New_York" });
  const admin = await loggedIn(site);
  const timeOf = async () => (await site.at("a")).publishAt;
  const blank = await admin.open("/admin/nodes/new");
  for (const publishAt of ["", "2020-01-01T09:00"])
    expect((await blank.press("Schedule", { title: "A", publishAt })).status).toBe(400);
  const draft = await blank.press("Save draft", { title: "A", publishAt: "2090-03-01T04:00" });
  expect([await timeOf(), draft.text.includes("not scheduled")]).toEqual([undefined, true]);
  const scheduled = await draft.press("Schedule");
  expect([await timeOf(), buttonsOf(scheduled)]).toEqual([FUTURE, ["Update", "Unschedule", "Publish now"]]);
  expect((await admin.open("/admin")).all(".badge")).toEqual(["Scheduled for 1 Mar 2090, 04:00"]);

  // 19:00 in New York is midnight UTC, which other dates take for a day without a time.
  const moved = await scheduled.press("Update", { publishAt: "2090-03-01T19:00" });
  expect(moved.document.querySelector('[name="publishAt"]').value).toBe("2090-03-01T19:00");
  await scheduled.press("Update", { title: "From an older form" });
  await (await admin.open("/admin/nodes/1/revisions/1")).press("Revert");
  expect(await timeOf()).toBe("2090-03-02T00:00:00Z");
  await (await admin.open("/admin")).press("Unpublish", { id: 1 });
  expect(await timeOf()).toBeUndefined();
});

test("a date in the future holds Publish back, and offers to schedule", async () => {
  const site = await testSite();
  const admin = await loggedIn(site);
  const asked = await (await admin.open("/admin/nodes/new")).press("Publish", {
    title: "A",
    created: "2090-03-01T09:00",
  });
  expect(asked.all("#offer p")[0]).toContain("1 Mar 2090, 09:00 is in the future");
  expect((await site.at("a")).status).toBe("draft");
  const scheduled = await asked.press("Schedule it for then");
  expect((await site.at("a")).publishAt).toBe(FUTURE);
  const early = await scheduled.press("Publish now");
  expect((await site.at("a")).status).toBe("published");
  await early.press("Hide it until then");
  expect(await site.at("a")).toMatchObject({ status: "draft", publishAt: FUTURE });
});

test("a draft is a whole page for a user who is logged in, and nothing for anyone else", async () => {
  const site = await testSite();
  await site.create("news", { title: "Secret plans", publishAt: FUTURE });
  await site.create("news/old");
  await site.create("alone", { status: "draft" });
  const editor = await loggedIn(site, "editor");
  const visitor = new Client(editor.app);
  const form = await editor.open("/admin/nodes/1");
  expect(form.document.querySelector('a[href="/news"]').textContent).toBe("Preview the page");
  // Visitors get the list of the folder there, which is cached.
  const list = await visitor.open("/news");
  for (const path of ["/news", "/node/1"]) {
    const { headers, all } = await editor.open(path);
    expect([all("h1"), all(".site-header").length]).toEqual([["Secret plans"], 1]);
    expect(all("#offprint-draft")).toEqual([
      "Draft. Visitors will see this page from 1 Mar 2090, 09:00. Edit it",
    ]);
    expect([headers["cache-control"], headers.etag]).toEqual(["private, no-store", undefined]);
  }
  expect([(await visitor.open("/news")).text, list.text.includes("Secret")]).toEqual([list.text, false]);

  visitor.cookies.set("offprint-drafts-80", editor.cookies.get("offprint-drafts-80"));
  expect((await visitor.open("/alone")).status).toBe(200);
  await form.press("Log out");
  for (const client of [visitor, editor]) expect((await client.open("/alone")).status).toBe(404);
});

test("unsaved text is merged with later changes, and nothing is saved", async () => {
  const site = await testSite();
  const node = await site.create("a", { format: "markdown", body: "one\n\ntwo\n\nthree" });
  const admin = await loggedIn(site);
  const _csrf = (await admin.open("/admin")).document.querySelector('[name="_csrf"]').value;
  await site.save(node, { body: "one\n\ntwo\n\nTHREE", title: "Theirs", publishAt: FUTURE });
  const merge = async (typed) =>
    (
      await admin.send("POST", "/admin/unsaved/merge", { _csrf, page: node.uuid, revision: 1, ...typed })
    ).json();
  expect(await merge({ body: "ONE\n\ntwo\n\nthree", title: node.title, publishAt: "" })).toEqual({
    values: expect.objectContaining({
      body: "ONE\n\ntwo\n\nTHREE",
      title: "Theirs",
      revision: "2",
      publishAt: "2090-03-01T09:00",
    }),
  });
  expect(await merge({ title: "Mine" })).toMatchObject({
    values: { title: "Mine" },
    warning: expect.stringContaining("also in the title"),
  });
  expect((await merge({ title: "Mine", revision: 9 })).values).toMatchObject({
    title: "Mine",
    revision: "2",
  });
  expect((await site.fresh(node)).revision).toBe(2);
});

onBothDatabases((open) => {
  test("a rename offers to move the pages below, all or none", async () => {
    const site = await open();
    for (const alias of ["club", "club/bees", "club/bees/queen", "clubhouse", "about/bees"])
      await site.create(alias);
    await site.nodes.save(
      { title: "Sent", alias: "club/sent", managedBy: "webhook:ghost" },
      { origin: "webhook" },
    );
    const admin = await loggedIn(site);
    const renamed = await (await admin.open("/admin/nodes/1")).press("Update", { alias: "about" });
    expect(renamed.text).toContain("2 pages are still below the old address, /club.");
    const path = renamed.document.querySelector("#messages a").getAttribute("href");
    const blocked = await admin.open(path);
    expect(blocked.all(".items li")[0]).toContain("cannot go to /about/bees: another page has that address");
    const _csrf = blocked.document.querySelector('[name="_csrf"]').value;
    expect((await admin.open("/admin/nodes/1/move", { _csrf, from: "club" })).status).toBe(409);
    expect(site.has("club/bees/queen.htm")).toBe(true);

    await site.save(await site.at("about/bees"), { alias: "wasps" });
    expect((await admin.open("/admin/nodes/1")).all(".links a")).toContain("Move the 2 pages below /club");
    expect((await (await admin.open(path)).press("Move 2 pages")).text).toContain("Moved 2 pages.");
    expect(site.pages()).toEqual([
      "about.htm",
      "about/bees.htm",
      "about/bees/queen.htm",
      "club/sent.htm",
      "clubhouse.htm",
      "wasps.htm",
    ]);
    expect((await admin.send("GET", "/club/bees/queen")).headers.location).toBe("/about/bees/queen");
  });
});

test("pages move up into each other's places, and down below their own parent", async () => {
  const site = await testSite();
  for (const alias of ["a/b", "a/b/b/c", "a/b/c"]) await site.create(alias);
  const admin = await loggedIn(site);
  const rename = async (alias) => {
    const saved = await (await admin.open("/admin/nodes/1")).press("Update", { alias });
    await (await admin.open(saved.document.querySelector("#messages a").getAttribute("href"))).press("Move");
    return (await site.dump()).map((node) => [node.alias, site.read(node.file).includes(node.title)].join());
  };
  expect(await rename("a")).toEqual(["a,true", "a/b/c,true", "a/c,true"]);
  expect(await rename("a/x")).toEqual(["a/x,true", "a/x/b/c,true", "a/x/c,true"]);
});
