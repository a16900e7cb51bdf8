import { describe, expect, test } from "vitest";
import { put } from "../../../support/folders.ts";
import { buildable, lines } from "./support.ts";

describe("links", () => {
  const body = `<a href="/b?x=1&amp;y=2#f">b</a><img srcset="/files/a.png 1x, /files/a.png?v=3 2x" style="background:url(/files/a.png)">
<code>href="/b"</code><a href="https://elsewhere.example/?to=/b">out</a><link rel="stylesheet" href="/files/s.css">`;
  async function linked(settings) {
    const site = await buildable(settings);
    put(site.archive, "files/a.png", "a");
    put(site.archive, "files/s.css", "p { background: url(/files/deep/b.png) }");
    put(site.archive, "files/deep/b.png", "b");
    await site.create("x/a", { body, format: "full_html" });
    await site.create("b", { body: '<p id="f">f</p>' });
    expect(await site.build()).toMatchObject({ problems: [], brokenLinks: [] });
    return site;
  }

  test("are relative wherever they stand, and text is left alone", async () => {
    const site = await linked({ buildLayout: "directory" });
    const page = site.built("x/a/index.html");
    expect(page).toContain('href="../../b/index.html?x=1&amp;y=2#f"');
    expect(page).toContain(
      'srcset="../../files/a.png 1x, ../../files/a.png?v=3 2x" style="background:url(../../files/a.png)"',
    );
    expect(page).toContain('<code>href="/b"</code><a href="https://elsewhere.example/?to=/b">');
    expect(site.built("files/s.css")).toContain("url(deep/b.png)");
    // An asset that only a stylesheet uses must outlive a build that has no need to read the stylesheet.
    expect(await site.build()).toMatchObject({ rendered: 0, removed: [] });
    expect(site.files()).toContain("files/deep/b.png");
  });

  test("can be absolute", async () => {
    const site = await linked({ buildLinks: "absolute", baseUrl: "https://example.org/docs" });
    expect(site.built("x/a.html")).toContain('href="https://example.org/docs/b.html?x=1&amp;y=2#f"');
    expect(site.built("x/a.html")).toContain('rel="canonical" href="https://example.org/docs/x/a.html"');
    expect(site.built("sitemap.xml")).toContain("<loc>https://example.org/docs/b.html</loc>");
  });

  test("can be left alone", async () => {
    const site = await linked({ buildLinks: "unchanged" });
    expect(site.built("x/a.html")).toContain('href="/b?x=1&amp;y=2#f"');
    expect(site.files()).toContain("files/deep/b.png");
  });

  test("that are broken are reported by every build, until what they lead to is published", async () => {
    const site = await buildable();
    await site.create("a", { body: '<a href="/b">b</a>' });
    const draft = await site.create("b", { status: "draft" });
    for (const _ of [1, 2])
      expect(lines((await site.build()).brokenLinks)).toEqual([expect.stringMatching(/^\/a: links to \/b,/)]);
    await site.save(draft, { status: "published" });
    expect((await site.build()).brokenLinks).toEqual([]);
    expect(site.built("a.html")).toContain('<a href="b.html">b</a>');
  });
});
