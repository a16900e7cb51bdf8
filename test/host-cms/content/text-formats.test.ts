import { expect, test } from "vitest";
import { testSite } from "../../support/site.ts";

test.each([
  ["filtered_html", '<p onclick="x()">a<script>b()</script></p>', "<p>a</p>"],
  ["full_html", '<p onclick="x()">a</p>', '<p onclick="x()">a</p>'],
  ["markdown", "*a* <script>b()</script>", "<p><em>a</em> </p>"],
  ["plain", "a <b>\nc\n\nd", "<p>a &lt;b&gt;<br>\nc</p>\n<p>d</p>"],
  [
    "filtered_html",
    "<p>[site:name] [node:1] <code>[node:1]</code></p>",
    '<p>A &amp; B <a href="/team">&lt;Team&gt;</a> <code>[node:1]</code></p>',
  ],
  ["filtered_html", '<a href="[node:1:url]#a">[node:1:title]</a>', '<a href="/team#a">&lt;Team&gt;</a>'],
  ["markdown", "[us]([node:1:url]) [node:2:title]", '<p><a href="/team">us</a> /node/2</p>'],
])("%s turns %j into its HTML", async (format, body, html) => {
  const site = await testSite({ siteName: "A & B" });
  await site.create("team", { title: "<Team>" });
  await site.create("secret", { status: "draft" });
  expect(await site.create("a", { format, body })).toMatchObject({ body, html });
});

test("only admins may write full HTML", async () => {
  const site = await testSite();
  await expect(
    site.nodes.save({ title: "A", format: "full_html" }, { allowFullHtml: false }),
  ).rejects.toThrow("only admins");
});
