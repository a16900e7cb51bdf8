import { readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { SaxesParser } from "saxes";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launchBrowser, logIn, openPage, tabTo, violations } from "../support/browser.ts";
import { tempFolder } from "../support/folders.ts";
import { missing } from "../support/needs.ts";
import { startServer } from "../support/server.ts";

const PNG = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==",
  "base64",
);
const VIDEO = "https://youtu.be/aqz-KE-bpKQ";
const PATIENT = { timeout: 30_000 };

const BODY = `<h2>Sowing</h2>
<p>Beans first. See <a href="/rules">Plot rules</a>.</p>
<figure><img src="/files/field.png" alt="A field">
<figcaption>In April</figcaption></figure>
<h3>Dates</h3>
<table>
<thead>
<tr><th>Crop</th><th>Sow</th><th>Gap</th></tr>
</thead>
<tbody>
<tr><td>Peas</td><td>May</td><td>5</td></tr>
</tbody>
</table>
<p><a href="${VIDEO}">${VIDEO}</a></p>
<pre><code class="language-python">if a &lt; b: sow()</code></pre>`;

/** The same actions for each way of working. Text is typed in both. */
function controlsFor(page, hands) {
  const { keyboard } = page;
  const isMouse = hands === "mouse";
  const button = (name) => page.getByRole("button", { name, exact: true });
  const reach = (target) => (isMouse ? target.click() : tabTo(page, target));
  async function use(target, key = "Enter") {
    await reach(target);
    if (!isMouse) await keyboard.press(key);
  }
  /** Uses a toolbar's button. `key` leads from the text to that toolbar. */
  async function tool(name, key = "Alt+F10") {
    if (isMouse) return button(name).click();
    await keyboard.press(key);
    const focused = () => page.evaluate(() => document.activeElement.ariaLabel);
    for (let presses = 0; (await focused()) !== name; presses++) {
      expect(presses, `the arrow keys lead to ${name}`).toBeLessThan(25);
      await keyboard.press("ArrowRight");
    }
    await keyboard.press("Enter");
  }
  async function fill(label, text) {
    await reach(page.getByLabel(label));
    await keyboard.type(text);
  }
  return { isMouse, keyboard, button, reach, use, tool, fill };
}

describe.skipIf(missing("chromium"))("a whole post, without the HTML view", () => {
  let browser = null;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  test.each(["keyboard", "mouse"])(
    "is written, scheduled and published by %s",
    { timeout: 300_000 },
    async (hands) => {
      const dir = tempFolder({ "offprint.json": '{"mode": "newer"}' });
      const server = await startServer(dir);
      await expect.poll(() => server.output(), PATIENT).toMatch(/Password: \S+/);
      await server.api("POST", "/nodes", { title: "Plot rules", alias: "rules", status: "draft" });
      await server.api("POST", "/nodes", { title: "Joining", alias: "join", body: "<p>Read the rules.</p>" });
      const page = await openPage(browser, server.url, { locale: "en-US" });
      const origins = new Set();
      page.on("request", (request) => origins.add(new URL(request.url()).origin));
      page.on("dialog", (dialog) => dialog.accept());
      await logIn(page, "admin", /Password: (\S+)/.exec(server.output())[1]);

      const { isMouse, keyboard, button, reach, use, tool, fill } = controlsFor(page, hands);
      const body = page.getByRole("textbox", { name: "Body", exact: true });
      const status = (text) => page.locator("#save-state").getByText(text, { exact: true }).waitFor();
      const closed = () => page.getByRole("dialog").waitFor({ state: "detached" });
      /** Each screen is checked wide and light in one run, and dark on a phone in the other. */
      const accessible = async () => expect(await violations(page)).toEqual([]);
      if (isMouse) {
        await page.setViewportSize({ width: 375, height: 740 });
        await page.emulateMedia({ colorScheme: "dark" });
      }

      await use(page.getByRole("link", { name: "New page" }));
      await body.waitFor();
      await fill("Title", "Spring\n");
      await tool("Heading");
      await keyboard.type("Sowing\nBeans first. See ");
      await tool("Link");
      await keyboard.type("rules");
      const first = page.getByRole("option", { name: "Plot rules Draft /rules", selected: true });
      await first.waitFor();
      await accessible();
      await (isMouse ? first.click() : keyboard.press("Enter"));
      await page.getByText("“Plot rules” is a draft.").waitFor();
      await use(button("Apply"));
      await closed();
      await keyboard.type(".\n");

      if (isMouse) {
        await button("Add an image or file").click();
        await page
          .getByLabel("File to upload")
          .setInputFiles({ name: "field.png", mimeType: "image/png", buffer: PNG });
      } else {
        const _csrf = await page.locator('[name="_csrf"]').first().inputValue();
        const multipart = { file: { name: "field.png", mimeType: "image/png", buffer: PNG } };
        await page.request.post("/admin/uploads", { multipart, headers: { "x-csrf-token": _csrf } });
        await use(button("Add an image or file"));
        await use(page.getByRole("radio", { name: "field.png" }), "Space");
      }
      await fill("Description, for people who cannot see it", "A field");
      await fill("Caption", "In April");
      await accessible();
      await use(button("Add"));
      await body.getByText("In April").waitFor();
      await tool("Subheading");
      await keyboard.type("Dates");

      await page.reload();
      await use(button("Restore unsaved text"));
      await body.getByText("Dates").waitFor();
      await reach(isMouse ? body.getByText("Dates") : body);
      await keyboard.press("Control+End");
      // The editor learns of the browser's new selection from an event.
      await page.locator('[aria-label="Subheading"][aria-pressed="true"]').waitFor();

      await tool("Table");
      await accessible();
      await keyboard.type("Crop");
      await keyboard.press("Tab");
      await keyboard.type("Sow");
      await tool("Add a column after", "Escape");
      await keyboard.type("Gap");
      for (const [column, text] of ["Peas", "May", "5"].entries()) {
        await (isMouse ? body.getByRole("cell").nth(column).click() : keyboard.press("Tab"));
        await keyboard.type(text);
      }
      await (isMouse ? body.getByRole("cell").last().click() : keyboard.press("Tab"));
      await tool("Delete the row", "Escape");

      await tool("Video");
      await keyboard.type(VIDEO);
      await accessible();
      await use(button("Add"));
      await body.locator('[data-video="YouTube"]').waitFor();
      await tool("Code block");
      await keyboard.type("if a < b: sow()");
      await (isMouse ? page.getByLabel("Code language").click() : keyboard.press("Escape"));
      await keyboard.type("python\n");
      await accessible();
      expect(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth)).toBe(true);

      const when = page.getByLabel("Publish later");
      if (isMouse) await when.fill("2099-03-04T09:30");
      else {
        await tabTo(page, when);
        await keyboard.type("03042099");
        await keyboard.press("Tab");
        await keyboard.type("093000A");
      }
      await use(button("Schedule"));
      await status("Scheduled");
      const file = join(dir, "archive/spring.htm");
      const read = () => readFileSync(file, "utf8");
      expect(read()).toContain('<meta name="DCTERMS.available" content="2099-03-04T09:30:00Z"/>');
      expect((await server.get("/spring")).status).toBe(404);
      await use(button("Publish now"));
      await status("Published");

      const stored = async () => (await server.api("GET", "/nodes/3")).body;
      const before = await stored();
      expect(before).toMatchObject({ status: "published", body: BODY });
      const { text: served } = await server.get("/spring");
      for (const part of ["<figcaption>In April", "<th>Gap</th>", 'class="language-python"', "data-player="])
        expect(served).toContain(part);
      // The parser throws on anything that is not well-formed.
      new SaxesParser({ xmlns: true }).write(read()).close();
      expect(read()).toContain(`<p><a href="${VIDEO}">${VIDEO}</a></p>`);

      const edited = read().replace("Beans", "Leeks");
      writeFileSync(file, edited);
      // Nodes are dated to the second, so a file saved just after one must be dated later still.
      utimesSync(file, new Date(), new Date(Date.now() + 1500));
      await body.getByText("Leeks first.").waitFor();
      const after = await stored();
      const sameButOneWord = JSON.parse(JSON.stringify(before).replaceAll("Beans", "Leeks"));
      expect(after).toEqual({ ...sameButOneWord, revision: before.revision + 1, modified: after.modified });
      expect(read()).toBe(edited);
      expect([...origins]).toEqual([server.url]);
      expect(page.faults).toEqual([]);
      await page.context().close();
    },
  );
});
