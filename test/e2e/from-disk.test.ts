import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../support/browser.ts";
import { dump, offprint } from "../support/cli.ts";
import { wordpressData } from "../support/corpora.ts";
import { tempFolder } from "../support/folders.ts";
import { corpora, missing } from "../support/needs.ts";

const EXPORT = join(corpora, "wordpress/themeunittestdata.wordpress.xml");
const WIDE_PICTURE = readFileSync(join(import.meta.dirname, "../../docs/images/editor.png"));
const PHONE = { width: 375, height: 700 };

/** Runs in the browser. */
function describePage() {
  const shown = [...document.querySelectorAll("meta")].filter((meta) => meta.offsetWidth > 0);
  return {
    broken: [...document.images].filter((image) => image.naturalWidth === 0).map(({ src }) => src),
    overflowing: [...document.images].filter((image) => image.width > innerWidth).length,
    width: document.documentElement.scrollWidth,
    pictures: document.images.length,
    shown: shown.map(({ content }) => content),
  };
}

test.skipIf(missing("chromium", wordpressData))(
  "with no network, a phone reaches every page of a WordPress site from START-HERE.html, with its pictures",
  async () => {
    const paths = readFileSync(EXPORT, "utf8").match(
      /(?<=files\.wordpress\.com\/)[\w/.-]+\.(?:jpe?g|png|gif)/g,
    );
    const [dir, uploads] = [
      tempFolder(),
      tempFolder(Object.fromEntries(paths.map((path) => [path, WIDE_PICTURE]))),
    ];
    await offprint(dir, ["import", EXPORT]);
    await offprint(dir, ["fetch-media", "--from", uploads]);
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const page = await browser.newPage({
      viewport: PHONE,
      isMobile: true,
      offline: true,
      javaScriptEnabled: false,
    });
    const urlOf = (file) => pathToFileURL(join(dir, "archive", file)).href;
    await page.goto(urlOf("START-HERE.html"));
    const listed = await page.$$eval("a", (links) => links.map(({ href }) => href));
    let pictures = 0;
    for (const { file, created, status, terms } of await dump(dir)) {
      expect(listed).toContain(urlOf(file));
      await page.goto(urlOf(file));
      const seen = await page.evaluate(describePage);
      expect(seen, file).toMatchObject({ broken: [], overflowing: 0, width: PHONE.width });
      expect(seen.shown, file).toEqual(expect.arrayContaining([created, ...Object.values(terms).flat()]));
      expect(seen.shown.at(-1) === "draft", file).toBe(status === "draft");
      pictures += seen.pictures;
    }
    expect(pictures).toBeGreaterThan(100);
  },
);
