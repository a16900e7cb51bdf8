import { DataSource } from "typeorm";
import { expect, onTestFinished, test, vi } from "vitest";
import { typeOrmHost } from "../../../../plugin/hosts/typeorm/index.ts";
import { MAPPING, mirroredBlog, openBlog, postEntity } from "./blog.ts";

async function blog(entities = undefined) {
  const source = await openBlog("sqlite", entities);
  const warn = vi.spyOn(process, "emitWarning").mockReturnValue();
  onTestFinished(() => source.destroy().finally(() => warn.mockRestore()));
  const state = async () => ({
    tables: await source.query("SELECT name FROM sqlite_master"),
    ...(await source.query("PRAGMA journal_mode"))[0],
  });
  return { source, warn, state };
}

test.each([
  [{ state: "live" }, /mapping 1: "state" is not an option\. Use entity, .*status/],
  [{ format: "html" }, /"format" must be one of filtered_html, full_html, markdown, plain, not "html"/],
  [{ type: "" }, /"type" must not be empty/],
  [{ entity: "Article" }, /"entity" is not among the data source's entities.*Post/],
  [{ entity: undefined }, /"entity" is missing/],
  [{ body: undefined }, /"body" is missing/],
  [{ alias: "url" }, /"alias" is mapped to "url", which is not a column/],
  [{ status: { column: "live", toNode: String } }, /"status" must be .* \{ column, toNode, toColumn \}/],
  [{ terms: ["tags"] }, /"terms" must be an object/],
  [{ fields: { views: 1 } }, /"fields.views" must be a property's name/],
  [{ defaults: "none" }, /"defaults" must be an object/],
])("a mapping with %j is refused, and the database is left as it was", async (wrong, message) => {
  const { source, state } = await blog();
  const before = await state();
  await expect(typeOrmHost(source, [{ ...MAPPING, ...wrong }])).rejects.toMatchObject({
    code: "bad-mapping",
    message: expect.stringMatching(message),
  });
  expect(await state()).toEqual(before);
});

test("the data source, its key and the options are checked", async () => {
  const { source } = await blog();
  await expect(typeOrmHost(Promise.resolve(source), [MAPPING])).rejects.toThrow("Await it first.");
  await expect(typeOrmHost(source, [])).rejects.toThrow("one for each table");
  await expect(typeOrmHost(source, [MAPPING], { onProblem: true })).rejects.toThrow("must be a function");
  await expect(typeOrmHost(source, [MAPPING], { onProblems() {} })).rejects.toThrow("Use onProblem.");
  const keyPart = { type: Number, primary: true };
  const paired = await openBlog("sqlite", [postEntity({ id: keyPart, site: keyPart })]);
  onTestFinished(() => paired.destroy());
  await expect(typeOrmHost(paired, [MAPPING])).rejects.toThrow("a primary key of one column");
});

test("a format may be in any letter case", async () => {
  const { posts, pages, read } = await mirroredBlog("sqlite", {
    mappings: [{ ...MAPPING, format: "Markdown" }],
  });
  await posts.save({ headline: "A", slug: "a", content: "*a*" });
  await pages();
  expect(read("a.htm")).toContain("<em>a</em>");
});

test("the switch to WAL is announced, once", async () => {
  const { source, warn, state } = await blog();
  for (const _start of [1, 2]) await (await typeOrmHost(source, [MAPPING], { onProblem() {} })).close();
  expect((await state()).journal_mode).toBe("wal");
  expect(warn.mock.calls).toEqual([
    [
      expect.stringMatching(/blog\.sqlite is now in SQLite's WAL mode.*-wal file/),
      { type: "OffprintWarning", code: "journal-mode" },
    ],
  ]);
});

test("a database that is in WAL mode already gives no warning", async () => {
  const { source, warn } = await blog();
  await source.query("PRAGMA journal_mode = WAL");
  await (await typeOrmHost(source, [MAPPING])).close();
  expect(warn).not.toHaveBeenCalled();
});

test("a wrong mapping is explained", async () => {
  const source = await openBlog("sqlite");
  onTestFinished(() => source.destroy());
  await expect(typeOrmHost(source, [{ ...MAPPING, title: "name" }])).rejects.toThrow(
    'Post: "title" is mapped to "name", which is not a column. Choose from id, headline,',
  );
  await expect(typeOrmHost(source, [MAPPING, MAPPING])).rejects.toThrow("one for each table");
});

test("a data source that is not ready, or in memory, is explained", async () => {
  const memory = new DataSource({ type: "sqlite", database: ":memory:" });
  await expect(typeOrmHost(memory, [MAPPING])).rejects.toThrow("initialize()");
  await expect(typeOrmHost(await memory.initialize(), [MAPPING])).rejects.toThrow("Use a file.");
  await memory.destroy();
});
