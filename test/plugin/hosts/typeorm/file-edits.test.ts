import { rmSync, writeFileSync } from "node:fs";
import { EntitySchema } from "typeorm";
import { describe, expect, onTestFinished, test } from "vitest";
import { typeOrmHost } from "../../../../plugin/hosts/typeorm/index.ts";
import { DATABASES, MAPPING, mirroredBlog, openBlog, postEntity } from "./blog.ts";

const CONTENT = "<p>One</p>\n<p>Two</p>\n<p>Three</p>";

async function withPost(database, options = {}, values = {}) {
  const blog = await mirroredBlog(database, options);
  await blog.posts.save({ headline: "Other", slug: "other" });
  const { id } = await blog.posts.save({
    headline: "Post",
    slug: "a",
    content: CONTENT,
    views: 9,
    ...values,
  });
  await blog.pages();
  return { ...blog, id, row: () => blog.posts.findOneBy({ id }) };
}

describe.each(DATABASES)("file edits on %s", (database) => {
  test("parts without a column outlive the application's saves", async () => {
    const { posts, id, edit, read, offprint, row, pages } = await withPost(database);
    const metas = [
      '<meta name="DC.subject" content="Soup" data-vocabulary="course"/>',
      '<meta name="offprint.field.serves" content="4"/>',
    ];
    edit("a.htm", "</head>", `${metas.join("")}<meta name="DC.subject" content="new"/></head>`);
    edit("a.htm", 'content="admin"', 'content="cook"');
    await offprint.sync();
    expect(await row()).toMatchObject({ tags: ["new"], content: CONTENT, views: 9 });
    await posts.save({ id, headline: "Renamed", tags: ["newer"] });
    await pages();
    for (const text of [...metas, 'content="cook"', 'content="newer"', "<h1>Renamed"])
      expect(read("a.htm")).toContain(text);
  });

  test("an edit is merged with a change made by plain SQL", async () => {
    const { source, edit, offprint, row } = await withPost(database);
    await source.query("UPDATE post SET content = replace(content, 'One', '1')");
    edit("a.htm", "Three", "3");
    await offprint.sync();
    expect((await row()).content).toMatch(/<p>1<\/p>\s*<p>Two<\/p>\s*<p>3<\/p>/);
  });

  test("a column keeps what the filter drops, and its Markdown, while the content is not edited", async () => {
    const content = "Some *text* <iframe src='https://example.com/'></iframe>";
    const { edit, read, offprint, row } = await withPost(
      database,
      { mappings: [{ ...MAPPING, format: "markdown" }] },
      { content },
    );
    expect(read("a.htm")).toContain("<em>text</em>");
    edit("a.htm", "<h1>Post", "<h1>Retitled");
    await offprint.sync();
    expect(await row()).toMatchObject({ headline: "Retitled", content });
  });

  test("dates, conversions and fields go both ways", async () => {
    const entities = [
      postEntity({ posted: { type: Date, nullable: true }, cents: { type: Number, default: 0 } }),
    ];
    const price = {
      column: "cents",
      toNode: (cents) => cents / 100,
      toColumn: (value) => Math.round(value * 100),
    };
    const mappings = [{ ...MAPPING, created: "posted", fields: { price } }];
    const values = { posted: new Date("2020-05-06T07:08:09Z"), cents: 1250 };
    const { edit, offprint, row } = await withPost(database, { entities, mappings }, values);
    edit("a.htm", '"DC.date" content="2020-05-06T07:08:09Z"', '"DC.date" content="2019-01-02"');
    edit("a.htm", 'price" content="12.5"', 'price" content="3.99"');
    edit("a.htm", 'content="published"', 'content="draft"');
    await offprint.sync();
    expect(await row()).toMatchObject({ posted: new Date("2019-01-02T00:00:00Z"), cents: 399, live: false });
    expect((await offprint.sync()).steps).toEqual([]);
  });

  test("the application's subscribers run, and one that refuses stops that file alone", async () => {
    const source = await openBlog(database);
    onTestFinished(() => source.destroy());
    source.subscribers.push({
      async beforeInsert({ entity, manager }) {
        if (entity.headline === "Bad") throw new Error("no bad news");
        entity.views = await source.getRepository("Post").count();
        // A transaction of its own here must not end Offprint's.
        await manager.transaction((inner) => inner.query("SELECT 1"));
      },
    });
    await source.getRepository("Post").save({ headline: "First", slug: "first" });
    const host = await typeOrmHost(source, [MAPPING]);
    onTestFinished(() => host.close());
    const [bad, good] = await host.save([{ title: "Bad" }, { title: "Good" }], "file");
    expect(bad.message).toMatch(/^post refused the row: no bad news/);
    expect(good.title).toBe("Good");
    const undone = host.sql.transaction(async () => {
      await host.save([{ title: "Undone" }], "file");
      throw new Error("on purpose");
    });
    await expect(undone).rejects.toThrow("on purpose");
    expect(await source.query("SELECT headline, views FROM post ORDER BY id")).toEqual([
      { headline: "First", views: 0 },
      { headline: "Good", views: 1 },
    ]);
  });

  test("a new file needs defaults for required columns, and goes to the entity of its type", async () => {
    const note = new EntitySchema({
      name: "Note",
      columns: {
        key: { type: "uuid", primary: true, generated: "uuid" },
        name: { type: String },
        text: { type: "text" },
        owner: { type: String },
      },
    });
    const mappings = [
      MAPPING,
      { entity: "Note", type: "note", title: "name", body: "text", defaults: { owner: "files" } },
    ];
    const entities = [postEntity({ owner: { type: String } }), note];
    const { source, path, offprint } = await mirroredBlog(database, { entities, mappings });
    const page = (type) =>
      `<html><head><title>New</title><meta name="offprint.type" content="${type}"></head><body>Hi</body></html>`;
    writeFileSync(path("post.htm"), page("post"));
    writeFileSync(path("note.htm"), page("note"));
    const { reports } = await offprint.sync();
    expect(reports).toMatchObject([
      { file: "post.htm", message: expect.stringMatching(/owner.*"defaults"/) },
    ]);
    expect(await source.getRepository("Note").find()).toMatchObject([
      { name: "New", text: "Hi", owner: "files" },
    ]);
  });

  test("a row that went with its file comes back whole", async () => {
    const columns = {
      secret: { type: String, default: "", select: false },
      photo: { type: database === "sqlite" ? "blob" : "bytea", nullable: true },
    };
    const values = { secret: "it's \\ a ? $1", photo: Buffer.from([0, 255, 39]) };
    const { source, read, path, offprint, row } = await withPost(
      database,
      { entities: [postEntity(columns)] },
      values,
    );
    const [text, before] = [read("a.htm"), await source.query("SELECT * FROM post ORDER BY id")];
    rmSync(path("a.htm"));
    await offprint.sync();
    expect(await row()).toBeNull();
    writeFileSync(path("a.htm"), text);
    await offprint.sync();
    expect(await source.query("SELECT * FROM post ORDER BY id")).toEqual(before);
  });

  test("an entity with a delete date is soft-deleted, from either side", async () => {
    const entities = [postEntity({ deleted: { type: Date, deleteDate: true, nullable: true } })];
    const { posts, id, read, path, offprint, row, pages } = await withPost(database, { entities });
    await posts.softDelete(id);
    expect(await pages()).toEqual(["other.htm"]);
    await posts.restore(id);
    expect(await pages()).toEqual(["a.htm", "other.htm"]);
    const text = read("a.htm");
    rmSync(path("a.htm"));
    await offprint.sync();
    expect([await row(), await posts.count({ withDeleted: true })]).toEqual([null, 2]);
    writeFileSync(path("a.htm"), text);
    await offprint.sync();
    expect(await row()).toMatchObject({ deleted: null, views: 9 });
  });

  test.each([
    ["deleted", {}],
    ["soft-deleted", { deleted: { type: Date, deleteDate: true, nullable: true } }],
  ])("a row %s with its file keeps its alias from a twin, until the twin is changed", async (_, columns) => {
    const entities = [postEntity({ slug: { type: String }, ...columns })];
    const { posts, read, path, offprint, row, pages, problems } = await withPost(database, { entities });
    const twin = await posts.save({ headline: "Twin", slug: "a" });
    await pages();
    const removeFor = async (file, meanwhile) => {
      const text = read(file);
      rmSync(path(file));
      await offprint.sync();
      await offprint.sync();
      await meanwhile?.();
      return (name = file) => {
        writeFileSync(path(name), text);
        return offprint.sync();
      };
    };
    await (await removeFor("node/3.htm"))();
    const putBack = await removeFor("a.htm");
    expect([await row(), await pages()]).toEqual([null, ["node/3.htm", "other.htm"]]);
    expect(problems.at(-1).message).toContain('"a" is held for post 2');
    expect((await putBack()).reports).toEqual([]);
    expect(await row()).toMatchObject({ slug: "a", views: 9 });

    const putBackAs = await removeFor("a.htm", () => posts.save({ id: twin.id, headline: "Heir" }));
    expect(await pages()).toEqual(["a.htm", "other.htm"]);
    expect(read("a.htm")).toContain("<h1>Heir");
    expect((await putBackAs("b.htm")).reports).toEqual([]);
    expect(await row()).toMatchObject({ slug: "b", views: 9 });
  });

  test("a file put back over that of the alias's new owner is an edit to that row", async () => {
    const { posts, host, read, path, offprint, pages } = await withPost(database);
    const text = read("a.htm");
    rmSync(path("a.htm"));
    await offprint.sync();
    await posts.save({ headline: "Newcomer", slug: "a" });
    await pages();
    writeFileSync(path("a.htm"), text);
    await offprint.sync();
    expect(await posts.findBy({ slug: "a" })).toMatchObject([{ id: 3, headline: "Post" }]);
    const { uuid } = (await host.locate(["a"])).get("a");
    expect((await host.revision(uuid, 1)).title).toBe("Newcomer");
  });

  test("a row that others refer to outlives its file", async () => {
    const comment = new EntitySchema({
      name: "Comment",
      columns: { id: { type: Number, primary: true, generated: true } },
      relations: { post: { type: "many-to-one", target: "Post", onDelete: "CASCADE" } },
    });
    const { source, id, path, offprint, row, problems, pages } = await withPost(database, {
      entities: [postEntity(), comment],
    });
    await source.getRepository("Comment").save({ post: { id } });
    rmSync(path("a.htm"));
    await offprint.sync();
    await offprint.sync();
    expect([(await row()).id, await source.getRepository("Comment").count()]).toEqual([id, 1]);
    expect(problems).toMatchObject([
      { code: "row-kept", message: expect.stringContaining("rows of comment refer to it") },
    ]);
    expect(await pages()).toEqual(["other.htm"]);
  });

  test("in aggressive mode, a view reads the file first", async () => {
    const { host, edit, row } = await withPost(database, { mode: "aggressive" });
    edit("a.htm", "Two", "2");
    await host.viewing("/a");
    expect((await row()).content).toContain("<p>2</p>");
  });
});

test.skipIf(!DATABASES.includes("postgres"))(
  "an edit gives way to a transaction that holds its row, and is merged after",
  async () => {
    const { source, id, edit, offprint, row, pages } = await withPost("postgres");
    edit("a.htm", "Three", "3");
    await source.transaction(async (manager) => {
      await manager.update("Post", id, { content: CONTENT.replace("One", "1") });
      expect((await offprint.sync()).reports).toMatchObject([
        { message: expect.stringContaining("is changing post 2") },
      ]);
    });
    await pages();
    expect((await row()).content).toMatch(/<p>1<\/p>\s*<p>Two<\/p>\s*<p>3<\/p>/);
  },
);
