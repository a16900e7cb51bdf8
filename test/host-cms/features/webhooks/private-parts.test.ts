import { expect, test } from "vitest";
import { testSite } from "../../../support/site.ts";
import {
  at,
  bluaArticle,
  ghostPost,
  hookSettings,
  LIVES,
  nodesAfter,
  receiver,
  strapiEntry,
} from "./senders.ts";

const SECRET = "PRIVATE-MARKER";

test("nothing that only Ghost's staff or members see reaches a node's metadata", async () => {
  const author = { name: "Writer", email: `${SECRET}@example.org`, slug: SECRET };
  const post = ghostPost(1, {
    ...{ excerpt: SECRET, plaintext: SECRET, lexical: SECRET, mobiledoc: SECRET, frontmatter: SECRET },
    ...{ email_subject: SECRET, codeinjection_head: SECRET, post_revisions: [{ title: SECRET }] },
    ...{ primary_author: author, authors: [author], primary_tag: { name: `#${SECRET}` } },
    tags: [{ name: "News" }, { name: `#${SECRET}` }, { name: SECRET, visibility: "internal" }],
  });
  post.post.previous = { title: SECRET, html: SECRET, slug: SECRET };
  const nodes = await nodesAfter("ghost", [post]);
  expect(nodes).toMatchObject([{ status: "published", author: "Writer", terms: { tags: ["News"] } }]);
  expect(JSON.stringify(nodes)).not.toMatch(new RegExp(SECRET, "i"));
});

test("blua.blue's comments, stored values and user record stay out", async () => {
  const nodes = await nodesAfter("blua", [
    bluaArticle("created", 0, {
      author: { user_name: "writer", emails: [{ email: SECRET }] },
      article_comment: [{ comment: SECRET }],
      article_store: [{ store_key: "token", value: SECRET }],
      article_content: [{ content: "<p>one</p>" }, { content: SECRET, delete_date: at(1) }],
    }),
  ]);
  expect(nodes).toMatchObject([{ status: "published", author: "writer", html: "<p>one</p>" }]);
  expect(JSON.stringify(nodes)).not.toContain(SECRET);
});

test("a published Strapi entry shows no login, and nothing of related drafts", async () => {
  const related = (more, publishedAt = null) => ({ documentId: "r1", publishedAt, ...more });
  const nodes = await nodesAfter("strapi", [
    strapiEntry("publish", 1, {
      author: related({ username: SECRET, email: SECRET }, at(0)),
      tags: [related({ name: SECRET }), related({ name: "News" }, at(0))],
      content: [
        { body: "one", content: related({ title: SECRET, body: SECRET }) },
        { file: related({ mime: "image/png", url: "/uploads/a.png" }) },
      ],
      createdBy: { firstname: SECRET },
      notes: SECRET,
    }),
    strapiEntry("publish", 2, { documentId: "other", slug: "other", author: related({ name: SECRET }) }),
  ]);
  expect(nodes).toMatchObject([
    { author: "", terms: { tags: ["News"] }, html: expect.stringMatching(/<p>one.*uploads\/a\.png/s) },
    { author: "", status: "published" },
  ]);
  expect(JSON.stringify(nodes)).not.toContain(SECRET);
});

test("blua.blue 2 names no author, so the byline is the webhook's, and never this site's admin", async () => {
  const second = bluaArticle("created", 0, { author_user_id: "11EC0B" });
  const first = bluaArticle("created", 0, { id: "1", slug: "first", author: { user_name: "writer" } });
  const authors = async (settings) =>
    (await nodesAfter("blua", [second, first], settings)).map(({ author }) => author);
  expect(await authors({})).toEqual(["", "writer"]);
  expect(await authors({ author: "Ann Lee" })).toEqual(["Ann Lee", "writer"]);
});

test.each(Object.entries(LIVES))(
  "%s withdraws a page even with a body that is refused",
  async (kind, life) => {
    const site = await testSite(hookSettings(kind));
    const { send, get } = await receiver(site);
    const tooDeep = `${"<div>".repeat(500)}two`;
    await send(life.publish(2, "hello", "<p>one</p>"));
    expect(await send(life.publish(3, "hello", tooDeep))).toMatchObject({ error: "too-deep" });
    expect((await get("/hello")).body).toContain("<p>one</p>");
    expect(await send(life.unpublish(4, "hello", tooDeep))).toMatchObject({
      status: 200,
      warnings: [expect.stringMatching(/body was not taken: .*nested/)],
    });
    expect((await get("/hello")).statusCode).toBe(404);
    expect(await site.dump()).toMatchObject([{ status: "draft", html: "<p>one</p>" }]);
  },
);
