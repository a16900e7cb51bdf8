import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { rewriteLinks } from "../../../../plugin/html/index.ts";
import { extractSinglePage, LegacySite } from "../../../../plugin/import/legacy/index.ts";
import { offprint } from "../../../support/cli.ts";
import { apacheEnglish, apacheManual, articleBenchmark } from "../../../support/corpora.ts";
import { listFiles, snapshot, tempFolder } from "../../../support/folders.ts";
import { corpora, filesIn, fileWith, missing } from "../../../support/needs.ts";
import { startServer } from "../../../support/server.ts";
import { articleBytes, resultsOf, scoreArticles, scoreSite, spread, withFolder } from "./corpus.js";
import { ARTICLES, average, SITES } from "./scoring.js";

/** The folder alone says nothing: Debian's sqlite3 makes the one that sqlite3-doc fills. */
const debianManual = ({ folder }, mark) => [
  filesIn(folder, ".html", 500),
  fileWith(join(folder, "index.html"), mark),
];

const CASES = [
  ["apache", false, apacheEnglish],
  ["apache", true, apacheEnglish],
  ["postgresql", true, debianManual(SITES.postgresql, "navheader")],
  ["sqlite", false, debianManual(SITES.sqlite, "mainmenu")],
];
const manual = join(corpora, "apache-manual");

for (const [name, stripped, pages] of CASES) {
  const site = SITES[name];
  test.skipIf(missing(pages))(`the content of ${name}${stripped ? ", unmarked" : ""}`, async () => {
    const results = await withFolder(site, stripped, async (folder) => {
      const legacySite = await LegacySite.open(folder);
      return resultsOf(legacySite, spread(legacySite.sources, 60));
    });
    const { f1, recall } = average(scoreSite(site, results).map(({ titled }) => titled));
    expect(f1).toBeGreaterThanOrEqual(0.99);
    expect(recall).toBeGreaterThanOrEqual(0.99);
  });
}

test.skipIf(missing(articleBenchmark))("articles score as well in one folder as alone", async () => {
  const site = await LegacySite.open(join(ARTICLES, "html"));
  const alone = average(
    await scoreArticles(
      async (source) => (await extractSinglePage(articleBytes(source), { source })).node.body,
    ),
  );
  const together = average(await scoreArticles(async (source) => (await site.page(source)).node.body));
  expect(alone.f1).toBeGreaterThanOrEqual(0.955);
  expect(together.f1).toBeCloseTo(alone.f1, 3);
});

/** Follows every link and image from `starts`. Gives the text of each page, and the paths that are not there. */
async function crawl(origin, starts) {
  const [seen, pages, broken] = [new Set(starts), new Map(), []];
  for (const path of seen) {
    const response = await fetch(origin + path);
    const text = await response.text();
    if (!response.ok) broken.push(decodeURIComponent(path));
    if (!response.ok || !response.headers.get("content-type").startsWith("text/html")) continue;
    pages.set(path, text);
    rewriteLinks(text, (link) => {
      const url = URL.canParse(link, response.url) ? new URL(link, response.url) : undefined;
      if (url?.origin === origin) seen.add(url.pathname);
      return link;
    });
  }
  return { pages, broken };
}

test.skipIf(missing(apacheManual)).each(["served in place", "imported"])(
  "no link or old URL of the manual breaks when it is %s",
  async (way) => {
    const dir = tempFolder();
    if (way === "imported") {
      const run = async () => JSON.parse((await offprint(dir, ["--json", "import", manual])).stdout);
      const { created, problems, report } = await run();
      const archive = snapshot(join(dir, "archive"));
      expect([created, problems]).toEqual([report.pages.length, []]);
      expect(await run()).toMatchObject({ created: 0, updated: 0, unchanged: created, notices: [] });
      expect(snapshot(join(dir, "archive"))).toEqual(archive);
    }
    const { url } = await startServer(dir, way === "imported" ? [] : ["--legacy", manual]);
    const { pages, broken } = await crawl(
      url,
      listFiles(manual).map((file) => `/${file}`),
    );
    expect(pages.size).toBeGreaterThan(500);
    // What is left was broken before: the page has that very link, and the folder has no such file.
    const before = new Set();
    for (const file of listFiles(manual).filter((name) => name.endsWith(".html"))) {
      rewriteLinks(readFileSync(join(manual, file), "latin1"), (link) => {
        const base = `http://old.invalid/${file}`;
        const path = URL.canParse(link, base) ? decodeURIComponent(new URL(link, base).pathname) : "/";
        if (!existsSync(join(manual, path, path.endsWith("/") ? "index.html" : ""))) before.add(path);
        return link;
      });
    }
    expect(broken.filter((path) => !before.has(path))).toEqual([]);
    const korean = new TextDecoder("euc-kr").decode(readFileSync(join(manual, "ko/bind.html")));
    expect(pages.get("/ko/bind.html")).toContain(/<h1>(.*?)<\/h1>/.exec(korean)[1]);
    expect([...pages].filter(([, text]) => text.includes("\uFFFD")).map(([path]) => path)).toEqual([]);
  },
  300_000,
);
