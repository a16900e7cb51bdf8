import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { dump, offprint } from "../support/cli.ts";
import { wordpressData } from "../support/corpora.ts";
import { contentSnapshot, put, tempFolder } from "../support/folders.ts";
import { corpora, missing, which } from "../support/needs.ts";

const lines = (nodes) => nodes.map((node) => JSON.stringify(node)).join("\n");

/** Loses each side in turn, in another time zone and locale, and expects the other to bring it back. */
async function expectEachSideToRebuildTheOther(dir) {
  const [archive, env] = [join(dir, "archive"), { TZ: "Pacific/Chatham", LC_ALL: "tr_TR.UTF-8" }];
  const [nodes, files] = [(await offprint(dir, ["dump"])).stdout, contentSnapshot(archive)];
  rmSync(join(dir, "data"), { recursive: true });
  expect((await offprint(dir, ["restore"], { env })).code).toBe(0);
  expect([(await offprint(dir, ["dump"])).stdout, contentSnapshot(archive)]).toEqual([nodes, files]);
  rmSync(archive, { recursive: true });
  expect((await offprint(dir, ["export"], { env })).code).toBe(0);
  // Like the uploads, the menu and the old list addresses that an import found are only in the archive.
  const { ".offprint/site.json": _profile, ".offprint/imported.jsonl": _addresses, ...nodeFiles } = files;
  expect(contentSnapshot(archive)).toEqual(nodeFiles);
  expect((await offprint(dir, ["status"])).code).toBe(0);
}

test.skipIf(missing("xmllint", wordpressData))(
  "the WordPress test data makes 79 well-formed files that restore",
  async () => {
    const dir = tempFolder();
    expect((await offprint(dir, ["import", join(corpora, "wordpress")])).code).toBe(0);
    const files = (await dump(dir)).map(({ file }) => file);
    expect(new Set(files).size).toBe(79);
    execFileSync("xmllint", ["--noout", ...files.map((file) => `./${file}`)], { cwd: join(dir, "archive") });
    expect((await offprint(dir, ["import", join(corpora, "wordpress"), "--json"])).stdout).toContain(
      '"unchanged":79',
    );
    await expectEachSideToRebuildTheOther(dir);
  },
);

test("sources, tokens, fields, drafts and redirects restore", async () => {
  const dir = tempFolder({
    "in.jsonl": lines([
      {
        title: "&copy; &amp; <Ids>",
        id: 40,
        alias: "I/İ",
        formerAliases: ["old"],
        terms: { Z: ["b", "a"], tags: ["c"] },
      },
      {
        title: "Markdown",
        format: "markdown",
        body: "A  *[link](/old)*\r\n",
        fields: { z: [1, { a: null }], a: "\n" },
      },
      {
        title: "Tokens",
        body: "<P>[site:name] [node:40]<script>x</script>",
        status: "draft",
        language: "tr",
      },
      {
        title: "Full",
        format: "full_html",
        body: "<script>if (a < b) c()</script><pre>\n\nx</pre>",
        type: "post",
      },
      { title: "Plain", format: "plain", body: "a < b\n\nc", description: "It’s plain", author: "" },
    ]),
  });
  expect((await offprint(dir, ["import", join(dir, "in.jsonl")])).stdout).toContain("5 created");
  await expectEachSideToRebuildTheOther(dir);
});

test.skipIf(missing("chromium"))("the archive works from disk in a browser", async () => {
  const image = '<svg xmlns="http://www.w3.org/2000/svg" width="30" height="20"/>';
  const aliases = ["index", "소개/팀", "what? 100%", "Twin", "twin", "con/a:b"];
  const body = `<p><img src="/files/my%20logo.svg?v=2" alt=""></p>${aliases.map((alias) => `<p><a href="/${encodeURIComponent(alias).replaceAll("%2F", "/")}">${alias}</a></p>`).join("")}`;
  const dir = tempFolder({ "in.jsonl": lines(aliases.map((alias) => ({ title: alias, alias, body }))) });
  put(dir, "archive/files/my logo.svg", image);
  await offprint(dir, ["import", join(dir, "in.jsonl")]);
  const browser = await chromium.launch({ executablePath: which("chromium") });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(pathToFileURL(join(dir, "archive/index.htm")).href);
  for (const alias of [...aliases].reverse()) {
    await page.getByRole("link", { name: alias, exact: true }).click();
    await page.getByRole("heading", { name: alias, exact: true }).waitFor();
    await page.waitForLoadState("load");
    expect(await page.$eval("img", (img) => img.naturalWidth), alias).toBe(30);
  }
});
