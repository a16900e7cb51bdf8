import { existsSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { nodeUrl, percentEncodePath } from "../../../../plugin/format/index.ts";
import { brokenOnDisk, linksOf } from "../../../plugin/static-site/build/support.ts";
import { webServers } from "../../../plugin/static-site/build/web-servers.ts";
import { launchBrowser } from "../../../support/browser.ts";
import { dump, offprint } from "../../../support/cli.ts";
import { apacheManual, wordpressData } from "../../../support/corpora.ts";
import { put, snapshot, tempFolder } from "../../../support/folders.ts";
import { corpora, missing } from "../../../support/needs.ts";

const wordpress = join(corpora, "wordpress");
const manual = join(corpora, "apache-manual");
const noBrowser = missing("chromium");

/** Follows every link from the front page and each node's own address. Gives the paths that are not there. */
async function crawl(root, nodes) {
  const waiting = new Set([`${root}/`, ...nodes.map((node) => root + nodeUrl(node))]);
  const absent = [];
  for (const address of waiting) {
    const response = await fetch(address);
    const text = await response.text();
    // The rules answer for an old address before its redirect page is reached.
    expect(text.includes("<title>This page has moved"), address).toBe(false);
    if (response.status !== 200) absent.push(decodeURIComponent(new URL(address).pathname));
    else if (response.headers.get("content-type")?.startsWith("text/html"))
      for (const link of linksOf(text).links)
        waiting.add(new URL(link, response.url).href.replace(/#.*/, ""));
  }
  return absent;
}

/** Clicks its way through the menu of a site on disk. Gives the files that a page asked for in vain. */
async function browse(out) {
  const browser = await launchBrowser();
  try {
    const [page, failed] = [await browser.newPage(), []];
    page.on("requestfailed", (request) => request.url().startsWith("file:") && failed.push(request.url()));
    await page.goto(pathToFileURL(join(out, "index.html")).href);
    const ownLinks = page.locator(":is(.site-header a, .site-footer a[href$=html]):not([href^=http])");
    for (const link of await ownLinks.all()) {
      await link.click();
      await page.waitForLoadState();
      expect(await page.evaluate(() => document.styleSheets.length)).toBe(1);
      expect(page.url()).toMatch(/^file:.*\.html$/);
    }
    return failed;
  } finally {
    await browser.close();
  }
}

/** `isExcused` says whether the source itself lacks what a site path leads to. */
async function check(source, { isExcused, look }) {
  const dir = tempFolder();
  await offprint(dir, ["import", source]);
  const nodes = await dump(dir);
  const published = nodes.filter(({ status }) => status === "published");
  for (const buildLayout of ["file", "directory"]) {
    put(dir, "offprint.json", JSON.stringify({ buildLayout, serverRules: ["apache", "nginx"] }));
    const { problems } = JSON.parse((await offprint(dir, ["build", "--json"])).stdout);
    expect(problems).toEqual([]);
    const out = join(dir, "public");
    const targets = brokenOnDisk(out).map(([file, link]) =>
      decodeURIComponent(new URL(link, `http://x/${percentEncodePath(file)}`).pathname),
    );
    expect([...new Set(targets)].filter((path) => !isExcused(path))).toEqual([]);
    for (const { skip, serve } of webServers)
      if (!skip)
        expect((await crawl(await serve(out), published)).filter((path) => !isExcused(path))).toEqual([]);
    if (!noBrowser) expect(await browse(out)).toEqual([]);
    look(out, nodes);
  }
}

describe("in both layouts, from disk and from real servers", { timeout: 400_000 }, () => {
  test.skipIf(missing(wordpressData))(
    "the WordPress data has no broken link, and nothing of its drafts",
    () =>
      check(join(wordpress, "themeunittestdata.wordpress.xml"), {
        isExcused: () => false,
        look(out, nodes) {
          const all = JSON.stringify(snapshot(out));
          const drafts = nodes.filter(({ status }) => status === "draft");
          expect(drafts.map(({ title }) => title).sort()).toEqual([
            "Draft",
            "Scheduled",
            expect.stringContaining("Password Protected"),
          ]);
          for (const { html, uuid, title, alias } of drafts)
            for (const text of [
              /[^<>"\n]{25,}/.exec(html)[0],
              uuid,
              `>${title}<`,
              `/${alias}.html`,
              `/${alias}/index.html`,
            ])
              expect(all.includes(text), text).toBe(false);
        },
      }),
  );

  test.skipIf(missing(apacheManual))("the Apache manual has no broken link that its source lacks", () =>
    check(manual, {
      isExcused: (path) => posix.extname(path) !== "" && !existsSync(join(manual, path)),
      look(out, nodes) {
        expect(nodes.length).toBeGreaterThan(340);
        const korean = ["ko/dso/index.html", "ko/dso.html"].find((file) => existsSync(join(out, file)));
        expect(readFileSync(join(out, korean), "utf8")).toContain("동적공유객체");
      },
    }),
  );
});
