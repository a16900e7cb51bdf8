import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { importFromSource } from "../../../../host-cms/features/import/index.ts";
import { refreshLegacyFolders } from "../../../../host-cms/features/legacy/index.ts";
import { html, prose } from "../../../plugin/import/legacy/sites.js";
import { tempFolder } from "../../../support/folders.ts";
import { testSite } from "../../../support/site.ts";
import { appOf, Client, loggedIn } from "../../web/admin/client.ts";

const LABELS = ["Home", "Visit us", "Tools", "Seeds", "Rota", "Plots", "News", "Hens", "Fees", "Contact"];
const fileOf = (label) => (label === "Home" ? "index.htm" : `${label.slice(0, 4).toLowerCase()}.htm`);
const MENU = LABELS.map((label) => `<a href="${fileOf(label)}">${label}</a>`).join("<br>");

function oldSite() {
  const body = (label) =>
    `<img src="logo.png" alt="Marsh Allotments"><table><tr><td>${MENU}<td><h1>${label}</h1>${prose(label)}</table>`;
  const pages = LABELS.map((label) => [fileOf(label), html(`Marsh Allotments - ${label}`, body(label))]);
  return tempFolder({
    ...Object.fromEntries(pages),
    "404.html": html("Not found", "<p>No such page.</p>"),
    "logo.png": "PNG",
  });
}

async function expectOldLook(site, logo, labels = LABELS) {
  const page = await new Client(await appOf(site)).open("/");
  expect(page.document.title).toBe("Home · Marsh Allotments");
  expect(page.all(".site-sidebar a")).toEqual(labels);
  expect(page.document.querySelector(".site-name img").getAttribute("src")).toBe(logo);
}

test("an import keeps the menu, the name and the logo, and so does a restore", async () => {
  const site = await testSite();
  await importFromSource(site.site, { folder: oldSite(), kind: "html" });
  await site.loseDatabase();
  await site.offprint.restore();
  await expectOldLook(site, "/files/logo.png");
});

test("the owner's name and menu stay", async () => {
  const site = await testSite({ siteName: "Mine", menu: ["hens"] });
  await importFromSource(site.site, { folder: oldSite(), kind: "html" });
  expect((await new Client(await appOf(site)).open("/")).all(".site-name, nav a")).toEqual(["Mine", "Hens"]);
});

test("a folder that is served in place gives them for as long as it is served", async () => {
  const folder = oldSite();
  const site = await testSite({ legacy: [{ folder }] });
  rmSync(join(folder, "hens.htm"));
  await refreshLegacyFolders(site.site);
  await expectOldLook(
    site,
    "/logo.png",
    LABELS.filter((label) => label !== "Hens"),
  );
  await site.settings.update({ legacy: [] });
  await refreshLegacyFolders(site.site);
  expect(site.settings.current).toMatchObject({ siteName: "Offprint", logo: "" });
  expect(site.settings.current.menu).toBeUndefined();
});

test("the admin's preview shows the menu that was found, and stores nothing", async () => {
  const site = await testSite();
  const form = await (await loggedIn(site)).open("/admin/import");
  const preview = await form.press("Preview", { folder: oldSite() });
  expect(preview.all(".found-menu li")).toEqual(LABELS);
  expect(preview.all(".found-menu")[0]).toContain("Marsh Allotments");
  expect(site.settings.current.siteName).toBe("Offprint");
});
