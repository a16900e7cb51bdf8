import { describe, expect, test } from "vitest";
import { connectionNamesOf, forgetConnectedNodes } from "../../../../host-cms/features/connections/index.ts";
import { useWordPress } from "../../../support/wordpress/both.ts";
import { startStandIn } from "../../../support/wordpress/stand-in.ts";
import { addPage, connectedSite, editPage, newFile, paragraphs, readPage, writesTo } from "./support.ts";

const wp = useWordPress(startStandIn);

async function pulled(slugs, options) {
  const pages = [];
  for (const slug of slugs) pages.push(await addPage(wp, slug));
  const site = await connectedSite(wp, options);
  await site.syncAll();
  return [site, ...pages];
}

const rawOf = async (page) => (await readPage(wp, page)).content.raw;

describe("edits", () => {
  test("a dry run names what a sync then does, and changes nothing", async () => {
    const [site, a] = await pulled(["a", "b", "c"]);
    await editPage(wp, a, "one", "ONE");
    await addPage(wp, "d");
    await site.save(await site.at("b"), { title: "New title" });
    await site.nodes.trash([(await site.at("c")).id]);
    await site.create("e");
    const [steps, change] = [
      ["add d", "post e", "pull a", "push b", "remove c"],
      await site.nodes.lastChange(),
    ];
    expect(await site.syncAll({ dryRun: true })).toEqual(steps);
    expect([writesTo(wp), await site.nodes.lastChange()]).toEqual([[], change]);
    expect(await site.syncAll()).toEqual(steps);
    expect(await site.syncAll({ dryRun: true })).toEqual([]);
  });

  test("edits to different paragraphs merge, and the post as it was stays as a revision", async () => {
    const [site, a] = await pulled(["a"]);
    await editPage(wp, a, "one", "ONE");
    site.edit("a.htm", "three", "THREE");
    expect(await site.syncAll()).toEqual(["merge a", "push a"]);
    expect(await rawOf(a)).toBe(paragraphs("ONE", "two", "THREE"));
    const bodies = (await site.revisions(await site.at("a"))).map(({ html }) =>
      html.replace(/<.*?>|\s/g, ""),
    );
    expect(bodies).toContain("ONEtwothree");
  });

  test.each([
    ["newer", "there", "file", "here"],
    ["aggressive", "here", "cms", "there"],
  ])("on overlap in %s the edit made %s stands, until a person chooses", async (mode, live, keep, chosen) => {
    const [site, a] = await pulled(["a"], { mode });
    await editPage(wp, a, "two", "there");
    site.edit("a.htm", "two", "here");
    site.edit("a.htm", "three", "THREE");
    await site.syncAll();
    expect(await rawOf(a)).toBe(paragraphs("one", live, "THREE"));
    const [conflict, ...others] = await site.offprint.conflicts();
    expect([conflict, others]).toMatchObject([{ connection: "blog", file: "a.htm", overlaps: ["body"] }, []]);
    await site.offprint.resolveConflict(conflict.id, keep);
    expect(await site.syncAll()).toEqual(["push a"]);
    expect(await rawOf(a)).toBe(paragraphs("one", chosen, "THREE"));
  });

  test("an edit that a write displaces is brought back from the post's revisions", async () => {
    const [site, a] = await pulled(["a"]);
    site.edit("a.htm", "three", "THREE");
    wp.intercept = async ({ method }, proceed) => {
      if (method === "GET") return proceed();
      wp.intercept = undefined;
      await editPage(wp, a, "one", "ONE");
      return proceed();
    };
    await site.syncAll();
    expect(await rawOf(a)).toBe(paragraphs("ONE", "two", "THREE"));
    expect(await site.offprint.conflicts()).toEqual([]);
  });

  test("an edit that is undone after its reply was lost is undone there too", async () => {
    const [site, a] = await pulled(["a"]);
    site.edit("a.htm", "two", "second");
    wp.intercept = ({ method }, proceed) => (method === "GET" ? proceed() : proceed() && "drop");
    await site.syncAll();
    expect(site.problemCodes()).toEqual(["remote-unavailable"]);
    wp.intercept = undefined;
    site.edit("a.htm", "second", "two");
    await site.syncAll();
    expect(await rawOf(a)).toBe(paragraphs("one", "two", "three"));
  });

  test("what the post has no place for stays in the node, and is not sent again", async () => {
    const [site, a] = await pulled(["a"]);
    const own = { fields: { ...(await site.at("a")).fields, price: 12 }, terms: { mood: ["calm"] } };
    await site.save(await site.at("a"), own);
    await site.syncAll();
    await editPage(wp, a, "one", "ONE");
    expect(await site.syncAll()).toEqual(["pull a"]);
    expect(await site.at("a")).toMatchObject({ fields: { price: 12 }, terms: { mood: ["calm"] } });
    expect(await site.syncAll()).toEqual([]);
  });

  test("in aggressive mode, an editor that has not reloaded the file after a push goes on saving", async () => {
    const [site, a] = await pulled(["a"], { mode: "aggressive" });
    let buffer = site.read("a.htm");
    for (const word of ["one", "two", "three"]) {
      buffer = buffer.replace(`<p>${word}`, `<p>${word}!`);
      site.write("a.htm", buffer);
      expect(await site.syncAll()).toEqual(["push a"]);
    }
    expect(await rawOf(a)).toBe(paragraphs("one!", "two!", "three!"));
    expect(await site.offprint.conflicts()).toEqual([]);
  });

  test("publishing here does not undo a password that was set there meanwhile", async () => {
    const draft = await addPage(wp, "a", { status: "draft" });
    const [site] = await pulled([]);
    await wp.rest("POST", `pages/${draft.id}`, { status: "publish", password: "open sesame" });
    await site.save((await site.dump())[0], { status: "published" });
    await site.syncAll();
    expect(await readPage(wp, draft)).toMatchObject({ password: "open sesame" });
    expect(await site.dump()).toMatchObject([{ status: "draft" }]);
    expect(site.result.notices).toMatchObject([{ code: "restricted" }]);
  });

  test("a schedule is not sent, outlasts a pull, and ends when the post is made private", async () => {
    const [site, a] = await pulled(["a"]);
    await wp.rest("POST", `pages/${a.id}`, { status: "draft" });
    await site.syncAll();
    const publishAt = "2099-01-01T00:00:00Z";
    await site.save(await site.at("a"), { publishAt });
    await editPage(wp, a, "one", "ONE");
    await site.syncAll();
    expect([(await site.at("a")).publishAt, writesTo(wp)]).toEqual([publishAt, []]);
    await wp.rest("POST", `pages/${a.id}`, { status: "private" });
    await site.syncAll();
    expect((await site.at("a")).publishAt ?? null).toBeNull();
  });

  test("passive mode pulls and merges, and reports what it does not send", async () => {
    const [site, a] = await pulled(["a", "b"], { mode: "passive" });
    await site.save(await site.at("a"), { title: "Mine" });
    await site.nodes.trash([(await site.at("b")).id]);
    await site.create("c");
    await editPage(wp, a, "one", "ONE");
    expect(await site.syncAll()).toEqual(["merge a"]);
    expect([site.problemCodes(), writesTo(wp)]).toEqual([["unsent", "unsent"], []]);
    expect(await site.at("a")).toMatchObject({ title: "Mine", html: expect.stringContaining("ONE") });
  });
});

describe("deletions", () => {
  test("a deleted file trashes its post, and the file put back restores it", async () => {
    const [site, a] = await pulled(["a", "b"]);
    const text = site.read("a.htm");
    site.remove("a.htm");
    expect(await site.syncAll()).toEqual(["remove a"]);
    expect(await readPage(wp, a)).toMatchObject({ status: "trash" });
    site.write("a.htm", text);
    expect(await site.syncAll()).toEqual(["push a"]);
    expect(await readPage(wp, a)).toMatchObject({ status: "publish", slug: "a" });
    expect(await wp.all("pages")).toHaveLength(2);
  });

  test("an edit outweighs a deletion, but does not publish again what was deleted", async () => {
    const [site, a, b] = await pulled(["a", "b", "c"]);
    await editPage(wp, a, "one", "ONE");
    site.remove("a.htm");
    await wp.rest("DELETE", `pages/${b.id}`);
    site.edit("b.htm", "two", "TWO");
    await site.syncAll();
    expect(site.read("a.htm")).toContain("ONE");
    expect(await readPage(wp, b)).toMatchObject({
      status: "draft",
      content: { raw: paragraphs("one", "TWO", "three") },
    });
  });

  test("a post that takes the slug of a deleted one gets its alias", async () => {
    const [site, a] = await pulled(["a", "b"]);
    await wp.rest("DELETE", `pages/${a.id}?force=true`);
    await addPage(wp, "a", { title: "Successor" });
    await site.syncAll();
    expect(await site.at("a")).toMatchObject({ title: "Successor", alias: "a" });
  });

  test.each([
    ["21 of 23", 23, 21],
    ["all", 2, 2],
  ])("deleting %s waits for confirmation, on either side", async (_, total, count) => {
    const [site, ...pages] = await pulled(Array.from({ length: total }, (_, index) => `p${index}`));
    const nodes = (await site.dump()).slice(0, count);
    await site.nodes.trash(nodes.map(({ id }) => id));
    expect([await site.syncAll(), site.problemCodes(), writesTo(wp)]).toEqual([[], ["deletions-held"], []]);
    for (const node of nodes) await site.nodes.untrash(node);
    for (const { id } of pages.slice(0, count)) await wp.rest("DELETE", `pages/${id}?force=true`);
    expect([await site.syncAll(), site.problemCodes()]).toEqual([[], ["deletions-held"]]);
    expect(await site.syncAll({ confirmDeletes: true })).toHaveLength(count);
    expect(await site.dump()).toHaveLength(total - count);
  });

  test("a node that is purged and forgotten comes back, and its post is not touched", async () => {
    const [site] = await pulled(["a", "b"]);
    const node = await site.at("a");
    expect(await connectionNamesOf(site.site, [node])).toEqual(new Map([[node.uuid, "blog"]]));
    await site.nodes.purge([node.id], "cms");
    await forgetConnectedNodes(site.site, [node.uuid]);
    expect([await site.syncAll(), writesTo(wp)]).toEqual([["add a"], []]);
  });
});

describe("new pages", () => {
  test("only those written after connecting, below the prefix, get a post", async () => {
    await addPage(wp, "a");
    const site = await connectedSite(wp, { connection: { prefix: "/blog/" } });
    await site.create("blog/earlier");
    expect(await site.syncAll()).toEqual(["add blog/a"]);
    await site.create("outside");
    await site.nodes.save({ title: "Imported", alias: "blog/imported" }, { origin: "import" });
    site.write("blog/fresh.htm", newFile("Fresh"));
    expect(await site.syncAll()).toEqual(["post blog/fresh"]);
    expect((await wp.all("pages")).map(({ slug }) => slug).sort()).toEqual(["a", "fresh"]);
  });

  test("a post whose alias is taken gets a numbered one, which is never sent", async () => {
    const a = await addPage(wp, "a");
    const site = await connectedSite(wp);
    await site.create("a", { title: "Our own" });
    expect(await site.syncAll()).toEqual(["add a-2"]);
    site.edit("a-2.htm", "two", "TWO");
    expect(await site.syncAll()).toEqual(["push a-2"]);
    expect(await readPage(wp, a)).toMatchObject({ slug: "a" });
  });

  test("a page that is refused is reported, also by a dry run, and the others go on", async () => {
    const [site] = await pulled(["a"]);
    await site.create("odd", { type: "recipe" });
    await site.create("plain");
    expect([await site.syncAll(), site.problemCodes()]).toEqual([["post plain"], ["remote-refused"]]);
    expect([await site.syncAll({ dryRun: true }), site.problemCodes()]).toEqual([[], ["remote-refused"]]);
    await site.nodes.trash([(await site.at("odd")).id]);
    expect([await site.syncAll(), site.problemCodes()]).toEqual([[], []]);
  });
});

describe("one-way nodes", () => {
  const BUILT = "[et_pb_section][et_pb_text]one two[/et_pb_text][/et_pb_section]";

  test("keep an edit that was made before the post became one-way, and say why it stays here", async () => {
    const [site, a] = await pulled(["a"]);
    await site.save(await site.at("a"), { title: "Mine" });
    await wp.rest("POST", `pages/${a.id}`, { content: BUILT });
    await site.syncAll();
    expect(await site.at("a")).toMatchObject({ title: "Mine", managedBy: "connection:blog" });
    expect(site.result.problems).toMatchObject([
      { code: "one-way", message: expect.stringContaining("Divi") },
    ]);
    expect(writesTo(wp)).toEqual([]);
  });

  test("say why an edit to the file is not read, and keep a copy when the post changes", async () => {
    const a = await addPage(wp, "a", { content: BUILT });
    const [site] = await pulled([]);
    site.edit("a.htm", "</div>\n</body>", "<p>mine</p></div>\n</body>");
    await site.syncAll();
    expect(site.outcome.reports[0].message).toMatch(
      /comes from blog, and edits cannot go back, because .*Divi/,
    );
    await wp.rest("POST", `pages/${a.id}`, { title: "Theirs" });
    await site.syncAll();
    expect([site.keptTexts(), site.result.fileNotices]).toMatchObject([
      [expect.stringContaining("mine")],
      [{ item: "a.htm" }],
    ]);
  });

  test("are left alone once adopted, also in a fresh clone", async () => {
    const a = await addPage(wp, "a", { content: BUILT });
    const [site] = await pulled([]);
    await site.save(await site.at("a"), { managedBy: null, title: "Mine" });
    await wp.rest("POST", `pages/${a.id}`, { title: "Theirs" });
    for (const next of [() => {}, () => site.loseDatabase()]) {
      await next();
      expect([await site.syncAll(), site.problemCodes(), writesTo(wp)]).toEqual([[], [], []]);
      expect(await site.dump()).toMatchObject([{ title: "Mine", managedBy: null }]);
    }
  });
});
