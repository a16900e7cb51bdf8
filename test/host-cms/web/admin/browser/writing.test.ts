import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { launchBrowser, logIn, openPage } from "../../../../support/browser.ts";
import { missing } from "../../../../support/needs.ts";
import { startServer } from "../../../../support/server.ts";

describe.skipIf(missing("chromium"))("writing in a browser", () => {
  let [dir, browser, server, page] = ["", null, null, null];
  beforeAll(async () => {
    dir = mkdtempSync(join(tmpdir(), "offprint-"));
    [browser, server] = await Promise.all([launchBrowser(), startServer(dir, [], { keep: true })]);
    await vi.waitUntil(() => server.output().includes("shown once"), { timeout: 30_000 });
    page = await openPage(browser, server.url);
    page.on("dialog", (dialog) => dialog.accept());
    await logIn(page, "admin", /Password: (\S+)/.exec(server.output())[1]);
  });
  afterAll(async () => {
    await Promise.all([browser?.close(), server?.stop()]);
    rmSync(dir, { recursive: true, force: true });
  });

  const source = () => page.getByLabel("Body source");
  const holds = (text) => expect.poll(() => source().inputValue(), { timeout: 30_000 }).toBe(text);
  const paste = (data) =>
    page.evaluate(({ file, ...texts }) => {
      const clipboardData = new DataTransfer();
      for (const [type, text] of Object.entries(texts)) clipboardData.setData(type, text);
      if (file) clipboardData.items.add(new File(["x"], file, { type: "image/png" }));
      document.activeElement.dispatchEvent(
        new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }),
      );
    }, data);

  async function begin(format = "filtered_html") {
    await page.goto("/admin/nodes/new");
    await page.getByRole("textbox", { name: "Body", exact: true }).waitFor();
    await page.getByLabel("Text format").selectOption(format);
    await page.getByLabel("Title").press("Enter");
  }

  test.each([
    ["**a b** *c* `d` e", "<p><strong>a b</strong> <em>c</em> <code>d</code> e</p>"],
    ["2 * 3 * 4, a*b*c, `x *y* z`.", "<p>2 * 3 * 4, a*b*c, <code>x *y* z</code>.</p>"],
    ["a\n---b", "<p>a</p>\n<hr>\n<p>b</p>"],
    ["```*a*", "<pre>*a*</pre>"],
    ["```js\ngo\n", '<pre><code class="language-js">go\n</code></pre>'],
  ])("typing %j in rich text", async (typed, expected) => {
    await begin();
    await page.keyboard.type(typed);
    await holds(expected);
  });

  test("Backspace brings back the signs that were typed", async () => {
    await begin();
    await page.keyboard.type("*a*");
    await page.keyboard.press("Backspace");
    await holds("<p>*a*</p>");
  });

  test("the down arrow leaves a code block that ends the page", async () => {
    await begin();
    await page.keyboard.type("```a");
    await page.keyboard.press("ArrowDown");
    await page.keyboard.type("b");
    await holds("<pre>a</pre>\n<p>b</p>");
  });

  test("pasted text keeps bold and italic that are styles, and a pasted address links the selection", async () => {
    await begin();
    const spans =
      '<span style="font-weight:700;font-style:italic">a</span><span style="font-weight:400"> b</span>';
    await paste({ "text/plain": "a b", "text/html": `<b style="font-weight:normal"><p>${spans}</p></b>` });
    await holds("<p><strong><em>a</em></strong> b</p>");
    await begin();
    await page.keyboard.type("here");
    await page.keyboard.press("Control+a");
    await paste({ "text/plain": "https://example.org/a" });
    await holds('<p><a href="https://example.org/a">here</a></p>');
  });

  test.each(["google-docs", "word", "word-online", "libreoffice"])(
    "pasting from %s keeps the structure",
    async (program) => {
      const fixture = (name) =>
        readFileSync(join(import.meta.dirname, `../../../../fixtures/clipboard/${name}.html`), "utf8");
      await begin();
      await paste({ "text/plain": "Plots", "text/html": fixture(program) });
      await holds(fixture("expected").trim());
    },
  );

  test("other pastes: markers, hidden text, embed codes, cells and pictures", async () => {
    const item = (marker, text) =>
      `<p style="mso-list:l0 level1 lfo1"><span style="mso-list:Ignore">${marker}</span>${text}</p>`;
    const video = '<p><a href="https://vimeo.com/76979871">Bees</a></p>';
    const frame = '<iframe src="https://player.vimeo.com/video/76979871?badge=0" title="Bees"></iframe>';
    const cases = [
      [item("h)", "a") + item("i)", "b"), '<ol start="8" type="a"><li>a</li>\n<li>b</li></ol>'],
      [item("III.", "a") + item("IV.", "b"), '<ol start="3" type="I"><li>a</li>\n<li>b</li></ol>'],
      [item("1.", "a") + item("1.", "b"), "<ol><li>a</li></ol>\n<ol><li>b</li></ol>"],
      [
        '<style>.x{font-weight:700}</style><p>a<span style="display:none">secret</span> <span class=x>b</span>',
        "<p>a <strong>b</strong></p>",
      ],
      [`<p>a</p>${frame}`, `<p>a</p>\n${video}`],
      [
        '<pre><code class="language-c">a\n  <b>b</b></code></pre><p>c',
        '<pre><code class="language-c">a\n  b</code></pre>\n<p>c</p>',
      ],
      [
        "<figure><img src=/a.png alt=A><figcaption>b</figcaption></figure>",
        '<figure><img src="/a.png" alt="A">\n<figcaption>b</figcaption></figure>',
      ],
      ['<p>a<img src="data:image/png;base64,eA=="></p>', '<p>a<img src="/files/picture.png"></p>'],
      ['<p>b<img src="file:///C:/Temp/clip_image001.png"></p>', "<p>b</p>"],
    ];
    await begin();
    const clear = async () => {
      await page.keyboard.press("Control+a");
      await page.keyboard.press("Delete");
    };
    for (const [html, expected] of cases) {
      await clear();
      await paste({ "text/plain": "a", "text/html": html });
      await holds(expected);
    }
    await page.getByText("A picture was not pasted.").waitFor();
    await clear();
    await paste({
      "text/plain": `<div style="padding:56% 0 0">${frame}</div><script src="/player.js"></script>`,
    });
    await holds(video);
    await clear();
    await page.getByRole("button", { name: "Table", exact: true }).click();
    await paste({ "text/plain": "a", "text/html": "<table><tr><th>a<th>b<th>c</table>" });
    await expect
      .poll(() => source().inputValue())
      .toContain("<tr><th>a</th><th>b</th><th>c</th></tr>\n</thead>");
    expect(page.faults).toEqual([]);
  });

  test("a linked picture gets a caption in its dialog, and moves with it", async () => {
    const picture = '<a href="/away"><img src="/a.png" width="50" height="50"></a>';
    await begin();
    await page.getByRole("button", { name: "HTML" }).click();
    await source().fill(`<p>${picture}</p><ul><li>z</li></ul>`);
    await page.getByRole("button", { name: "Rich text" }).click();
    await page.locator(".prose img[src]").dblclick();
    await page.getByLabel("Caption").fill("a <b>");
    await page.keyboard.press("Enter");
    const figure = `<figure>${picture}\n<figcaption>a &lt;b&gt;</figcaption></figure>`;
    await holds(`${figure}\n<ul><li>z</li></ul>`);
    await page.locator(".prose img[src]").click();
    await page.keyboard.press("Control+x");
    await holds("<ul><li>z</li></ul>");
    await page.locator(".prose li").click();
    await page.getByRole("button", { name: "Video" }).click();
    await page.keyboard.type("vimeo.com/me\n");
    await page.getByRole("alert").getByText("That is not the address of a YouTube or Vimeo video.").waitFor();
    await page.getByLabel("Address or embed code").fill("vimeo.com/1");
    await page.keyboard.press("Enter");
    await holds('<ul><li>z</li></ul>\n<p><a href="https://vimeo.com/1">https://vimeo.com/1</a></p>');
  });

  test("Markdown takes the formatting keys and pasted files, and each can be undone", async () => {
    await begin("markdown");
    await page.keyboard.type("word ");
    await page.keyboard.press("Control+a");
    await page.keyboard.press("Control+b");
    await holds("**word** ");
    await page.keyboard.press("Control+k");
    await page.getByLabel("Page or address").fill("example.org");
    await page.keyboard.press("Enter");
    const linked = "**[word](https://example.org)** ";
    await holds(linked);
    await page.keyboard.press("End");
    await paste({ file: "a b.png" });
    await holds(`${linked}![](/files/a%20b.png)`);
    await page.keyboard.press("Control+z");
    await holds(linked);
  });

  test("a page in Arabic runs from the right in the editor, its preview, its page and lists", async () => {
    const { body: node } = await server.api("POST", "/nodes", {
      title: "سلام",
      language: "ar-EG",
      body: "<p>نص</p>",
    });
    const direction = (found) => found.first().evaluate((element) => getComputedStyle(element).direction);
    await page.goto(`/admin/nodes/${node.id}`);
    expect(await direction(page.locator(".prose p"))).toBe("rtl");
    await page.getByRole("button", { name: "Preview" }).click();
    await expect
      .poll(() => direction(page.frameLocator("iframe").locator("p")), { timeout: 30_000 })
      .toBe("rtl");
    for (const path of [`/node/${node.id}`, "/page/1"]) {
      await page.goto(path);
      expect(await direction(page.getByRole("heading", { name: "سلام" }))).toBe("rtl");
      expect(await direction(page.locator(".site-footer"))).toBe("ltr");
    }
    expect(page.faults).toEqual([]);
  });
});
