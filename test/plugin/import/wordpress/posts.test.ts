import { expect, test } from "vitest";
import { collectFile } from "../collect.ts";
import { item, meta, read, wxr } from "../wxr.ts";

test.each([
  [
    '[caption align="alignleft"]<img src="a.png"> Words[/caption]',
    '<figure class="wp-caption alignleft"><img src="a.png"><figcaption>Words</figcaption></figure>',
  ],
  [
    '[caption caption="Old [1]"]<img src="a.png">[/caption]',
    '<figure class="wp-caption"><img src="a.png"><figcaption>Old [1]</figcaption></figure>',
  ],
  ["<code>[gallery]</code> [plugin]", "<p><code>[gallery]</code> [plugin]</p>"],
  ["[gallery]", '<figure class="gallery"><img src="https://example.org/a.png" alt="Post 2"></figure>'],
  ["<!-- wp:paragraph -->\n<p>a\nb</p>\n<!-- /wp:paragraph -->\n<!-- wp:search /-->", "<p>a\nb</p>"],
])("turns %j into HTML", async (body, html) => {
  const file = item(2, {
    post_type: "attachment",
    post_parent: 1,
    attachment_url: "https://example.org/a.png",
  });
  expect((await read(item(1, { body }), file)).inputs).toMatchObject([{ body: html }]);
});

test("gives every post its own alias, whatever the order", async () => {
  const { inputs } = await read(
    item(1, { post_name: "about" }),
    item(2, { post_type: "page", post_name: "caf%c3%a9", post_parent: 3 }),
    item(3, { post_type: "page", post_name: "about" }),
    item(4, { post_name: "admin" }),
    item(5, { post_type: "page", post_parent: 5 }),
    item(6, { post_type: "page", post_parent: 99, link: "https://example.org/gone/p6/" }),
  );
  expect(inputs.map((input) => input.alias)).toEqual([
    "about-1",
    "about/café",
    "about",
    "admin-4",
    "p5",
    "gone/p6",
  ]);
});

test("redirects old permalinks, and turns links to them into site paths", async () => {
  const links = (urls) => `<p>${urls.map((url) => `<a href="${url}">x</a>`).join("")}</p>`;
  const foreign = [
    "https://example.com/2020/p2/",
    "https://example.org/wp-content/a.png",
    "https://example.org/?s=a",
  ];
  const own = [
    "http://www.example.org/2020/p2#a",
    "https://example.org/?p=2",
    "/2020/old/",
    "https://example.org/",
  ];
  const { inputs } = await read(
    item(1, { body: links([...own, ...foreign]) }),
    item(2, { link: "https://example.org/2020/p2/", more: meta("_wp_old_slug", "old") }),
  );
  expect(inputs[0].body).toBe(links(["/p2#a", "/p2", "/p2", "/", ...foreign]));
  expect(inputs[1].formerAliases).toEqual(["2020/old", "2020/p2", "index?p=2"]);
});

test("hides what WordPress hid, and skips the trash", async () => {
  const statuses = ["future", "private", "pending", "trash", "auto-draft"];
  const { items, inputs } = await read(
    item(9, { post_password: "hunter2" }),
    ...statuses.map((status, at) => item(at + 1, { status })),
  );
  expect(inputs.map((input) => input.status)).toEqual(["draft", "draft", "draft", "draft"]);
  expect(JSON.stringify(items)).not.toContain("hunter2");
  expect(items[0].notes.join()).toContain("1 in the trash, 1 saved as auto-draft");
});

test("reads terms, meta, excerpts and fallback dates", async () => {
  const more = `<category><![CDATA[Q&amp;A]]></category><category domain="category">Q&amp;A</category>
    <category domain="tag">a</category><category domain="genre">b</category>
    <excerpt:encoded><![CDATA[<p>Short &hellip;</p>]]></excerpt:encoded>
    ${meta("mood", "x")}${meta("mood", "y")}${meta("_lock", "1")}`;
  const dates = { post_date_gmt: "0000-00-00 00:00:00", post_date: "2020-01-02 03:04:05" };
  const [input] = (await read(item(1, { title: "R&D&nbsp;&amp;#8217;\x0b&#8;", more, ...dates }))).inputs;
  expect(input).toMatchObject({
    title: "R&D\u00a0’",
    description: "Short …",
    created: "2020-01-02T03:04:05Z",
  });
  expect(input.terms).toEqual({ category: ["Q&A"], tags: ["a"], genre: ["b"] });
  expect(input.fields).toEqual({ mood: ["x", "y"] });
});

test("says what became of a private post, with and without --status", async () => {
  const notes = async (options) =>
    (await collectFile("a.xml", wxr(item(1, { status: "private" })), options)).items[0].notes;
  expect(await notes({})).toContain("it was private, so it is a draft.");
  expect(await notes({ status: "published" })).toContain("it was private, and is now public.");
});
