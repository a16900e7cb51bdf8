// What Offprint relies on in WordPress's REST API. The stand-in must pass just as the real program does.
import { expect, test } from "vitest";
import { onBothWordPresses, png } from "../../../support/wordpress/both.ts";

onBothWordPresses((wp) => {
  const create = (values = {}, base = "posts", as = "admin") =>
    wp.rest("POST", base, { title: "A title", content: "one", status: "publish", ...values }, { as });
  const update = (post, values) => wp.rest("POST", `posts/${post.id}`, values);
  const code = async (...request) => {
    const { status, json } = await wp.send(...request);
    return `${status} ${json.code}`;
  };

  test("a wrong password is a visitor, who gets public posts and no edit context", async () => {
    await create();
    await create({ status: "private" });
    const wrong = { headers: { authorization: `Basic ${btoa("admin:wrong")}` } };
    expect(await wp.rest("GET", "posts", undefined, wrong)).toHaveLength(1);
    expect(await code("GET", "posts?context=edit", undefined, wrong)).toBe("401 rest_forbidden_context");
    expect(await code("GET", "posts?context=edit&status=any", undefined, wrong)).toBe(
      "400 rest_invalid_param",
    );
    expect(await code("GET", "users/me?context=edit", undefined, wrong)).toBe("401 rest_not_logged_in");
  });

  test("an admin's text is kept, but for noopener; an author's is filtered even if it was not sent", async () => {
    const content = 'a\\b\r\n<iframe src="x"></iframe><b>open';
    const post = await create({ content, author: 3 });
    expect(post.content.raw).toBe(content);
    expect(
      (await wp.rest("POST", `posts/${post.id}`, { title: "New" }, { as: "author" })).content.raw,
    ).not.toContain("iframe");
    const linked = await update(post, { content: '<a href="/" target="_blank">x</a>' });
    expect(linked.content.raw).toBe('<a href="/" target="_blank" rel="noopener">x</a>');
  });

  test("only a change of text makes a revision, and the original gets none", async () => {
    const post = await create();
    await update(post, { content: "two" });
    await update(post, { slug: "other" });
    const last = await update(post, { content: "three" });
    const revisions = await wp.rest("GET", `posts/${post.id}/revisions?context=edit&orderby=id&order=asc`);
    expect(revisions.map(({ content }) => content.raw)).toEqual(["two", "three"]);
    expect(last._links["predecessor-version"][0].id).toBe(revisions[1].id);
    expect(await code("GET", `books/${(await create({}, "books")).id}/revisions`)).toBe("404 rest_no_route");
  });

  test("some values are ignored in silence, and a refused write may be half saved", async () => {
    const post = await create({ tags: [9999], meta: { unknown: "x" }, featured_media: 9999 });
    expect(post).toMatchObject({ tags: [], categories: [1], featured_media: 0 });
    expect(post.meta).toEqual({ subtitle: "" });
    expect((await update(post, { categories: [] })).categories).toEqual([]);
    expect(
      (await wp.send("POST", `posts/${post.id}`, { content: "two", meta: { subtitle: 5 } })).status,
    ).toBe(400);
    expect((await wp.all("posts"))[0].content.raw).toBe("two");
  });

  test("slugs, links and statuses are WordPress's to decide", async () => {
    const date_gmt = "2020-01-02T03:04:05";
    expect((await create({ slug: "dup", date_gmt })).link).toBe(`${wp.url}/2020/01/02/dup/`);
    expect((await create({ slug: "dup", status: "draft" })).slug).toBe("dup-2");
    expect((await create({ slug: "Café 日本" })).slug).toBe("cafe-%e6%97%a5%e6%9c%ac");
    expect((await create({ date_gmt: "2099-01-01T00:00:00" })).status).toBe("future");
    const draft = await create({ status: "draft", date_gmt });
    expect(draft).toMatchObject({ slug: "", generated_slug: "a-title-2", link: `${wp.url}/?p=${draft.id}` });
    expect(draft.permalink_template).toBe(`${wp.url}/2020/01/02/%postname%/`);
    expect(await update(draft, { status: "publish" })).toMatchObject({ slug: "a-title-2", date_gmt });
    const parent = await create({ slug: "about" }, "pages");
    expect((await create({ slug: "team", parent: parent.id }, "pages")).link).toBe(`${wp.url}/about/team/`);
    await wp.rest("POST", "settings", { show_on_front: "page", page_on_front: parent.id });
    expect((await wp.rest("GET", `pages/${parent.id}`)).link).toBe(`${wp.url}/`);
  });

  test("the trash is outside `any`, a status restores from it, and deletion leaves no trace", async () => {
    const post = await create({ slug: "gone" });
    expect(await wp.rest("POST", `posts/${post.id}?_method=DELETE`)).toMatchObject({
      status: "trash",
      slug: "gone__trashed",
    });
    expect(await wp.rest("GET", "posts?status=any")).toEqual([]);
    expect(await code("DELETE", `posts/${post.id}`)).toBe("410 rest_already_trashed");
    expect((await update(post, { status: "publish" })).slug).toBe("gone");
    await wp.rest("DELETE", `posts/${post.id}?force=true`);
    expect(await code("GET", `posts/${post.id}?context=edit`)).toBe("404 rest_post_invalid_id");
  });

  test("a list counts what it hides from an author, and has no page past its end", async () => {
    await create();
    await create({}, "posts", "author");
    const { json, headers } = await wp.send(
      "GET",
      "posts?context=edit&status=any&_fields=id,title.raw",
      undefined,
      { as: "author" },
    );
    expect(json).toEqual([{ id: expect.any(Number), title: { raw: "A title" } }]);
    expect(headers.get("x-wp-total")).toBe("2");
    expect(await code("GET", "posts?page=2")).toBe("400 rest_post_invalid_page_number");
    expect(await code("GET", "pages?context=edit", undefined, { as: "author" })).toBe(
      "403 rest_forbidden_context",
    );
  });

  test("term names come back escaped, and an upload never replaces another", async () => {
    const tag = await wp.rest("POST", "tags", { name: "R&D" });
    expect(tag.name).toBe("R&amp;D");
    expect((await wp.send("POST", "tags", { name: "r&d" })).json).toMatchObject({
      code: "term_exists",
      data: { term_id: tag.id },
    });
    await wp.upload("pic.png", png());
    const { source_url } = await wp.upload("pic.png", png("2"));
    expect(source_url).toMatch(/\/wp-content\/uploads\/\d{4}\/\d\d\/pic-1\.png$/);
    expect(Buffer.from(await (await fetch(source_url)).arrayBuffer())).toEqual(png("2"));
    await expect(wp.upload("a.svg", Buffer.from("<svg/>"))).rejects.toThrow("500");
  });
});
