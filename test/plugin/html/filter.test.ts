import { expect, test } from "vitest";
import { LIMITS } from "../../../plugin/core/index.ts";
import { filterForFormat, filterHtml } from "../../../plugin/html/filter.ts";

test.each([
  '<table border="1" bgcolor="#eee"><tbody><tr><td colspan="2" align="right">a</td></tr></tbody></table>',
  '<figure class="a  b" id="top"><picture><source srcset="a.webp 1x, b.webp 2x"><img src="a.png" alt=""></picture></figure>',
  '<video src="a.mp4" poster="a.png" controls=""><track src="a.vtt"></video><audio src="a.ogg"></audio>',
  '<details open=""><summary lang="he" dir="rtl">a</summary><a name="here"></a></details><!--more-->',
  '<center><font color="red" face="Arial">a</font></center>',
  '<p style="color: rgb(1, 2, 3); background: url(a.png); margin:0" data-x="1">a</p>',
  '<img src="data:image/png;base64,AAAA" usemap="#m"><map name="m"><area shape="rect" coords="0,0,1,1" href="a"></map>',
  '<a href="tel:+41">a</a><a href="ftp://a/b">b</a><a href="MAILTO:a@b">c</a><a href="/a:b?c:d">d</a>',
  "<math><mfrac><mi>a</mi><mn>2</mn></mfrac></math>",
])("ordinary markup stays: %s", (html) => {
  expect(filterHtml(html, "filtered_html")).toEqual({ html, dropped: [] });
});

test.each([
  ["<p onclick=a()>b<script>c()</script>", "<p>b</p>", ["onclick attribute", "<script>"]],
  ['<a href=" Java\tScript:a()">b</a>', "<a>b</a>", ["href attribute (javascript: URL)"]],
  ['<a href="data:image/png;base64,AA">b</a>', "<a>b</a>", ["href attribute (data: URL)"]],
  [
    '<img src="DATA:image/svg+xml,a" srcset="a.png 1x, javascript:a 2x">',
    "<img>",
    ["src attribute (data: URL)", "srcset attribute"],
  ],
  [
    '<p style="color:red;width:expression(a());position:fixed">b</p>',
    '<p style="color:red">b</p>',
    ["width in a style attribute", "position in a style attribute"],
  ],
  ['<p style="background:url(javascript:a)">b</p>', "<p>b</p>", ["background in a style attribute"]],
  ['<p style="background:\\75rl(a)">b</p>', "<p>b</p>", ["background in a style attribute"]],
  [
    "<blink>a</blink><form>b<input></form><my-card>c</my-card>",
    "abc",
    ["<blink>", "<form>", "<input>", "<my-card>"],
  ],
  [
    "<iframe src=a></iframe><object data=a>b</object><svg><script>c</script></svg>",
    '<a href="a">a</a>b',
    ["<iframe> (now a link)", "<object>", "<svg>"],
  ],
  [
    "<style>a{}</style><base href=a><meta http-equiv=refresh><link href=a>",
    "",
    ["<style>", "<base>", "<meta>", "<link>"],
  ],
  ["<!--[if IE]><script>a</script><![endif]-->", "", ["a comment holding markup"]],
  [
    '<math href="javascript:a"><mi constructor=a __proto__=b>c</mi></math>',
    "<math><mi>c</mi></math>",
    ["href attribute (javascript: URL)", "constructor attribute", "__proto__ attribute"],
  ],
])("active content goes, and is reported: %s", (body, html, dropped) => {
  expect(filterHtml(body, "filtered_html")).toEqual({ html, dropped });
});

test.each([
  '<noscript><p title="</noscript><img src=x onerror=a()>">',
  "<form><math><mtext></form><form><mglyph><style></math><img src onerror=a()>",
  '<math><mtext><table><mglyph><style><!--</style><img title="--><img src=1 onerror=a()>">',
  '<svg></p><style><a id="</style><img src=1 onerror=a()>">',
])("markup that changes when parsed again gains no handler: %s", (body) => {
  const { html } = filterHtml(body, "filtered_html");
  expect(html.replace(/"[^"]*"/g, "")).not.toMatch(/onerror|<style|<noscript/);
  expect(filterHtml(html, "filtered_html")).toEqual({ html, dropped: [] });
});

test.each([
  ["a\u0001b\fc", "a\ufffdb c", "control characters"],
  ["<!--a--b-->", "<!--a- -b-->", '"--" in a comment (spaced out)'],
  ["<o:p>a</o:p>", "a", "<o:p>"],
  ["<p @click=a>b</p>", "<p>b</p>", "@click attribute"],
  ["<plaintext><b>", "<pre>&lt;b&gt;</pre>", "<plaintext> (now <pre>)"],
  ["<textarea>\n\na</textarea>", "<textarea>a</textarea>", "blank lines at the start of <textarea>"],
  ["<iframe><p>a</iframe>", "<iframe></iframe>", "fallback markup inside <iframe>"],
])("what XML cannot hold is changed, and reported: %j", (body, html, report) => {
  expect(filterHtml(body, "full_html")).toEqual({ html, dropped: [report] });
});

test("full HTML keeps active content, in canonical form", () => {
  expect(filterHtml("\n<P onclick=a()>b<BR/><script>c<d</script> ", "full_html").html).toBe(
    '<p onclick="a()">b<br><script>c<d</script> </p>',
  );
});

test("only the format full_html goes unfiltered", () => {
  expect(["markdown", "plain", "filtered_html", "full_html"].map(filterForFormat)).toEqual([
    ...Array(3).fill("filtered_html"),
    "full_html",
  ]);
});

test("bodies past the limits are refused", () => {
  expect(() => filterHtml("é".repeat(LIMITS.bodyBytes / 2 + 1), "full_html")).toThrow("larger than 16 MB");
  expect(() => filterHtml("<template>".repeat(100_000), "full_html")).toThrow("nested more than 400 deep");
});
