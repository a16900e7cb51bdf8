import { describe, expect, test } from "vitest";
import { importHtml } from "../../../../host-cms/features/import/html-import.ts";
import { importItems } from "../../../../host-cms/features/import/import-items.ts";
import { readMarkdown } from "../../../../plugin/import/markdown/read.ts";
import { put, snapshot, tempFolder } from "../../../support/folders.ts";
import { testSite } from "../../../support/site.ts";

const KINDS = {
  md: {
    page: "![Logo](logo.png?v=1) is at `/files/logo.png`",
    run: ({ site }, folder) => importItems(site, readMarkdown(folder)),
  },
  html: {
    page: '<p><img src="logo.png?v=1" alt="Logo"> is at <code>/files/logo.png</code></p>',
    run: ({ site }, folder) => importHtml(site, { folder }),
  },
};

describe.each(Object.entries(KINDS))("assets of %s pages", (suffix, { page, run }) => {
  const source = (name, logo) => tempFolder({ [`${name}.${suffix}`]: page, "logo.png": logo });
  const codes = ({ notices }) => notices.map(({ code }) => code);

  test.each(["logo.png", "LOGO.png"])("never replace the upload %s", async (name) => {
    const [site, folder] = [await testSite(), source("a", "theirs")];
    site.write(`files/${name}`, "mine");
    expect(codes(await run(site, folder))).toEqual(["asset-renamed"]);
    expect((await site.at("a")).html).toMatch(/src="\/files\/logo-2\.png\?v=1".*<code>\/files\/logo\.png</);
    expect(await run(site, folder)).toMatchObject({ unchanged: 1, notices: [] });
    expect(snapshot(site.path("files"))).toEqual({ [name]: "mine", "logo-2.png": "theirs" });
  });

  test("replace their own earlier copy, but not another import's, nor one edited since", async () => {
    const [site, folder] = [await testSite(), source("a", "first")];
    await run(site, folder);
    await run(site, source("b", "other"));
    put(folder, "logo.png", "second");
    expect(codes(await run(site, folder))).toEqual(["asset-updated"]);
    expect(snapshot(site.path("files"))).toEqual({ "logo.png": "second", "logo-2.png": "other" });
    expect(site.keptTexts()).toEqual(["first"]);
    site.write("files/logo.png", "retouched");
    await run(site, folder);
    expect([site.read("files/logo.png"), site.read("files/logo-3.png")]).toEqual(["retouched", "second"]);
  });

  test("share an upload with the same bytes, without coming to own it", async () => {
    const [site, folder] = [await testSite(), source("a", "same")];
    site.write("files/logo.png", "same");
    expect(codes(await run(site, folder))).toEqual([]);
    put(folder, "logo.png", "changed");
    await run(site, folder);
    expect(snapshot(site.path("files"))).toEqual({ "logo.png": "same", "logo-2.png": "changed" });
  });
});
