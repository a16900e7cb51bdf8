import { expect, test } from "vitest";
import { filterHtml } from "../../../../../plugin/html/index.ts";
import { applyBodyEdit, bodyOfSource } from "../../../../../plugin/import/wordpress/index.ts";
import { wordpressData } from "../../../../support/corpora.ts";
import { missing } from "../../../../support/needs.ts";
import {
  addresses,
  block,
  blocks,
  corpusPosts,
  edit,
  item,
  paragraph,
  read,
  restructure,
  SAMPLES,
  seeded,
  shapeOf,
} from "../posts.ts";

const MORE = block("more", "<!--more-->");
const UPLOADS = "https://blog.example/wp-content/uploads";
const image = (file, id) =>
  block(
    "image",
    `<figure class="wp-block-image"><img src="${UPLOADS}/${file}" alt=""${id ? ` class="wp-image-${id}"` : ""}/></figure>`,
    id ? `{"id":${id}}` : "",
  );
const [A, B, C] = ["aa", "bb", "cc"].map(paragraph);

test.each([
  ["a paragraph is added", "aa\r\n\r\nbb", "<p>aa</p><p>x<br>y</p><p>bb</p>", "aa\r\n\r\nx\r\ny\r\n\r\nbb"],
  ["a heading is removed", "aa\n<h2>x</h2>\nbb", "<p>aa</p><p>bb</p>", "aa\n\nbb"],
  ["a paragraph is split", "a&#97; <!--more-->b&#98;", "<p>aa</p><p>bb</p>", "a&#97;\n\n<!--more-->b&#98;"],
  ["a paragraph is moved", "a&#97;\n\nbb\n\ncc", "<p>bb</p><p>cc</p><p>aa</p>", "bb\n\ncc\n\na&#97;"],
  [
    "an item is added",
    "<ul>\n\t<li>aa</li>\n\t<li>bb</li>\n</ul>",
    "<ul><li>aa</li><li>x</li><li>bb</li></ul>",
    "<ul>\n\t<li>aa</li>\n\t<li>x</li>\n\t<li>bb</li>\n</ul>",
  ],
  [
    "an empty cell is filled",
    "<table><tr><td></td><td>b</td></table>",
    "<table><tr><td>a</td><td>b</td></table>",
    "<table><tr><td>a</td><td>b</td></table>",
  ],
  ["a block is added", blocks(A, C), "<p>aa</p><p>bb</p><p>cc</p>", blocks(A, B, C)],
  ["a block is added first", B, "<p>aa</p><p>bb</p>", blocks(A, B)],
  ["a block is removed", blocks(A, B, MORE, C), "<p>aa</p><p>cc</p>", blocks(A, MORE, C)],
  ["a block is split", paragraph("aa bb"), "<p>aa</p><p>bb</p>", blocks(A, B)],
  ["blocks are joined", blocks(A, B), "<p>aa bb</p>", paragraph("aa bb")],
  ["a block is moved", blocks(A, B, C), "<p>cc</p><p>aa</p><p>bb</p>", blocks(C, A, B)],
  [
    "a paragraph becomes a heading",
    blocks(A, B),
    "<h3>aa</h3><p>bb</p>",
    blocks(block("heading", "<h3>aa</h3>", '{"level":3}'), B),
  ],
  [
    "a list block grows",
    block("list", `<ul>${item("aa")}</ul>`),
    "<ul><li>aa</li><li><p>bb</p></li></ul>",
    block("list", `<ul>${blocks(item("aa"), item("bb"))}</ul>`),
  ],
  [
    "a picture is added",
    A,
    '<p>aa</p><p><img src="/files/new.png" alt=""></p>',
    blocks(A, image("new.png", 77)),
  ],
  [
    "a picture is replaced",
    image("a.png", 5),
    '<figure class="wp-block-image"><img src="/files/new.png" alt="" class="wp-image-5"></figure>',
    image("new.png", 77),
  ],
  [
    "other markup is added",
    A,
    "<p>aa</p><dl><dt>x</dt></dl>",
    blocks(A, block("html", "<dl><dt>x</dt></dl>")),
  ],
  ["a page is new", "", "<p>aa</p>bb<!--more-->", blocks(A, paragraph("bb<!--more-->"))],
  ["a more tag is added", blocks(A, B), "<p>aa</p><!--more--><p>bb</p>", blocks(A, MORE, B)],
])("%s", (_what, raw, edited, expected) => {
  expect(edit(raw, () => edited)).toMatchObject({ raw: expected, unsent: [] });
});

test("a rendered part moves and goes as its shortcode, and an edit inside it is reported", () => {
  const post = SAMPLES[3];
  const [part] = /<div class="wp-rendered".*<\/div>/.exec(read(post).body);
  const [first, , last] = post.raw.split("\n\n");
  expect(edit(post, (body) => body.replace(part, "") + part).raw).toBe(blocks(first, last, "[map]"));
  expect(edit(post, (body) => body.replace(part, "")).raw).toBe(blocks(first, last));
  expect(edit(post, (body) => body.replace("Mill", "Hill"))).toMatchObject({
    raw: post.raw,
    unsent: [expect.stringContaining('"Mill Lane"')],
  });
  expect(edit("other", (body) => body + part).unsent).toEqual([expect.stringContaining("another page")]);
});

test("what would make a block invalid is reported", () => {
  const cover = block("cover", '<div class="wp-block-cover"><p class="wp-block-cover-text">aa</p></div>');
  expect(edit(cover, (body) => body.replace("</p>", "</p><h2>bb</h2>")).unsent).toEqual([
    expect.stringContaining("cover block"),
  ]);
  expect(edit(image("a.png", 5), (body) => body.replace("<img", '<img width="9"')).unsent).toEqual([
    expect.stringContaining("width"),
  ]);
});

test("the featured image is changed apart from the text", () => {
  const post = SAMPLES[3];
  expect(edit(post, (body) => body.replace('"Top"', '"Peak"')).unsent).toEqual([
    expect.stringContaining("media library"),
  ]);
  expect(edit(post, (body) => body.replace("top.png", "new.png"))).toMatchObject({
    raw: post.raw,
    featuredImage: `${UPLOADS}/new.png`,
  });
  expect(edit(post, (body) => body.replace(/<figure.*<\/figure>/, ""))).toMatchObject({
    raw: post.raw,
    featuredImage: null,
  });
});

const INVISIBLE = /<script[\s\S]*?<\/script>|<!--(?:more|nextpage)-->|a private remark|SECRET/g;
/** An embedded address is a link only while it is alone in its paragraph. */
const withoutEmbeds = (html) => shapeOf(html).replace(/href="[^"]*"(?=https:)/g, "");

function expectRestructuring(posts, runs) {
  let refused = 0;
  for (const [at, post] of posts.entries())
    for (let run = 0; run < runs; run++) {
      const { body, source } = read(post);
      const edited = filterHtml(restructure(body, seeded(at * 1000 + run)), "filtered_html").html;
      const { raw, unsent } = applyBodyEdit(source, body, edited, addresses);
      const where = `post ${at}, run ${run}`;
      refused += Number(unsent.length > 0);
      if (unsent.length > 0) expect(unsent.join(), where).toMatch(/href of <a>|no place for it/);
      else {
        expect(withoutEmbeds(bodyOfSource({ ...source, raw }, addresses.toLocal).body), where).toBe(
          withoutEmbeds(edited),
        );
        expect(raw.match(INVISIBLE)?.sort(), where).toEqual(post.raw.match(INVISIBLE)?.sort());
        expect(raw.includes("<!-- wp:") && !post.raw.includes("<!-- wp:") && post.raw !== "", where).toBe(
          false,
        );
        expect(raw, where).not.toMatch(/wp-rendered|Newest story|Mill Lane/);
      }
    }
  expect(refused).toBeLessThan((posts.length * runs) / 20);
}

test("random changes to the samples read back as made, and what is hidden stays", { timeout: 60_000 }, () => {
  expectRestructuring(SAMPLES, 60);
});

test.skipIf(missing(wordpressData))(
  "so do random changes to WordPress's theme test data",
  { timeout: 60_000 },
  () => {
    expectRestructuring(corpusPosts(), 3);
  },
);
