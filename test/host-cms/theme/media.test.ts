import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { teaserSummary } from "../../../host-cms/content/index.ts";
import { importFromSource } from "../../../host-cms/features/import/index.ts";
import { openStaticSiteBuilder } from "../../../host-cms/features/static-site/index.ts";
import { withVideoPlayers } from "../../../host-cms/theme/videos.ts";
import { htmlOf } from "../../../plugin/html/index.ts";
import { launchBrowser, openPage, tabTo, violations } from "../../support/browser.ts";
import { listFiles, tempFolder } from "../../support/folders.ts";
import { missing } from "../../support/needs.ts";
import { testSite } from "../../support/site.ts";
import { appOf, Client } from "../web/admin/client.ts";

const VIDEO = "https://youtu.be/aqz-KE-bpKQ?t=1m30s";
const LINK = `<a href="${VIDEO}">The film</a>`;

async function build(site) {
  const { problems, brokenLinks } = await (await openStaticSiteBuilder(site.site)).run({});
  expect([problems, brokenLinks]).toEqual([[], []]);
  return (file) => readFileSync(join(site.dir, "public", file), "utf8");
}

const sharing = (page) =>
  Object.fromEntries(
    [...page.matchAll(/<meta property="og:(.*?)" content="(.*?)">/g)].map((tag) => tag.slice(1)),
  );

test.each([
  [1, "filtered_html", `<p>${LINK}</p>`],
  [1, "filtered_html", `<p>See:<br> <b>${LINK}</b>&nbsp;<br>Nice.</p>`],
  [1, "full_html", `<figure><div>\n${VIDEO}\n</div><figcaption>${LINK}</figcaption></figure>`],
  [2, "filtered_html", '<iframe src="//player.vimeo.com/video/1"></iframe>'.repeat(2)],
  [1, "plain", `See:\n${VIDEO}\nNice.`],
  [2, "markdown", `See:\n${VIDEO}\nNice.\n\n[The film](${VIDEO})`],
  [0, "markdown", `See\n[the film](${VIDEO})\nor ${VIDEO}\n\n- ${VIDEO}\n\n\`${VIDEO}\`\n\n    ${VIDEO}`],
  [0, "filtered_html", `<h2>${LINK}</h2><p>${LINK}.</p><p><a href="${VIDEO}"><img src="a.png"></a></p>`],
])("there are %i players in %s: %s", async (count, format, body) => {
  const { html } = await htmlOf(body, format);
  const shown = withVideoPlayers({ html, format });
  expect(shown.match(/data-player=/g) ?? []).toHaveLength(count);
  const words = (markup) => markup.replace(/<[^>]*>|\s/g, "");
  expect(words(shown)).toBe(words(html));
});

test("a summary leaves out the address of a video, and no other", () => {
  const body = `<p><a href="${VIDEO}">${VIDEO}</a></p><p>See https://example.org/a</p><p>${LINK}</p><p>${VIDEO}</p>`;
  expect(teaserSummary("", body)).toBe("See https://example.org/a The film");
});

test.skipIf(missing("chromium"))("a video loads only when it is asked for, served or built", async () => {
  const site = await testSite({ baseUrl: "https://example.org" });
  const forged = '<span class="video-player" data-player="https://other.example/">Other</span>';
  const film = await site.create("film/a", { body: `<p>${LINK}</p>${forged}` });
  await site.create("text", {
    format: "full_html",
    body: '<table height="1" style="height: 1px"><tr><td>One</td></tr><tr><td>Two</td></tr></table>',
  });
  const [app, read, browser] = [await appOf(site), await build(site), await launchBrowser()];
  onTestFinished(() => browser.close());
  const origin = await app.listen({ host: "127.0.0.1", port: 0 });
  expect(read("text.html") + read("feed.xml") + site.read("film/a.htm")).not.toMatch(/<script|nocookie/);

  for (const url of [`${origin}/film/a`, pathToFileURL(join(site.dir, "public/film/a.html")).href]) {
    const [page, outside] = [await openPage(browser, origin), []];
    await page.route(
      /^https:/,
      (route) => outside.push(route.request().url()) && route.fulfill({ body: "" }),
    );
    await page.goto(url);
    await tabTo(page, page.getByRole("button", { name: "Play video from YouTube: The film" }));
    expect([outside, await page.locator(".prose button").count()]).toEqual([[], 1]);
    if (url.startsWith(origin)) expect(await violations(page)).toEqual([]);
    await page.keyboard.press("Space");
    await expect
      .poll(() => outside, { timeout: 30_000 })
      .toEqual(["https://www.youtube-nocookie.com/embed/aqz-KE-bpKQ?autoplay=1&start=90"]);
    expect([await page.evaluate(() => document.activeElement.title), page.faults]).toEqual(["The film", []]);
  }
  const plain = await openPage(browser, origin, { javaScriptEnabled: false });
  await plain.goto("/film/a");
  expect(await plain.locator(".prose p").ariaSnapshot()).toMatch(/^- paragraph:\s+- link "The film"/);

  // Old pages state heights that their tables outgrow. Checked here to share the browser.
  await plain.goto("/text");
  const table = plain.locator('.prose table[height="1"]');
  expect(await table.evaluate((one) => one.scrollHeight - one.clientHeight)).toBeLessThan(2);

  await site.save(film, { body: "<p>Gone</p>" });
  await build(site);
  expect(listFiles(join(site.dir, "public")).filter((file) => file.endsWith(".js"))).toEqual([]);
});

test("featured images from front matter are copied, and show on the page, in lists and to Open Graph", async () => {
  const site = await testSite({ baseUrl: "https://example.org/blog/" });
  const source = tempFolder({
    "a.md": "---\ntitle: A & B\ncover: { image: pics/a b.png, alt: A hill }\n---\nFirst words.",
    "b.md": "---\nimage: b.png\n---\n![](/assets/img/b.png)",
    "c.md": "---\nimage: gone.png\nthumbnail: pics/c.png\n---\nText",
    "d.md": "---\nimage: pics/d.png\ndraft: true\n---\nText",
    ...{ "pics/a b.png": "a", "assets/img/b.png": "b", "pics/c.png": "c", "pics/d.png": "d" },
  });
  await importFromSource(site.site, { folder: source, kind: "markdown" });
  const client = new Client(await appOf(site));
  const pictures = async (url) =>
    [...(await client.open(url)).document.querySelectorAll("main img")]
      .map((img) => img.getAttribute("src"))
      .sort();
  const [a, b, c] = ["/files/pics/a%20b.png", "/files/assets/img/b.png", "/files/pics/c.png"];
  expect(await Promise.all(["/a", "/b", "/c", "/page/1"].map(pictures))).toEqual([[a], [b], [], [b, a, c]]);
  expect((await client.send("GET", "/files/pics/d.png")).statusCode).toBe(404);
  const served = sharing((await client.send("GET", "/a")).body);
  expect(served).toMatchObject({
    ...{ type: "article", title: "A &amp; B", description: "First words.", "image:alt": "A hill" },
    ...{ url: "https://example.org/blog/a", image: `https://example.org/blog${a}` },
  });

  let read = await build(site);
  expect(sharing(read("a.html"))).toEqual({ ...served, url: "https://example.org/blog/a.html" });
  expect(read("index.html")).toContain(`<img src="${c.slice(1)}"`);
  await site.save(await site.at("c"), { fields: { image: b } });
  read = await build(site);
  expect(sharing(read("c.html")).image).toBe(`https://example.org/blog${b}`);
  expect(read("index.html") + listFiles(join(site.dir, "public"))).not.toMatch(/[cd]\.png/);
});

test("a figure that opens a page is its picture in lists, and nothing for members reaches Open Graph", async () => {
  const site = await testSite();
  const figure = (name) => `<figure><img src="/files/${name}.png" alt=""></figure>`;
  const gated = `<!--kg-gated-block:begin nonMember:false -->${figure("secret")}<p>secret</p><!--kg-gated-block:end-->`;
  await site.create("a", {
    body: `${gated}<p>Open <img src="i.gif" width="16"><img src="/files/open.png"></p>`,
  });
  await site.create("b", { body: `${figure("top")}<p>Text</p>` });
  const client = new Client(await appOf(site));
  const [page, list] = [(await client.send("GET", "/a")).body, (await client.send("GET", "/page/1")).body];
  expect(page + list).not.toContain("secret");
  expect(sharing(page)).toMatchObject({ description: "Open", image: "/files/open.png" });
  expect([sharing(page).url, sharing(list).type]).toEqual([undefined, "website"]);
  expect(list.match(/<img [^>]*>/g)).toEqual(['<img src="/files/top.png" alt="" loading="lazy">']);
});
