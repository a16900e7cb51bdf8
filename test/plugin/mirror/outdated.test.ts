import { expect, test } from "vitest";
import { onBothDatabases } from "../../support/site.ts";

const words = ({ html }) =>
  html
    .replace(/<[^>]*>/g, " ")
    .trim()
    .split(/\s+/)
    .join(" ");

onBothDatabases((open) => {
  /** A node, and an editor that opened its file before the CMS saved `changes`. */
  async function outdatedEditor(changes, { mode = "newer", ...more } = {}) {
    const site = await open({ mode });
    const node = await site.create("a", more);
    let buffer = site.read("a.htm");
    await site.save(node, changes);
    const save = (from, to) => {
      buffer = buffer.replace(from, to);
      site.write("a.htm", buffer);
      return site.sync();
    };
    return { site, node, save };
  }

  test("edits to different paragraphs of one line both survive, over several saves", async () => {
    const { site, node, save } = await outdatedEditor({ body: "<p>CMS</p><p>two</p><p>three</p>" });
    expect(await save("two", "first")).toEqual(["merge a.htm"]);
    expect(words(await site.fresh(node))).toBe("CMS first three");
    await save("first", "second");
    await save("three", "third");
    expect(words(await site.fresh(node))).toBe("CMS second third");
    expect(site.read("a.htm")).toMatch(/CMS.*second.*third/s);
    expect([await site.offprint.conflicts(), await site.sync()]).toEqual([[], []]);
    expect((await site.revisions(node))[0].origin).toBe("merge");
  });

  test("metadata merges field by field, and terms as sets", async () => {
    const { site, node, save } = await outdatedEditor(
      { title: "From the CMS", terms: { tags: ["b", "c", "cms"] } },
      { terms: { tags: ["a", "b", "c"] } },
    );
    await save('"admin"', '"writer"');
    await save('"DC.subject" content="b"', '"DC.subject" content="file"');
    expect(await site.fresh(node)).toMatchObject({
      title: "From the CMS",
      author: "writer",
      terms: { tags: ["c", "cms", "file"] },
    });
    expect(await site.offprint.conflicts()).toEqual([]);
  });

  test("items of one list merge", async () => {
    const list = (...items) => ({ body: `<ul>${items.map((item) => `<li>${item}</li>`).join("")}</ul>` });
    const { site, node, save } = await outdatedEditor(
      list("CMS", "two", "three"),
      list("one", "two", "three"),
    );
    await save("three", "file");
    expect([words(await site.fresh(node)), await site.offprint.conflicts()]).toEqual(["CMS two file", []]);
  });

  test.each([
    ["cms", "CMS clash later"],
    ["file", "CMS mine later"],
    ["current", "CMS mine later"],
  ])("an overlap is a conflict, and keeping %s keeps the edits made since", async (keep, resolved) => {
    const { site, node, save } = await outdatedEditor({ body: "<p>CMS</p><p>clash</p><p>three</p>" });
    await save("two", "mine");
    const [conflict] = await site.offprint.conflicts();
    expect(conflict).toMatchObject({ overlaps: ["body"], live: "file", file: "a.htm" });
    expect(Object.values(conflict.versions).map(words)).toEqual([
      "one two three",
      "CMS clash three",
      "one mine three",
    ]);
    expect(site.outcome.notices).toContainEqual(expect.objectContaining({ code: "conflict" }));
    await site.save(node, { body: (await site.fresh(node)).body.replace("three", "later") });
    await site.offprint.resolveConflict(conflict.id, keep);
    expect(words(await site.fresh(node))).toBe(resolved);
    expect(words({ html: site.read("a.htm").split('"content">')[1] })).toBe(resolved);
    await expect(site.offprint.resolveConflict(conflict.id, keep)).rejects.toThrow("no open conflict");
  });

  test("choosing a side says when it replaces a later edit of the same paragraph", async () => {
    const { site, node, save } = await outdatedEditor({ body: "<p>CMS</p><p>two</p><p>three</p>" });
    await save("one", "file");
    await site.save(node, { body: "<p>later</p><p>two</p><p>three</p>" });
    const { problems } = await site.offprint.resolveConflict(1, "cms");
    expect(problems).toMatchObject([{ code: "replaced", message: expect.stringContaining("revision 4") }]);
    expect((await site.revisions(node)).slice(0, 2).map(words)).toEqual(["CMS two three", "later two three"]);
  });

  test("resolving a conflict does not bring a node out of the trash", async () => {
    const { site, node, save } = await outdatedEditor({ body: "<p>CMS</p><p>two</p><p>three</p>" });
    await save("one", "file");
    await site.nodes.trash([node.id]);
    await expect(site.offprint.resolveConflict(1, "cms")).rejects.toThrow("in the trash");
    await site.offprint.resolveConflict(1, "file");
    expect([await site.dump(), site.pages(), await site.offprint.conflicts()]).toEqual([[], [], []]);
  });

  test("a CMS save over an edit that was not read yet merges it, and wins the overlap", async () => {
    const site = await open({ mode: "newer" });
    const node = await site.create("a");
    site.edit("a.htm", "<p>two</p><p>three</p>", "<p>lost?</p><p>file</p>");
    const { problems } = await site.save(node, { body: "<p>one</p><p>CMS</p><p>three</p>" });
    expect(words(await site.fresh(node))).toBe("one CMS file");
    expect(problems.map(({ code }) => code)).toEqual(["conflict", "kept-copy"]);
    expect(site.keptTexts()).toEqual([expect.stringContaining("lost?")]);
  });

  test("in aggressive mode the file goes live whole, with a conflict", async () => {
    const { site, node, save } = await outdatedEditor({ title: "From the CMS" }, { mode: "aggressive" });
    await save("two", "mine");
    expect(await site.fresh(node)).toMatchObject({
      title: "Title of a",
      html: expect.stringContaining("mine"),
    });
    expect(await site.offprint.conflicts()).toMatchObject([{ versions: { cms: { title: "From the CMS" } } }]);
  });

  test("an earlier version put back on purpose is an edit", async () => {
    const { site, node, save } = await outdatedEditor({ body: "<p>regretted</p>" });
    expect(await save("", "")).toEqual(["read a.htm"]);
    expect(site.outcome.notices).toMatchObject([{ message: expect.stringContaining("stays as revision 2") }]);
    expect([words(await site.fresh(node)), await site.offprint.conflicts()]).toEqual(["one two three", []]);
  });

  test("undoing a merged edit in the old buffer undoes only that edit", async () => {
    const { site, node, save } = await outdatedEditor({ body: "<p>CMS</p><p>two</p><p>three</p>" });
    await save("three", "file");
    await save("<p>file", "<p>three");
    expect([words(await site.fresh(node)), await site.sync()]).toEqual(["CMS two three", []]);
  });

  test.each(["newer", "aggressive"])(
    "in %s mode, an unchanged old buffer publishes no draft",
    async (mode) => {
      const { site, node, save } = await outdatedEditor({ status: "draft", body: "<p>CMS</p>" }, { mode });
      expect(await save("", "")).toEqual(["write a.htm"]);
      expect(await site.fresh(node)).toMatchObject({ status: "draft", body: "<p>CMS</p>" });
    },
  );

  test("a save under the name that the page has left goes into its new file", async () => {
    const { site, node, save } = await outdatedEditor({ alias: "b" });
    site.edit("b.htm", "one", "new-name");
    expect(await save("three", "old-name")).toEqual(["read b.htm", "merge a.htm"]);
    expect([words(await site.fresh(node)), site.pages()]).toEqual(["new-name two old-name", ["b.htm"]]);
  });

  test("two saves of one node at once each make a revision, and the file has the last", async () => {
    const site = await open({ mode: "newer" });
    const node = await site.create("a");
    await Promise.all(["1", "2", "3", "4"].map((title) => site.save(node, { title })));
    expect((await site.revisions(node)).map(({ title }) => title)).toEqual([
      "4",
      "3",
      "2",
      "1",
      "Title of a",
    ]);
    expect(site.read("a.htm")).toContain("<h1>4</h1>");
    expect([await site.sync(), site.keptTexts()]).toEqual([[], []]);
  });
});
