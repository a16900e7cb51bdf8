import { join } from "node:path";
import { expect, test } from "vitest";
import { openStaticSiteBuilder } from "../../../../host-cms/features/static-site/index.ts";
import { listFiles } from "../../../support/folders.ts";
import { testSite } from "../../../support/site.ts";

test("an uploaded HTML page is built with the public files that it links to, for as long as it is linked", async () => {
  const site = await testSite();
  const pictures = ["a b.png", "../b.png?v=2", "/files/draft.png", "missing.png"].map(
    (url) => `<img src="${url}">`,
  );
  site.write(
    "files/d/page.html",
    `<link rel="stylesheet" href="s.css"><a href="next.html#top"></a>${pictures.join("")}`,
  );
  site.write("files/d/next.html", '<a href="page.html"></a><a href="/a"></a>');
  site.write("files/d/s.css", "p { background: url(c.png) }");
  for (const name of ["d/a b.png", "b.png", "d/c.png", "draft.png", "unlinked.png"])
    site.write(`files/${name}`, name);
  await site.create("draft", { status: "draft", body: '<img src="/files/draft.png">' });
  const node = await site.create("a", { body: '<a href="/files/d/page.html">Page</a>' });
  const build = async () => {
    const { problems, brokenLinks } = await (await openStaticSiteBuilder(site.site)).run({});
    expect([problems, brokenLinks]).toEqual([[], []]);
    return listFiles(join(site.dir, "public")).flatMap((file) => /^files\/(.*)/.exec(file)?.[1] ?? []);
  };
  const built = ["b.png", "d/a b.png", "d/c.png", "d/next.html", "d/page.html", "d/s.css"];
  // The second build starts from the first one's cache.
  expect([await build(), await build()]).toEqual([built, built]);
  await site.save(node, { status: "draft" });
  expect(await build()).toEqual([]);
});
