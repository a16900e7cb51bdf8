import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { zipOf } from "../host-cms/features/import-upload/support.ts";
import { launchBrowser, logIn, openPage, violations } from "../support/browser.ts";
import { tempFolder } from "../support/folders.ts";
import { missing } from "../support/needs.ts";
import { startServer } from "../support/server.ts";

const PICTURE =
  '<svg xmlns="http://www.w3.org/2000/svg" width="240" height="120"><circle cx="60" cy="60" r="50" fill="teal"/></svg>';
const POST = `---\ntitle: Über the Alps\n---\nWe walked.\n\n![The lake](/img/lake.svg)\n\n{% include gallery.html %}\n`;

test.skipIf(missing("chromium"))(
  "a folder and a ZIP are uploaded and imported, and the trash is emptied",
  async () => {
    const server = await startServer(tempFolder());
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const page = await openPage(browser, server.url);
    const press = (name) => page.getByRole("button", { name }).click();
    const check = async (text) => {
      await page.getByText(text).first().waitFor();
      expect(await violations(page)).toEqual([]);
    };
    const pictureWidth = async () => {
      await page.waitForLoadState();
      return page
        .frameLocator("iframe")
        .last()
        .locator("img")
        .evaluate((img) => img.naturalWidth);
    };
    await logIn(page, "admin", server.password);

    await page.goto("/admin/import");
    await check("From this computer");
    const files = {
      "blog/_config.yml": "",
      "blog/_posts/2020-01-01-über.md": POST,
      "blog/img/lake.svg": PICTURE,
    };
    await page.getByLabel("Or a whole folder").setInputFiles(join(tempFolder(files), "blog"));
    await press("Upload and preview");
    await check("to look at");
    expect(await pictureWidth()).toBe(240);
    await press("Import 1 page");
    await check("1 page created");

    await page.goto("/admin/import");
    const html = '<title>Club</title><h1>Club</h1><p>Since 1903. <img src="badge.svg" alt="Badge"></p>';
    const buffer = await zipOf({ "club/club.html": html, "club/badge.svg": PICTURE });
    await page
      .getByLabel("A file or a ZIP")
      .setInputFiles({ name: "club.zip", mimeType: "application/zip", buffer });
    await press("Upload and preview");
    await check("After: what is taken");
    expect(await pictureWidth()).toBe(240);
    await press("Run a trial");
    await check("Nothing was stored");
    await press("Import 1 page");
    await page.getByText("1 page created").waitFor();

    for (const id of [1, 2]) await server.api("DELETE", `/nodes/${id}`);
    await page.goto("/admin/trash");
    await check("Delete for good");
    await page.getByRole("link", { name: "Empty the trash" }).click();
    await check("files/img/lake.svg");
    await press("Delete 2 pages for good");
    await check("Deleted 2 pages for good.");
    expect(page.faults).toEqual([]);
  },
);
