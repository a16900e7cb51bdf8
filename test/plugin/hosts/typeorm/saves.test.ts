import { EventEmitter } from "node:events";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { DATABASES, mirroredBlog, postEntity } from "./blog.ts";

const post = (slug, more = {}) => ({ headline: `About ${slug}`, slug, content: "<p>Text</p>", ...more });
const fail = () => Promise.reject(new Error("on purpose"));

/** Resolves when `WriteQueue` makes a writer wait. Only SQLite has one: on PostgreSQL the sync just finishes. */
function waitingForTurn(): Promise<void> {
  const { once } = EventEmitter.prototype;
  return new Promise((resolve) => {
    const spy = vi.spyOn(EventEmitter.prototype, "once").mockImplementation(function (event, listener) {
      if (event === "change") resolve();
      return once.call(this, event, listener);
    });
    onTestFinished(() => spy.mockRestore());
  });
}

describe.each(DATABASES)("an application's saves on %s", (database) => {
  test("each way of writing through TypeORM is mirrored", async () => {
    const { posts, pages, read, problems } = await mirroredBlog(database);
    const first = await posts.save(post("a", { tags: ["x", "y"], live: false }));
    await posts.insert([post("b"), post("c")]);
    expect(await pages()).toEqual(["a.htm", "b.htm", "c.htm"]);
    expect(read("a.htm")).toMatch(
      /"DC.subject" content="x".*"DC.subject" content="y".*status" content="draft"/s,
    );

    await posts.update({ slug: "b" }, { slug: "d" });
    await posts.upsert(post("c", { headline: "Upserted" }), ["slug"]);
    await posts.remove(first);
    expect(await pages()).toEqual(["c.htm", "d.htm"]);
    expect(read("c.htm")).toContain("<h1>Upserted</h1>");
    await posts.delete({ slug: "d" });
    expect(await pages()).toEqual(["c.htm"]);
    expect(problems).toEqual([]);
  });

  test("nothing is mirrored before the commit, or after a rollback", async () => {
    const { source, posts, pages, read, offprint } = await mirroredBlog(database);
    const kept = await posts.save(post("kept"));
    await pages();
    const before = read("kept.htm");
    const undone = source.transaction(async (manager) => {
      await manager.save("Post", post("never"));
      await manager.update("Post", kept.id, { headline: "Never" });
      // TypeORM announces the end of this savepoint as a commit.
      await manager.transaction((inner) => inner.save("Post", post("nested")));
      expect(await pages()).toEqual(["kept.htm"]);
      await fail();
    });
    await expect(undone).rejects.toThrow("on purpose");
    expect(await pages()).toEqual(["kept.htm"]);
    expect((await offprint.sync()).steps).toEqual([]);
    expect(read("kept.htm")).toBe(before);
  });

  test("a savepoint that is rolled back leaves out only its own saves", async () => {
    const { source, pages } = await mirroredBlog(database);
    await source.transaction(async (manager) => {
      await manager.save("Post", post("outer"));
      await manager
        .transaction((inner) => inner.save("Post", post("inner")).then(fail))
        .catch(() => undefined);
    });
    expect(await pages()).toEqual(["outer.htm"]);
  });

  test("a sync beside an open transaction neither sees nor breaks it", async () => {
    const { source, posts, pages, offprint, edit } = await mirroredBlog(database);
    await posts.save(post("a"));
    await pages();
    edit("a.htm", "Text", "Edited");
    let sync: Promise<unknown>;
    const undone = source.transaction(async (manager) => {
      // Reading first is what makes SQLite fail a transaction that another connection overtakes.
      await manager.count("Post");
      sync = offprint.sync();
      await Promise.race([sync, waitingForTurn()]);
      await manager.save("Post", post("never"));
      await fail();
    });
    await expect(undone).rejects.toThrow("on purpose");
    await sync;
    expect(await pages()).toEqual(["a.htm"]);
    expect((await posts.findOneBy({ slug: "a" })).content).toBe("<p>Edited</p>");
  });

  test("concurrent saves all succeed and are all mirrored, while syncs run", async () => {
    const { posts, pages, offprint, problems } = await mirroredBlog(database);
    const writer = async (name) => {
      for (let count = 0; count < 8; count++) await posts.save(post(`${name}${count}`));
    };
    const syncer = async () => {
      for (let count = 0; count < 8; count++) await offprint.sync();
    };
    await Promise.all([...["a", "b", "c", "d"].map(writer), syncer()]);
    expect(await pages()).toHaveLength(32);
    expect(problems).toEqual([]);
  });

  test("of overlapping transactions, exactly what the database kept is mirrored", async () => {
    const { source, posts, pages } = await mirroredBlog(database);
    const one = (_, index) =>
      source.transaction(async (manager) => {
        await manager.save("Post", post(`p${index}`));
        if (index % 2 === 1) await fail();
      });
    await Promise.allSettled(Array.from({ length: 6 }, one));
    await posts.save(post("z"));
    const rows = await posts.find({ order: { slug: "ASC" } });
    expect(await pages()).toEqual(rows.map(({ slug }) => `${slug}.htm`));
    if (database === "postgres") expect(rows.map(({ slug }) => slug)).toEqual(["p0", "p2", "p4", "z"]);
  });

  test("sync finds what plain SQL did, and a dry run writes nothing", async () => {
    const { source, posts, pages, read, offprint } = await mirroredBlog(database);
    await posts.save([post("a"), post("b")]);
    await pages();
    await source.query("UPDATE post SET headline = 'By SQL' WHERE slug = 'a'");
    await source.query("DELETE FROM post WHERE slug = 'b'");
    await source.query("INSERT INTO post (headline, slug) VALUES ('New', 'c')");
    expect((await offprint.sync({ dryRun: true })).steps).toHaveLength(3);
    expect(await pages()).toEqual(["a.htm", "b.htm"]);
    await offprint.sync();
    expect(await pages()).toEqual(["a.htm", "c.htm"]);
    expect(read("a.htm")).toContain("<h1>By SQL</h1>");
    expect((await offprint.sync()).steps).toEqual([]);
  });

  test("an emptied table deletes no file, and restore fills it again", async () => {
    const { source, posts, pages, offprint } = await mirroredBlog(database);
    await posts.save([post("a"), post("b")]);
    await pages();
    await source.query("DELETE FROM post");
    expect((await offprint.sync()).reports).toHaveLength(2);
    expect(await pages()).toEqual(["a.htm", "b.htm"]);
    expect((await offprint.restore()).reports).toEqual([]);
    expect(await posts.find({ order: { slug: "ASC" } })).toMatchObject([post("a"), post("b")]);
  });

  test("a column that is not mapped makes no revision", async () => {
    const { posts, pages, read } = await mirroredBlog(database);
    const saved = await posts.save(post("a"));
    await pages();
    const before = read("a.htm");
    await posts.increment({ id: saved.id }, "views", 1);
    await pages();
    expect(read("a.htm")).toBe(before);
  });

  test("a value that no node can hold is named, and the rest of the row is mirrored", async () => {
    const entities = [postEntity({ slug: { type: String } })];
    const { posts, pages, read, problems, offprint } = await mirroredBlog(database, { entities });
    const first = await posts.save(post("twin"));
    await posts.save(post("twin", { headline: "Second" }));
    await posts.save(post("../out", { headline: " " }));
    expect(await pages()).toEqual(["node/2.htm", "node/3.htm", "twin.htm"]);
    expect(read("node/3.htm")).toMatch(/<h1>post 3<\/h1>.*<p>Text<\/p>/s);
    await offprint.sync();
    expect(problems.map(({ item, code }) => `${item} ${code}`)).toEqual([
      "post 2 alias-taken",
      "post 3 bad-input",
      "post 3 bad-alias",
    ]);
    expect(problems[1].message).toMatch(/^the headline of post 3 cannot .* its file has the title "post 3"/);
    await posts.remove(first);
    await offprint.sync();
    expect(read("twin.htm")).toContain("<h1>Second</h1>");
  });

  test("a title that becomes null is reported, and the file keeps the last one", async () => {
    const entities = [postEntity({ headline: { type: String, nullable: true } })];
    const { posts, pages, problems } = await mirroredBlog(database, { entities });
    const { id } = await posts.save(post("a"));
    await pages();
    await posts.save({ id, headline: null });
    await pages();
    expect(problems).toMatchObject([{ item: "post 1", message: expect.stringContaining('title "About a"') }]);
  });

  test("two rows can swap slugs", async () => {
    const { source, posts, pages, read, problems, offprint } = await mirroredBlog(database);
    const [a, b] = await posts.save([post("a"), post("b")]);
    await source.transaction(async (manager) => {
      for (const [{ id }, slug] of [
        [a, "spare"],
        [b, "a"],
        [a, "b"],
      ])
        await manager.save("Post", { id, slug });
    });
    await pages();
    expect(problems).toEqual([]);
    await offprint.sync();
    expect(await pages()).toEqual(["a.htm", "b.htm"]);
    expect(read("a.htm")).toContain("<h1>About b</h1>");
  });
});
