import { existsSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launchBrowser, logIn, openPage, tabTo, violations } from "../support/browser.ts";
import { offprint } from "../support/cli.ts";
import { tempFolder } from "../support/folders.ts";
import { missing } from "../support/needs.ts";
import { startServer } from "../support/server.ts";

const PNG = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==",
  "base64",
);

/** One tab learns of what another has stored only after a while. */
const PATIENT = { timeout: 30_000 };

const oldPage = (title, text) => `<html><head><title>${title}</title></head><body>
<div id="menu"><a href="index.html">Home</a> <a href="bees.html">Bees</a> <a href="hives.html">Hives</a></div>
<div id="main"><h1>${title}</h1><p class="first">${text}</p><p>More about ${title}. <img src="bee.png" alt="A bee"></p></div>
<div id="footer">Best viewed at 800 by 600</div></body></html>`;

const OLD_SITE = {
  "index.html": oldPage("The bee club", "We meet on the first Monday of each month."),
  "bees.html": oldPage("Bees", "A colony has one queen and many thousand workers."),
  "hives.html": oldPage("Hives", "Most of our members use wooden hives with frames."),
  "bee.png": PNG,
};

const garden = (plant) => ({ title: "Our garden", alias: "our-garden", body: `<p>${plant} grow here.</p>` });

describe.skipIf(missing("chromium"))("the admin pages in a browser", () => {
  let browser = null;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  async function start() {
    const dir = tempFolder({ "offprint.json": '{"mode": "newer"}' });
    const server = await startServer(dir);
    await expect.poll(() => server.output(), { timeout: 30_000 }).toMatch(/Password: \S+/);
    const page = await openPage(browser, server.url, { timezoneId: "Asia/Tokyo" });
    const path = (file) => join(dir, "archive", file);
    const read = (file) => readFileSync(path(file), "utf8");
    const write = (file, text) => {
      writeFileSync(path(file), text);
      // Nodes are dated to the second, so a file saved just after one must be dated later still.
      utimesSync(path(file), new Date(), new Date(Date.now() + 1500));
    };
    const see = (text) => page.getByText(text).filter({ visible: true }).first().waitFor();
    /** Goes to a control with Tab, and presses a key on it. */
    const use = async (role, name, key = "Enter") => {
      await tabTo(page, page.getByRole(role, { name }).first());
      await page.keyboard.press(key);
    };
    const type = async (label, text) => {
      await tabTo(page, page.getByLabel(label, { exact: true }));
      await page.keyboard.type(text);
    };
    const accessible = async () => expect(await violations(page), page.url()).toEqual([]);
    const password = /Password: (\S+)/.exec(server.output())[1];
    const body = page.getByRole("textbox", { name: "Body", exact: true });
    return { dir, server, page, body, password, path, read, write, see, use, type, accessible };
  }

  /** Logs in, and opens a page's editor. */
  async function startEditing(node) {
    const session = await start();
    await session.server.api("POST", "/nodes", node);
    await logIn(session.page, "admin", session.password);
    await session.page.goto("/admin/nodes/1");
    await session.page.getByRole("button", { name: "Preview" }).waitFor();
    return { ...session, stored: async () => (await session.server.api("GET", "/nodes/1")).body };
  }

  test("the first login, and a first page with an image, by keyboard alone", async () => {
    const { server, page, body, password, read, see, use, type, accessible } = await start();
    await page.goto("/admin");
    await accessible();
    await type("Name", "admin");
    await type("Password", `${password}\n`);
    await see("Nothing here yet");

    await use("link", "Write the first page");
    await body.waitFor();
    await type("Title", "Our <garden>\n");
    await page.keyboard.type("Beans grow here.\n## Pictures\n");
    await use("button", "Add an image or file");
    await page
      .getByLabel("File to upload")
      .setInputFiles({ name: "my beans.png", mimeType: "image/png", buffer: PNG });
    await accessible();
    await type("Description, for people who cannot see it", "Runner beans\n");
    await body.getByRole("img", { name: "Runner beans" }).waitFor();
    await type("Tags", "plants, summer");
    await page.keyboard.press("Control+s");
    await see("archive/our-garden.htm");
    await accessible();
    expect(read("our-garden.htm")).toContain('<img src="files/my%20beans.png" alt="Runner beans"/>');
    expect(read("our-garden.htm")).toContain("<h2>Pictures</h2>");
    expect(read("our-garden.htm")).toContain('<meta name="DC.subject" content="summer"/>');
    expect((await server.get("/our-garden")).status).toBe(404);
    await use("button", "Publish");
    await see(/^View the page/);
    expect((await server.get("/our-garden")).text).toContain("<h1>Our &lt;garden&gt;</h1>");
    expect((await server.get("/files/my%20beans.png")).status).toBe(200);
    expect(page.faults).toEqual([]);
  });

  test("an outside edit arrives in the open form", async () => {
    const { page, body, read, write, see } = await startEditing(garden("Beans"));
    write("our-garden.htm", read("our-garden.htm").replace("Beans", "Peas"));
    await body.getByText("Peas grow here.").waitFor();
    await see("read from the file");
    expect(page.faults).toEqual([]);
  });

  test("a file saved from an old copy is a conflict, which is resolved by keyboard", async () => {
    const { server, page, read, write, see, use, accessible } = await startEditing(garden("Peas"));
    const copy = read("our-garden.htm");
    await use("button", "HTML");
    const source = page.getByLabel("Body source");
    await source.fill((await source.inputValue()).replace("Peas", "Leeks"));
    await page.keyboard.press("Control+s");
    await see(/^Saved$/);
    write("our-garden.htm", copy.replace("Peas", "Onions"));
    await see("In conflict");
    await use("link", "Resolve the conflict");
    await see("Keep the CMS version");
    expect(await page.locator("del").allTextContents()).toEqual(["Leeks"]);
    expect(await page.locator("ins").allTextContents()).toEqual(["Onions"]);
    await accessible();
    await use("button", "Keep the CMS version");
    await see("The conflict is resolved.");
    expect(read("our-garden.htm")).toContain("Leeks grow here.");
    expect((await server.api("GET", "/conflicts")).body.items).toEqual([]);
    expect(page.faults).toEqual([]);
  });

  test("write-only backup reports an outside edit, and reads it only when asked to", async () => {
    const { dir, server, page, read, write, see, use, accessible } = await startEditing(garden("Leeks"));
    await use("link", "Settings");
    await use("radio", "newer wins", "ArrowUp");
    await use("button", "Save settings");
    await see("The settings are saved");
    expect(JSON.parse(readFileSync(join(dir, "offprint.json"), "utf8"))).toEqual({ mode: "passive" });
    await use("link", "Archive");
    await see("The archive is whole");
    write("our-garden.htm", read("our-garden.htm").replace("Leeks", "Weeds"));
    await see("1 file needs attention");
    await accessible();
    await use("button", "Take the edits in");
    await see("1 page will be updated");
    expect((await server.get("/our-garden")).text).toContain("Leeks");
    await use("button", "Restore now");
    await see("Finished.");
    expect((await server.get("/our-garden")).text).toContain("Weeds");
    expect(page.faults).toEqual([]);
  });

  test("a legacy folder is previewed and imported, by keyboard alone", async () => {
    const { page, password, path, read, see, use, type, accessible } = await start();
    await logIn(page, "admin", password);
    await use("link", "Import");
    await type("Folder on the server", tempFolder(OLD_SITE));
    await type("Put the pages under", "club\n");
    await see("After: what is taken");
    const [before, after] = ["Before", "After"].map((title) =>
      page.frameLocator(`[title^="${title}"]`).locator("body"),
    );
    await before.getByText("Best viewed").waitFor();
    await after.getByText("More about").waitFor();
    expect(await after.innerText()).not.toContain("Best viewed");
    expect(await after.getByRole("img").getAttribute("src")).toMatch(/^data:image\/png/);
    await accessible();
    await type("CSS selector of the content", "p.first\n");
    await see(/^selector/);
    expect(await after.innerText()).not.toContain("More about");
    await use("button", "Import 3 pages");
    await see("3 pages created");
    expect(read("club/bees.htm")).toContain("one queen");
    expect(read("club/bees.htm")).not.toContain("More about");
    expect(existsSync(path("files/club/bee.png"))).toBe(true);
    expect(page.faults).toEqual([]);
  });

  const odd = `<svg viewBox="0 0 1 1"><path d="M0 0"/></svg>\n<!-- note -->\n<my-widget a=b></my-widget>`;
  const typed = `\n<!-- first -->\n<P CLASS=x>One</P>\n${odd}\n<p>Two</p>`;
  const ODD_PAGE = { title: "Odd", body: typed, format: "full_html", terms: { tags: ["a, b", "Émile"] } };

  test("the editor keeps unknown markup", async () => {
    const { page, see, stored } = await startEditing(ODD_PAGE);
    await page.keyboard.press("Control+s");
    await see(/^Saved$/);
    expect(await stored()).toMatchObject({ revision: 1, body: typed });
    expect(page.faults).toEqual([]);
  });

  test("the editor loses neither of two edits, and warns before unsaved work is left", async () => {
    const { server, page, body, see, stored } = await startEditing(ODD_PAGE);
    await page.getByLabel("Title").press("Enter");
    await page.keyboard.type("Mine: ");
    expect(await page.getByLabel("Body source").inputValue()).toBe(typed.replace("One", "Mine: One"));
    await server.api("PATCH", "/nodes/1", { body: typed.replace("Two", "Theirs") });
    await see("This page has changed since you opened it");
    const warned = page.waitForEvent("dialog").then(async (dialog) => {
      await dialog.dismiss();
      return dialog.type();
    });
    await page.getByRole("link", { name: "Archive" }).click({ noWaitAfter: true });
    expect(await warned).toBe("beforeunload");
    await page.keyboard.press("Control+s");
    await see("Both edits were merged");
    expect((await stored()).html).toMatch(/Mine: One.*<svg.*my-widget.*Theirs/s);
    await body.getByText("Theirs").waitFor();
    expect(page.faults).toEqual([]);
  });

  test("unsaved text outlives its tab, is merged, belongs to one user, and goes with a logout", async () => {
    const body = "one\n\ntwo\n\nthree";
    const { dir, server, page, password, see, use, accessible, stored } = await startEditing({
      title: "Notes",
      format: "plain",
      body,
    });
    const offers = (tab) => tab.locator("#unsaved [data-time] p").allTextContents();
    const copies = () => page.evaluate(() => localStorage.length);
    const openTab = async (path, title) => {
      const tab = await page.context().newPage();
      await tab.goto(path);
      await tab.getByRole("button", { name: "Preview" }).waitFor();
      await tab.getByLabel("Title").fill(title);
      return tab;
    };
    page.on("dialog", (dialog) => dialog.accept());
    await page.getByLabel("Body source").fill(body.replace("one", "ONE"));
    await page.getByLabel("Tags").fill("mine");
    const other = await openTab("/admin/nodes/1", "From the other tab");
    expect(await offers(other)).toEqual([]);
    await server.api("PATCH", "/nodes/1", { body: body.replace("three", "THREE") });
    await page.reload();
    await see("This browser has unsaved text");
    expect(await offers(page)).toEqual([expect.stringContaining("“Notes”")]);
    await accessible();
    await use("button", "Restore unsaved text");
    await see("Both edits are merged here");
    expect(await page.getByLabel("Body source").inputValue()).toBe("ONE\n\ntwo\n\nTHREE");
    expect((await stored()).revision).toBe(2);
    await page.keyboard.press("Control+s");
    await see(/^Saved$/);
    expect(await stored()).toMatchObject({ body: "ONE\n\ntwo\n\nTHREE", terms: { tags: ["mine"] } });

    await other.close();
    await see("“From the other tab”");
    await use("button", "Discard");
    expect(await copies()).toBe(0);

    await (await openTab("/admin/nodes/new", "Never saved")).close();
    // The session ends without a logout, and someone else logs in.
    await page.context().clearCookies();
    const { stdout } = await offprint(dir, ["user", "add", "kim", "--role", "editor"]);
    await logIn(page, "kim", /Password: (\S+)/.exec(stdout)[1]);
    const kims = await openTab("/admin/nodes/new", "By Kim");
    await expect.poll(copies, PATIENT).toBe(2);
    expect(await offers(kims)).toEqual([]);
    await page.getByRole("button", { name: "Log out" }).click();
    await expect.poll(copies, PATIENT).toBe(1);
    await logIn(page, "admin", password);
    await page.goto("/admin/nodes/new");
    await use("button", "Restore unsaved text");
    await see("Unsaved changes");
    await page.getByLabel("Tags").press("Enter");
    await see(/^Saved$/);
    expect((await server.api("GET", "/nodes/2")).body).toMatchObject({
      alias: "never-saved",
      status: "draft",
    });
    expect([await copies(), page.faults]).toEqual([0, []]);
  });

  test("the editor suggests terms, and previews Markdown", async () => {
    const { page } = await startEditing(ODD_PAGE);
    await page.getByLabel("Tags").fill("é");
    await page.locator('datalist [value="Émile"]').waitFor({ state: "attached" });
    await page.getByLabel("Text format").selectOption("markdown");
    await page.getByLabel("Body source").fill("Some *stress*");
    await page.getByRole("button", { name: "Preview" }).click();
    expect(await page.frameLocator("iframe").locator("em").innerText()).toBe("stress");
    expect(page.faults).toEqual([]);
  });

  test("work is saved after the session has ended and another tab has logged in", async () => {
    const { page, password, see, stored } = await startEditing({ title: "Notes", format: "plain" });
    await page.getByLabel("Body source").fill("Some *stress*");
    const other = await page.context().newPage();
    await other.goto("/admin");
    await other.getByRole("button", { name: "Log out" }).click();
    await other.getByText("You are logged out.").waitFor();
    await page.getByRole("button", { name: "Update" }).click();
    await see("Your session has ended");
    await logIn(other, "admin", password);
    await page.getByRole("button", { name: "Update" }).click();
    await see(/^Saved$/);
    expect((await stored()).body).toBe("Some *stress*");
    expect(page.faults).toEqual([]);
  });

  test("the date field is in the site's time zone, whatever the browser's, and saving does not move it", async () => {
    const created = "2025-10-26T00:30:00Z";
    const { server, page, see, stored } = await startEditing({ title: "Dated", created });
    const settings = await page.context().newPage();
    await settings.goto("/admin/settings/site");
    await settings.getByLabel("Time zone").fill("Europe/Berlin");
    await settings.keyboard.press("Enter");
    await settings.getByText("The settings are saved").waitFor();
    await page.getByText("More settings").click();
    expect(await page.getByLabel("Created, in UTC").inputValue()).toBe("2025-10-26T00:30");

    // The first save is from a form in UTC. The second is from one that shows the repeated hour in Berlin.
    const field = page.getByLabel("Created, in Europe/Berlin");
    for (const title of ["Once", "Twice"]) {
      await page.getByLabel("Title").fill(title);
      await page.keyboard.press("Control+s");
      await see(/^Saved$/);
      expect(await field.inputValue()).toBe("2025-10-26T02:30");
      expect(await stored()).toMatchObject({ title, created });
    }
    await field.fill("2025-07-01T09:30");
    await page.keyboard.press("Control+s");
    await see(/^Saved$/);
    expect((await server.api("GET", "/nodes/1")).body.created).toBe("2025-07-01T07:30:00Z");
    expect(page.faults).toEqual([]);
  });

  test("the second half of a double click does not press the button that has come in its place", async () => {
    const { page, see, stored } = await startEditing({ title: "Soon", status: "draft" });
    await page.getByLabel("Publish later").fill("2090-07-01T09:30");
    await page.getByRole("button", { name: "Schedule", exact: true }).click();
    await page.getByRole("button", { name: "Publish now" }).hover();
    await page.mouse.down({ clickCount: 2 });
    await page.mouse.up({ clickCount: 2 });
    await page.keyboard.press("Control+s");
    await see(/^Saved$/);
    expect(await stored()).toMatchObject({ status: "draft", publishAt: "2090-07-01T09:30:00Z" });
  });

  test("every page passes axe and fits a phone, light and dark", async () => {
    const { server, page, password, read, write } = await start();
    const wide = `<table><tr>${"<th>Heading</th>".repeat(20)}</tr></table><pre>${"code ".repeat(80)}</pre><p>One</p>`;
    const node = { title: `Wide ${"x".repeat(80)}`, alias: "wide", body: wide, terms: { tags: ["news"] } };
    await server.api("POST", "/nodes", node);
    const copy = read("wide.htm");
    await server.api("PATCH", "/nodes/1", { body: wide.replace("One", "Two") });
    write("wide.htm", copy.replace("One", "Three"));
    await server.api("POST", "/nodes", { title: "Gone" });
    await server.api("DELETE", "/nodes/2");
    await server.api("POST", "/nodes", { title: "Later", alias: "later", publishAt: "2090-03-01" });
    await expect
      .poll(async () => (await server.api("GET", "/conflicts")).body.items, { timeout: 30_000 })
      .toHaveLength(1);
    await logIn(page, "admin", password);

    const admin = `/trash /nodes/1 /nodes/2 /nodes/1/revisions /nodes/1/revisions/2 /archive /conflicts /conflicts/1
      /conflicts/1/merge /import /settings/static /settings/site /settings/build /users /users/edit?name=admin /account /nowhere`;
    const paths = [
      "/admin",
      ...admin.split(/\s+/).map((path) => `/admin${path}`),
      "/",
      "/wide",
      "/later",
      "/tags/news",
      "/search?q=wide",
      "/nowhere",
    ];
    for (const path of paths) {
      await page.goto(path);
      for (const [width, colorScheme] of [
        [1280, "light"],
        [360, "dark"],
      ]) {
        await page.setViewportSize({ width, height: 800 });
        await page.emulateMedia({ colorScheme });
        expect.soft(await violations(page), `${path}, ${colorScheme}`).toEqual([]);
        expect
          .soft(await page.evaluate(() => document.documentElement.scrollWidth), path)
          .toBeLessThanOrEqual(width);
      }
    }
    expect(page.faults).toEqual([]);
  });
});
