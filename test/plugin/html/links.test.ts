import { describe, expect, test } from "vitest";
import { SANITISER_SCHEMA } from "../../../plugin/html/allow-list.ts";
import { linksIn, rewriteDocumentLinks, rewriteLinks } from "../../../plugin/html/links.ts";
import { rewriteCssLinks, URL_ATTRIBUTES } from "../../../plugin/html/url-attributes.ts";

const move = (url) => url.replace("/old", "/new");

test.each([
  '<a href="/old?a=1&amp;b=2#c">a</a><area href="/old"><img src="/old" srcset="/old,1.png 1x, /old, /old 3x">',
  '<video poster="/old"></video><form action="/old"></form><q cite="/old"></q><object data="/old"></object>',
  '<table background="/old" style="background: url(&quot;/old&quot;), URL( /old )"></table>',
  '<svg><use xlink:href="/old"></use></svg><template><a href="/old"></a></template>',
  "<style>@import '/old'; a > b { background: url(/old) }</style>",
])("links are rewritten in %s", (html) => {
  expect(rewriteLinks(html, move)).toBe(html.replaceAll("/old", "/new"));
});

test.each([
  '<code>&lt;a href="/old"&gt; url(/old)</code><!-- <a href="/old"> -->',
  '<a title="/old href=&quot;/old&quot;" data-href="/old">/old</a>',
  "<script>a('<a href=\"/old\">')</script>",
  '<style>/* url(/old) */ a::after { content: "url(/old)" }</style>',
])("nothing is rewritten in %s", (html) => {
  expect(rewriteLinks(html, move)).toBe(html);
});

test("the map sees decoded URLs, and its answers are escaped", () => {
  expect(rewriteLinks('<a href="a&amp;b"></a>', (url) => `"${url.length}<`)).toBe(
    '<a href="&quot;3&lt;"></a>',
  );
  expect(rewriteCssLinks("url(a\\ b)", (url) => `${url})`)).toBe("url(a\\000020b\\000029)");
  expect(rewriteLinks('<img srcset="a 1x">', () => "b c")).toBe('<img srcset="b%20c 1x">');
});

describe.each([rewriteLinks, rewriteDocumentLinks])("%o", (rewrite) => {
  test.each([
    ...[...URL_ATTRIBUTES].map((name) => `<x ${name}="/old.png?v=3#top"></x>`),
    '<link imagesrcset="/old 1x, /old 2x">',
    '<meta http-equiv="refresh" content="0; URL=/old">',
    '<script src="/old"></script><textarea></textarea><a href="/old"></a>',
    "<svg><style>a { fill: url(/old?a&amp;b) }</style></svg><style>a { b: url(/old?a&b) }</style>",
    "<svg><foreignObject><style>a { b: url(/old?a&b) }</style></foreignObject></svg>",
    "<svg><style><![CDATA[ a { fill: url(/old?a&b) } ]]></style></svg>",
    "<svg><style>a { b: url(/old) }<!-- c -->d { e: url(/old?a&amp;b) }</style></svg>",
    "<svg><desc><style>a { b: url(/old?a&b) }</style></desc></svg>",
    '<svg><title><img src="/old"></title><script><a href="/old"></a></script></svg>',
    '<svg><style><image href="/old"></image></style></svg>',
    '<math><title><mi><a href="/old">a</a></mi></title><textarea><mi><img src="/old"></mi></textarea></math>',
  ])("finds the links in %s", (html) => {
    expect(rewrite(html, move)).toBe(html.replaceAll("/old", "/new"));
  });

  test.each([
    '<meta name="description" content="0; URL=/old">',
    '<textarea><a href="/old"></textarea><title><a href="/old"></title>',
    "<script>a('</scripts><a href=\"/old\">')</script>",
    "<script><!-- a('<script></script><img src=\"/old\">') --></script>",
    '<svg><title><script>"</title><img src="/old">"</script></title></svg>',
    '<svg><script><![CDATA[ <a href="/old"> ]]></script><style><!-- url(/old) --></style></svg>',
    '<svg><g/><path d="a"></svg><div><svg></div><script><a href="/old"></script>',
  ])("finds no link in %s", (html) => {
    expect(rewrite(html, move)).toBe(html);
  });

  test("reads markup that is not canonical, and respells only what it changes", () => {
    expect(rewrite("<A title='a > b'\nHREF = '&#47;old'><IMG SRC=/old ALT=x><img src='/a'>", move)).toBe(
      `<A title='a > b'\nHREF="/new"><IMG SRC="/new" ALT=x><img src='/a'>`,
    );
  });
});

test("a no-break space is spelt as canonical HTML has it in a body, and as XML can read it in a document", () => {
  expect(rewriteLinks('<a href="a">', () => "\u00a0")).toBe('<a href="&nbsp;">');
  expect(rewriteDocumentLinks('<a href="a">', () => "\u00a0")).toBe('<a href="\u00a0">');
});

test("a document's base is not mapped, and goes if the caller says so", () => {
  const html = '<base href="/old" target="a">';
  expect(rewriteDocumentLinks(html, move)).toBe(html);
  expect(rewriteDocumentLinks(html, move, (href) => href === "/old")).toBe('<base  target="a">');
});

test("linksIn lists each URL decoded, also one in an SVG's style", () => {
  const html =
    '<a href="/a"><img srcset="b 1x, c&amp;d 2x"></a><svg><style>a{fill:url(e&amp;f)}</style></svg>';
  expect(linksIn(html)).toEqual(["/a", "b", "c&d", "e&f"]);
});

test("the filter checks the scheme of every URL attribute that it keeps", () => {
  const kept = Object.values(SANITISER_SCHEMA.attributes).flatMap((list) =>
    list.map((entry) => [entry].flat()[0]),
  );
  const withUrl = new Set(kept.filter((name) => URL_ATTRIBUTES.has(name)));
  expect(withUrl).toEqual(new Set(Object.keys(SANITISER_SCHEMA.protocols)));
});
