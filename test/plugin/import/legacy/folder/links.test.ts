import { expect, test } from "vitest";
import { extractAll, html, plainPages } from "../sites.js";

test.each([
  ["..\\Sub\\My Page.HTM#x", "/old/sub/my%20page#x"],
  ["my%20page.htm?a=1", "/old/sub/my%20page?a=1"],
  ["../", "/old"],
  ["/index.html", "/old"],
  ["/~ann/sub/my page.htm", "/old/sub/my%20page"],
  ["../IMG/Logo.GIF?v=3", "/files/old/img/logo.gif?v=3"],
  ["file:///C:/site/img/logo.gif", "/files/old/img/logo.gif"],
  ["caf%E9.pdf", "/files/old/sub/caf%C3%A9.pdf"],
  ["http://example.org/index.html", "http://example.org/index.html"],
  ["gone.html", "/old/sub/gone.html"],
])("the link %s leads to %s", async (written, expected) => {
  const files = {
    ...plainPages(["index.html", "sub/my page.htm"]),
    "img/logo.gif": "x",
    "sub/café.pdf": "x",
  };
  const { pages } = await extractAll(
    { ...files, "sub/a.html": html("A", `Please see <a href="${written}">this</a>`) },
    { prefix: "old" },
  );
  expect(pages["sub/a.html"].node.body).toBe(`Please see <a href="${expected}">this</a>`);
  expect(pages["sub/a.html"].brokenLinks).toEqual(written === "gone.html" ? [written] : []);
});

test("links follow <base>", async () => {
  const page = (base) => html("A", `See ${base} <img src="logo.gif">`, `<base href="${base}">`);
  const { pages } = await extractAll({
    "a.html": page("img/"),
    "b.html": page("http://example.org/site/img/"),
    "img/logo.gif": "x",
  });
  for (const { node } of Object.values(pages)) expect(node.body).toContain('src="/files/img/logo.gif"');
});
