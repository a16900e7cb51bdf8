import { expect, test } from "vitest";
import { verifySite } from "../../../host-cms/features/mirror/index.ts";
import { doesBodyGiveHtml } from "../../../plugin/mirror/scan/typed-source-check.ts";
import { testSite } from "../../support/site.ts";

const FRAME = '<iframe src="https://maps.example/a?b=1&amp;c=2" width="300"></iframe>';
const SCRIPT = "<script>go()</script>";
const BODY = `<p onclick="a()">one</p>${FRAME}<p>two</p>${SCRIPT}<p>three</p>`;
const oneLine = ({ body }) => body.replaceAll("\n", "");

test("left-out markup outlives edits of the file, a lost database and a clone, and its link can be deleted", async () => {
  const site = await testSite({ mode: "newer" });
  const node = await site.create("a", { body: BODY });
  expect(site.read("a.htm")).toContain('<p><a href="https://maps.example/a?b=1&amp;c=2">');
  for (const [from, to] of [
    ["one", "uno"],
    ["three", "tres"],
  ]) {
    site.edit("a.htm", `>${from}<`, `>${to}<`);
    expect([await site.sync(), await site.sync()]).toEqual([["read a.htm"], []]);
  }
  const edited = BODY.replace("one", "uno").replace("three", "tres");
  expect(oneLine(await site.fresh(node))).toBe(edited);
  expect((await site.fresh(node)).html).not.toMatch(/iframe|script|onclick/);
  expect((await verifySite(site.site, {})).problems).toEqual([]);

  site.remove(".offprint/local");
  await site.loseDatabase();
  await site.offprint.restore();
  expect(oneLine(await site.at("a"))).toBe(edited);

  site.edit("a.htm", /<p><a .*?<\/p>/, "<script>fromFile()</script>");
  await site.sync();
  expect(oneLine(await site.at("a"))).toBe(edited.replace(FRAME, ""));
});

test("a merge has the markup that the CMS added, and not what it removed, whichever side is chosen", async () => {
  const site = await testSite({ mode: "newer" });
  const hidden = BODY.replace(SCRIPT, "").replace("<p>three", "<style>p{}</style><p>three");
  for (const [alias, cms] of [
    ["only-hidden", hidden],
    ["text-too", hidden.replace("three", "3")],
  ]) {
    const node = await site.create(alias, { body: BODY });
    site.edit(`${alias}.htm`, ">one<", ">uno<");
    await site.save(node, { body: cms });
    expect(oneLine(await site.fresh(node))).toBe(cms.replace("one", "uno"));
  }
  expect(await site.offprint.conflicts()).toEqual([]);

  const node = await site.create("clash", { body: BODY });
  site.edit("clash.htm", /one(.*)two/s, "uno$1dos");
  await site.save(node, { body: BODY.replace("two", "2") });
  expect(oneLine(await site.fresh(node))).toBe(BODY.replace("one", "uno").replace("two", "2"));
  await site.offprint.resolveConflict((await site.offprint.conflicts())[0].id, "file");
  expect(oneLine(await site.fresh(node))).toBe(BODY.replace("one", "uno").replace("two", "dos"));
});

test("Markdown that becomes HTML keeps its markup, and a change to full HTML wakes no script", async () => {
  const site = await testSite({ mode: "newer" });
  const body = `one\n\n${FRAME}\n\n${SCRIPT}\n\ntwo`;
  const [read, merged] = [
    await site.create("read", { format: "markdown", body }),
    await site.create("merged", { format: "markdown", body }),
  ];
  const full = await site.create("full", { body: BODY });
  for (const file of ["read.htm", "merged.htm"]) site.edit(file, ">one<", ">uno<");
  site.edit("full.htm", '"filtered_html"', '"full_html"');
  await site.save(merged, { body: body.replace("two", "2") });
  await site.sync();
  expect(site.outcome.notices).toMatchObject([{ item: "read.htm", code: "became-html" }]);
  expect(oneLine(await site.fresh(read))).toBe(`<p>uno</p>${FRAME}${SCRIPT}<p>two</p>`);
  expect(oneLine(await site.fresh(merged))).toBe(`<p>uno</p>${FRAME}${SCRIPT}<p>2</p>`);
  expect((await site.fresh(full)).body).not.toContain("script");
});

test("a page that was stored when an iframe left no link is neither edited nor damaged, and keeps its iframe", async () => {
  const site = await testSite({ mode: "newer" });
  const stored = {
    format: "filtered_html",
    body: `<p>one</p>${FRAME}<p>two</p>`,
    html: "<p>one</p><p>two</p>",
  };
  const { node } = await site.nodes.save({ title: "A", alias: "a", ...stored }, { origin: "restore" });
  await site.offprint.export();
  await site.loseLedger();
  expect([await site.sync(), site.outcome.reports, (await verifySite(site.site, {})).problems]).toEqual([
    [],
    [],
    [],
  ]);
  expect(await doesBodyGiveHtml(stored, true)).toBe(true);
  expect(await doesBodyGiveHtml({ ...stored, html: "<p>one</p>" }, true)).toBe(false);

  site.edit("a.htm", ">one<", ">uno<");
  expect([await site.sync(), await site.sync()]).toEqual([["read a.htm"], []]);
  expect(oneLine(await site.fresh(node))).toBe(stored.body.replace("one", "uno"));
  // The save gives the page its link, while the file has an edit and no link.
  site.edit("a.htm", ">uno<", ">eins<");
  await site.save(node, { body: `<p>uno</p>${FRAME}<p>2</p>` });
  expect(oneLine(await site.fresh(node))).toBe(`<p>eins</p>${FRAME}<p>2</p>`);
  expect([site.read("a.htm").includes("maps.example"), await site.offprint.conflicts()]).toEqual([true, []]);
});

test("nor is a file whose own iframe was read at that time", async () => {
  const site = await testSite({ mode: "newer" });
  const node = await site.create("a");
  site.edit("a.htm", "<p>two</p>", `<p>two</p>${FRAME}`);
  await site.sync();
  // As that version left it: the file is recorded as read, and the node has no link.
  await site.db.transaction(() =>
    site.db.query("UPDATE nodes SET body = ?, html = ?", [node.body, node.html]),
  );
  site.remove(".offprint/local/read");
  expect([await site.sync(), (await verifySite(site.site, {})).problems]).toEqual([[], []]);
});
