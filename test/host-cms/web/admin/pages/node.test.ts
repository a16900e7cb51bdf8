import { expect, test } from "vitest";
import { onBothDatabases, testSite } from "../../../../support/site.ts";
import { loggedIn } from "../client.ts";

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
