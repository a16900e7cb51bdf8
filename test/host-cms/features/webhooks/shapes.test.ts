import { expect, test } from "vitest";
import { testSite } from "../../../support/site.ts";
import {
  at,
  bearing,
  bluaArticle,
  ghostPost,
  hookSettings,
  nodesAfter,
  receiver,
  signed,
  strapiEntry,
} from "./senders.ts";

test("a Ghost page keeps its text and metadata, loses its scripts, and joins the menu", async () => {
  const site = await testSite(hookSettings("ghost"));
  const { send, get } = await receiver(site);
  const page = {
    title: "Tea & <cake> \u{1F370}",
    html: '<p onclick="x()">one</p><script>x()</script>',
    custom_excerpt: "In short",
    feature_image: "https://example.org/a.png",
    tags: [{ name: "News" }, { name: "#staff", visibility: "internal" }],
  };
  // Indented, since the signature is of the bytes and not of their meaning.
  const { warnings } = await send(signed(JSON.stringify(ghostPost(5, page, "page"), null, 2)));
  expect(warnings.join()).toContain("script");
  expect(await site.at("hello")).toMatchObject({
    ...{
      type: "page",
      title: page.title,
      author: "writer",
      description: "In short",
      terms: { tags: ["News"] },
    },
    ...{ created: "2024-05-01T10:00:01Z", modified: "2024-05-01T10:00:05Z", format: "filtered_html" },
    html: expect.stringMatching(/^<figure><img [^>]*example.org\/a.png[^>]*><\/figure>\s*<p>one<\/p>$/),
  });
  expect((await get("/nothing")).body).toMatch(/<nav.*href="\/hello".*<\/nav>/s);
});

test.each([
  [{}, "/hello"],
  [{ prefix: "blog" }, "/blog"],
])("with %j, a post joins the menu as %s", async (settings, url) => {
  const { send, get } = await receiver(await testSite(hookSettings("ghost", settings)));
  await send(signed(ghostPost(1)));
  expect(JSON.parse((await get("/menu.json")).body)).toMatchObject([{ url }]);
});

test.each([
  ...["members", "paid", "tiers", null].map((visibility) => ["ghost", { visibility }]),
  ...["draft", "scheduled", "sent", undefined].map((status) => ["ghost", { status }]),
  ...[0, "0", false, undefined].map((is_public) => ["blua", { is_public }]),
  ...[null, "", "0000-00-00 00:00:00", "2999-01-01 00:00:00"].map((publish_date) => [
    "blua",
    { publish_date },
  ]),
])("%s with %j is a draft", async (kind, more) => {
  const payload = kind === "ghost" ? ghostPost(1, more) : bluaArticle("created", 0, more);
  expect(await nodesAfter(kind, [payload])).toMatchObject([{ status: "draft" }]);
});

test("blua.blue's parts are joined in order, in both versions", async () => {
  const article_content = [
    { sort: 3, content_type: "img", content: "/asset/a.png", title: "A & B" },
    { sort: 1, content_type: "markdown", content: "*one*" },
    { sort: 2, content_type: "html", content: "<p>gone</p>", delete_date: "2024-05-01 10:00:01" },
    { sort: 4, content_type: "video", content: "abc", title: "youtube" },
  ];
  const second = {
    article_content,
    keywords: "a, b",
    author_user_id: "11EC0B",
    publish_date_st: 1e12,
  };
  const content = [2, 1].map((sort) => ({ sort: `${sort}`, content: `<p>${sort}</p>` }));
  const first = {
    id: "2",
    author: { user_name: "writer" },
    slug: "first",
    is_public: "1",
    article_content: undefined,
    content,
  };
  const payloads = [second, first].map((more) => bluaArticle("created", 0, more));
  const [v2, v1] = await nodesAfter("blua.blue", payloads, { baseUrl: "https://example.org/" });
  expect(v2).toMatchObject({
    author: "",
    terms: { tags: ["a", "b"] },
    created: "2001-09-09T01:46:40Z",
  });
  expect(v2.html).toMatch(/^<p><em>one.*"https:\/\/example.org\/asset\/a.png".*>A &amp; B<.*watch\?v=abc/s);
  expect(v2.html).not.toContain("gone");
  expect(v1).toMatchObject({ author: "writer", status: "published", html: "<p>1</p>\n<p>2</p>", terms: {} });
});

test("without dates of change, the later arrival wins and a repeat does not", async () => {
  const [one, two, hidden] = [{ name: "One" }, { name: "Two" }, { is_public: 0 }].map((more) =>
    bluaArticle("updated", 0, { ...more, update_date: undefined }),
  );
  expect(await nodesAfter("blua", [one, two, one, bluaArticle("created", 0)])).toMatchObject([
    { title: "Two" },
  ]);
  expect(await nodesAfter("blua", [hidden, one, hidden])).toMatchObject([{ status: "draft" }]);
});

test("a Strapi draft leaves the published version up, and shows only once that is withdrawn", async () => {
  const [published, drafted] = [
    strapiEntry("publish", 1),
    strapiEntry("update", 2, { content: "unfinished" }),
  ];
  expect(await nodesAfter("strapi", [published, drafted])).toMatchObject([
    { status: "published", html: "<p>one</p>", revision: 1 },
  ]);
  const withdrawn = { ...published, event: "entry.unpublish", createdAt: at(3) };
  expect(await nodesAfter("strapi", [published, drafted, withdrawn])).toMatchObject([
    { status: "draft", html: "<p>unfinished</p>" },
  ]);
});

test("a Strapi unpublish hides the page however little it says", async () => {
  const bare = { ...strapiEntry("unpublish", 2), entry: { documentId: "k2x9", locale: "en" } };
  expect(await nodesAfter("strapi", [strapiEntry("publish", 1), bare])).toMatchObject([
    { status: "draft", title: "Hello", alias: "hello" },
  ]);
  expect(await nodesAfter("strapi", [bare, strapiEntry("publish", 1)])).toEqual([]);
});

test("each Strapi locale is a node, and one that was deleted can be made again", async () => {
  const french = (event, second) => strapiEntry(event, second, { locale: "fr" });
  const payloads = [
    strapiEntry("publish", 1),
    french("publish", 2),
    french("delete", 3),
    french("create", 4),
  ];
  expect(await nodesAfter("strapi", payloads)).toMatchObject([
    { alias: "hello", language: "en", type: "article", status: "published" },
    { alias: "fr/hello", language: "fr", status: "draft" },
  ]);
});

test("Strapi's own field names, Blocks and components are read", async () => {
  const text = (words, marks) => ({ type: "text", text: words, ...marks });
  const list = (...children) => ({ type: "list", format: "ordered", children });
  const item = (words) => ({ type: "list-item", children: [text(words)] });
  const blocks = [
    { type: "heading", level: 3, children: [text("a < b", { bold: true })] },
    { type: "paragraph", children: [{ type: "link", url: '/x?"', children: [text("link")] }] },
    list(item("outer"), list(item("inner"))),
    { type: "code", children: [text("<i>")] },
  ];
  const Story = [
    { __component: "shared.rich-text", body: "**bold**", note: "private" },
    { __component: "shared.blocks", content: blocks },
    { __component: "shared.media", file: { mime: "image/png", url: "/uploads/a.png", alternativeText: "A" } },
  ];
  const entry = { title: undefined, slug: null, Headline: "Big news", Story, category: { name: "World" } };
  const settings = { fields: { title: "Headline", body: "story" }, baseUrl: "https://example.org" };
  const [node] = await nodesAfter(
    "strapi",
    [strapiEntry("create", 1, { ...entry, publishedAt: at(1) })],
    settings,
  );
  expect(node).toMatchObject({
    title: "Big news",
    alias: "big-news",
    status: "published",
    terms: { tags: ["World"] },
  });
  expect(node.html.replaceAll("\n", "")).toBe(
    '<p><strong>bold</strong></p><h3><strong>a &lt; b</strong></h3><p><a href="/x?&quot;">link</a></p>' +
      "<ol><li>outer<ol><li>inner</li></ol></li></ol><pre><code>&lt;i&gt;</code></pre>" +
      '<figure><img src="https://example.org/uploads/a.png" alt="A"></figure>',
  );
});

test("what is not a page is acknowledged and left out", async () => {
  const enquiry = strapiEntry("create", 1, { title: undefined, name: "A visitor", publishedAt: at(1) });
  const others = [{ event: "trigger-test" }, { event: "media.create", media: {} }, enquiry];
  expect(await nodesAfter("strapi", others)).toEqual([]);
  expect(await nodesAfter("strapi", [strapiEntry("publish", 1)], { models: ["recipe"] })).toEqual([]);
  expect(await nodesAfter("ghost", [{}, { member: { current: { id: "1" } } }])).toEqual([]);
});

test.each([
  ["ghost", signed("{"), "not JSON"],
  ["ghost", signed({ post: null }), "post.current.id"],
  ["ghost", signed(ghostPost(1, { updated_at: "soon" })), "soon"],
  ["blua", bearing(null), "no event"],
  ["blua", bearing({ event: "created", payload: [] }), "payload.id"],
  ["strapi", bearing(strapiEntry("publish", 1, { documentId: undefined })), "Strapi 5"],
])("a malformed %s delivery gets 400 (%#)", async (kind, delivery, cause) => {
  const { send } = await receiver(await testSite(hookSettings(kind)));
  expect(await send(delivery)).toMatchObject({ status: 400, message: expect.stringContaining(cause) });
});

test.each([
  [hookSettings("wordpress"), /"webhooks.blog.kind" must be one of blua, ghost, strapi/],
  [
    hookSettings("ghost", { secretEnv: "not a name!" }),
    /secretEnv" must be the name of an environment variable/,
  ],
  [hookSettings("ghost", { secret: "x" }), /"webhooks.blog" must be like/],
  [hookSettings("ghost", {}, ["a/b"]), /names made of letters/],
])("a wrong setting is named (%#)", async (settings, message) => {
  await expect(testSite(settings)).rejects.toThrow(message);
});
