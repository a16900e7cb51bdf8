import { expect, test } from "vitest";
import { nodeForVisitors } from "../../../../host-cms/content/index.ts";
import * as wp from "../../../../plugin/import/wordpress/index.ts";
import { block, blocks, paragraph, read, SAMPLES } from "./posts.ts";

const withoutWrappers = (html) => html.replace(/<(div|span) class="wp-rendered"[^>]*>(.*?)<\/\1>/g, "{$2}");

test("a body has no comments, scripts or hidden blocks, and the source gives them back", () => {
  for (const post of SAMPLES) {
    const { body, source, restriction } = read(post);
    expect(body).not.toMatch(/<!--|<script|<iframe|SECRET|private remark/);
    expect(restriction).toBeUndefined();
    expect(wp.unpackSource(wp.packSource(source))).toEqual({ ...source, raw: post.raw });
  }
  expect(read('[unknown <!-- SECRET --> a="b"]').body).not.toContain("SECRET");
});

test.each(["", "!", btoa("null"), btoa('{"raw":1}'), btoa('{"raw":"","rendered":{"a":1}}')])(
  "%j is no source",
  (packed) => {
    expect(wp.unpackSource(packed)).toBeUndefined();
  },
);

test("visitors get neither the source nor the password", () => {
  const node = (fields) => nodeForVisitors({ body: "", html: "", fields }).fields;
  expect(node(wp.postFields({ source: "abc", password: "secret", sticky: true }))).toEqual({ sticky: true });
  expect(node({ wordpress: "a field of the owner's" })).toEqual({ wordpress: "a field of the owner's" });
});

test.each([
  ["It costs ([price]).", "<p>It costs (<b>&#8364;5</b>).</p>", "<p>It costs ({<b>€5</b>}).</p>"],
  ["[a] and [b]", "<p>one and two</p>", "<p>{one} and {two}</p>"],
  [
    "[a]\n\n[b]",
    "<ul><li>one</li></ul>\n<ol><li>two</li></ol>",
    "{<ul><li>one</li></ul>}\n{<ol><li>two</li></ol>}",
  ],
  ["a [members]SECRET[/members] b", "<p>a Log in to read this b</p>", "<p>a {Log in to read this} b</p>"],
  ["a [members]SECRET[/members]b", "<p>a b</p>", "<p>a b</p>"],
  ['It\'s [sic] "so"', "<p>It&#8217;s [sic] &#8220;so&#8221;</p>", '<p>It\'s [sic] "so"</p>'],
  [
    "[ad]\n\nText",
    '<p><img src="a.png" onerror="x()"><script>x()</script><!-- SECRET --></p>\n<p>Text</p><div>Share this</div>',
    '<p>{<img src="a.png">}</p>\n<p>Text</p>',
  ],
  [
    "[map]",
    '<iframe src="https://maps.example/a" title="Map"></iframe>',
    '<p>{<a href="https://maps.example/a">Map</a>}</p>',
  ],
  [
    blocks("<!-- wp:loginout /-->", "<!-- wp:archives /-->", paragraph("May")),
    '<ul class="wp-block-archives"><li>May</li></ul><p>May</p>',
    '{<ul class="wp-block-archives"><li>May</li></ul>}\n<p>May</p>',
  ],
])("%j, rendered as %j", (raw, rendered, shown) => {
  const { body, restriction } = read({ raw, rendered });
  expect([withoutWrappers(body), restriction]).toEqual([shown, undefined]);
});

test.each([
  [{ raw: "a [restrict]paid words[/restrict]" }],
  [{ raw: "Teaser text\n\nWords for members", rendered: "<p>Teaser text</p><p>Please log in</p>" }],
  [{ raw: blocks(paragraph("Open"), block("club/only", paragraph("Paid"))), rendered: "<p>Open</p>" }],
  [{ raw: "Behind a password", rendered: "" }],
])("%j is restricted", (post) => {
  expect(read(post).restriction).toBeDefined();
});

test.each([
  ["plain [1] text", false],
  [blocks(paragraph("a"), block("core-embed/youtube", "b")), false],
  ['[caption id="a"]b[/caption]', false],
  ["[gallery]", true],
  ["<!-- wp:latest-posts /-->", true],
  [block("club/only", "a"), true],
])("%j needs its rendering: %s", (raw, needed) => {
  expect(wp.needsRendered(raw)).toBe(needed);
});

test.each([
  [{ raw: "[et_pb_section][/et_pb_section]" }, "Divi"],
  [{ raw: "a", meta: { _elementor_edit_mode: "builder" } }, "Elementor"],
  [{ raw: "a", rendered: '<div data-elementor-type="wp-page">' }, "Elementor"],
  [
    { raw: "<code>[vc_row]</code>", meta: { _elementor_edit_mode: "", _et_pb_use_builder: "off" } },
    undefined,
  ],
])("the page builder of %j is %s", (post, name) => {
  expect(wp.findPageBuilder(post)).toBe(name);
});

test("moving to another site changes addresses and ids, and nothing else", () => {
  const post = (site, media, page) =>
    blocks(
      block(
        "image",
        `<a href='${site}/a?b=1&#038;c'><img src="${site}/a.png" srcset="${site}/a.png 5w" class="wp-image-${media}" width="5"/></a>`,
        `{"id":${media},"width":5}`,
      ),
      block(
        "cover",
        `<div style="background-image:url(${site}/a.png)"></div>`,
        `{"url":"${site.replaceAll("/", "\\/")}\\/a.png","id":${media}}`,
      ),
      `<!-- wp:block {"ref":${page}} /--> <!-- wp:other/map {"id":5} /-->`,
      `[gallery ids="${media}, 6" columns=5] [caption id="attachment_${media}"]a[/caption] [audio ${site}/a.mp3]`,
      `${site}/embedded`,
      '<code>http://old.example/sample</code> <a href="https://other.example/?from=http://old.example/a">5</a>',
    );
  const move = {
    url: (url) => url.replace(/^http:\/\/old\.example/, "https://new.example/blog"),
    mediaId: (id) => ({ 5: 50 })[id],
    postId: (id) => ({ 5: 500 })[id],
  };
  expect(wp.moveRaw(post("http://old.example", 5, 5), move)).toBe(post("https://new.example/blog", 50, 500));
});
