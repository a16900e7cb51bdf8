import { beforeEach, expect, test, vi } from "vitest";
import { parseDocument, parseWithJsdom } from "../../../plugin/html/index.ts";
import { fileOf, PAGE, read } from "./pages.ts";

vi.mock("../../../plugin/html/index.ts", async (original) => {
  const html = await original();
  return { ...html, parseDocument: vi.fn(html.parseDocument), parseWithJsdom: vi.fn(html.parseWithJsdom) };
});
beforeEach(() => vi.clearAllMocks());

const withBody = (html) => fileOf().replace(PAGE.html, html);

/** Reads an edited file, and counts the runs of each parser. */
async function parsesOf(text) {
  const page = await read(text, { parser: "jsdom" });
  const parses = { jsdom: parseWithJsdom.mock.calls.length, parse5: parseDocument.mock.calls.length };
  expect(page).toEqual(await read(text, { parser: "parse5" }));
  return parses;
}

test.each(
  Object.entries({
    "a file as it was written": fileOf(),
    "a hand-written file": "<H1>Hello</H1>\r\n<p align=left>One<p title='a'>Two<ul><li>a<li>b</ul>",
    "attributes that HTML Tidy has wrapped": withBody('<a href=\n"/a" title = b>c</a>'),
    "markup in code, a comment and an attribute": withBody(
      '<script>a("<b>" < c)</script><!-- <p>d</p> --><img alt="<e>">',
    ),
    "a table": withBody("<table>\n<colgroup><col></colgroup><tr><td><p>a</td></tr></table>"),
    "media and code": withBody('<video controls><source src="a"/></video><script>a()</script><!-- b -->'),
    "many links": withBody('<p><a href="https://example.org/a/long/address"><b>a</b></a></p>'.repeat(2000)),
  }),
)("jsdom alone parses %s", async (_, text) => {
  expect(await parsesOf(text)).toEqual({ jsdom: 1, parse5: 0 });
});

test.each(
  Object.entries({
    "stray text in a table": withBody("<table><tr><td>a</td>b</tr></table>"),
    "a second html tag": withBody('<html lang="de"></html>'),
    "misnested tags": withBody("<b><p>a</b></p>"),
    "deep nesting": withBody(`${"<div>".repeat(200)}a${"</div>".repeat(200)}`),
    "a tag that is copied into every paragraph": `<p><a title="${"a".repeat(500)}">${"<p>a</p>".repeat(100)}`,
    "a large file": withBody("a".repeat(300_000)),
  }),
)("parse5 alone parses %s", async (_, text) => {
  expect(await parsesOf(text)).toEqual({ jsdom: 0, parse5: 1 });
});

test.each([
  `<svg>${"<link>".repeat(500)}</svg>`,
  "<div><!--!></div>-->".repeat(500),
  "<!--><div>-->".repeat(500),
  "<script><!--<script\u00a0></script><div></script>".repeat(500),
  "<div\u00a0a></div>".repeat(500),
  "<span><li></span><span><dd></span>".repeat(300),
  "<form><table><tr><td><form></form></td></tr></table></form>".repeat(500),
])("nesting that only looks balanced is refused before jsdom sees it: %#", async (html) => {
  await expect(read(withBody(html), { parser: "jsdom" })).rejects.toMatchObject({ code: "too-deep" });
  expect(parseWithJsdom).not.toHaveBeenCalled();
});
