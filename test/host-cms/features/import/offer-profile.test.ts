import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import {
  importItems,
  offerSiteProfile,
  withdrawSiteProfiles,
} from "../../../../host-cms/features/import/index.ts";
import { buildable } from "../../../plugin/static-site/build/support.ts";
import { put, tempFolder } from "../../../support/folders.ts";
import { testSite } from "../../../support/site.ts";
import { appOf, Client, loggedIn } from "../../web/admin/client.ts";

const PROFILE = {
  siteName: "Kite Club",
  language: "de",
  footer: "© The club<script>go()</script>",
  menu: [
    { label: "Who we are", path: "about" },
    { label: "Friends", url: "https://example.org/" },
  ],
};

async function* itemsOf(...items) {
  yield* items;
}

test("what is offered shows at once, outlives the database, and yields to the owner", async () => {
  const site = await testSite({ language: "fr" });
  await site.create("about");
  const client = new Client(await appOf(site));
  expect((await client.open("/about")).all(".site-name")).toEqual(["Offprint"]);
  expect(await offerSiteProfile(site.site, "a", { ...PROFILE, timeZone: "Nowhere" })).toEqual([]);
  const page = await client.open("/about");
  expect(page.all(".site-name, nav a, .site-credit")).toEqual([
    "Kite Club",
    "Who we are",
    "Friends",
    "© The club",
  ]);
  await site.loseDatabase();
  expect(site.settings.current).toMatchObject({ ...PROFILE, language: "fr", timeZone: "UTC" });

  const form = await (await loggedIn(site)).open("/admin/settings/site");
  await form.press("Save settings", { siteName: "Mine", footer: "" });
  expect(JSON.parse(readFileSync(site.settings.path, "utf8"))).toEqual({
    language: "fr",
    siteName: "Mine",
    footer: "",
  });
  await offerSiteProfile(site.site, "a", { ...PROFILE, siteName: "Newer" });
  expect(site.settings.current).toMatchObject({ siteName: "Mine", footer: "" });
});

test("a second source renames nothing and adds its entries, until the first is withdrawn", async () => {
  const { site, settings } = await testSite();
  await offerSiteProfile(site, "a", PROFILE);
  await offerSiteProfile(site, "b", { siteName: "Other", menu: ["about", "blog"] });
  expect(settings.current).toMatchObject({ siteName: "Kite Club", menu: [...PROFILE.menu, "blog"] });
  await withdrawSiteProfiles(site, (source) => source === "a");
  expect(settings.current).toMatchObject({ siteName: "Other", language: "en", menu: ["about", "blog"] });
});

test("a damaged file offers nothing", async () => {
  const site = await testSite();
  site.write(".offprint/site.json", '{"profiles": [{"siteName": "Ki');
  await site.restart();
  expect(site.settings.current.siteName).toBe("Offprint");
});

test("a reader's logo is copied and built, but a dry run or an import as drafts shows nothing", async () => {
  const site = await buildable();
  put(site.archive, "files/logo.png", "another picture");
  const assets = [{ from: `${tempFolder({ "logo.png": "logo" })}/logo.png`, to: "logo.png" }];
  const item = { profile: { ...PROFILE, logo: "/files/logo.png" }, key: "a", assets };
  const page = { source: "a", input: { title: "About", alias: "about" }, notes: [] };
  for (const options of [{ dryRun: true }, { status: "draft" }]) {
    await importItems(site.site, itemsOf(page, item), undefined, options);
    await site.build();
    expect(site.built("index.html")).not.toMatch(/Kite|Who we are|Friends|club|logo/);
  }
  await importItems(site.site, itemsOf(item));
  await site.build();
  expect(site.built("index.html")).toContain('<img src="files/logo-2.png" alt="">Kite Club');
  expect(site.built("files/logo-2.png")).toBe("logo");
});
