import { expect, test } from "vitest";
import { onBothDatabases } from "../../../../support/site.ts";
import { loggedIn } from "../client.ts";

async function filledList(open) {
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
  return { admin, titles };
}

onBothDatabases((open) => {
  test("the list comes in pages of fifty", async () => {
    const { titles } = await filledList(open);
    expect(await titles("")).toHaveLength(50);
    expect(await titles("page=99")).toEqual(["Filler 3", "Filler 2", "Filler 1", "Filler 0"]);
  });

  test("the list is filtered by words, type, term, status and file state", async () => {
    const { admin, titles } = await filledList(open);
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
  });

  test("with no file to fix, every page of an archived type is in sync", async () => {
    const site = await open({ types: ["post"] });
    await site.create("a", { type: "post" });
    await site.create("b");
    const admin = await loggedIn(site);
    expect((await admin.open("/admin?file=in-sync")).all("a.title")).toEqual(["Title of a"]);
    expect((await admin.open("/admin?file=not-archived")).all("a.title")).toEqual(["Title of b"]);
  });

  test("a filter that matches nothing says so, whatever it holds", async () => {
    const { admin } = await filledList(open);
    for (const query of ["file=conflict", "type=%00", "q=%22%25"])
      expect((await admin.open(`/admin?${query}`)).text).toContain("No page matches");
  });

  test("a page number beyond any id is not found", async () => {
    const admin = await loggedIn(await open());
    expect((await admin.open("/admin/nodes/99999999999")).status).toBe(404);
  });

  test("terms are suggested whatever their case", async () => {
    const { admin } = await filledList(open);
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
});
