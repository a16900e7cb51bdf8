// The real WordPress judges what Offprint makes of its posts.
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { importItems } from "../../../../host-cms/features/import/index.ts";
import { filterHtml } from "../../../../plugin/html/index.ts";
import { loadReaderForPath } from "../../../../plugin/import/index.ts";
import { needsRendered, readPost, strippedByKses } from "../../../../plugin/import/wordpress/index.ts";
import { isLetters, tokenise } from "../../../../plugin/import/wordpress/tokens.ts";
import { launchBrowser, openPage } from "../../../support/browser.ts";
import { wordpressData } from "../../../support/corpora.ts";
import { tempFolder } from "../../../support/folders.ts";
import { missing } from "../../../support/needs.ts";
import { testSite } from "../../../support/site.ts";
import { noWordPress, startWordPress } from "../../../support/wordpress/real.ts";
import { edit, restructure, SAMPLES, seeded } from "./posts.ts";

/** The words and pictures that a reader sees. WordPress shows "×" for an x between numbers, and smaller copies of pictures. */
function seenIn(html) {
  const shown = filterHtml(
    html
      .replace(/<form[\s\S]*?<\/form>/g, "")
      .replaceAll("&#215;", "x")
      .replaceAll("×", "x"),
    "filtered_html",
  ).html;
  return tokenise(shown, true).flatMap((token) => {
    if (token.name === "img")
      return /src="[^"]*?([^"/]*?)(?:-\d+x\d+)?\.\w+(?:\?[^"]*)?"/.exec(token.text)?.[1] ?? [];
    return isLetters(token) ? token.key.toLowerCase() : [];
  });
}

function missingFrom(html, rendered) {
  const ours = new Set(seenIn(html));
  return seenIn(rendered).filter((seen) => !ours.has(seen));
}

describe.skipIf(noWordPress(wordpressData))("with the theme test data", { timeout: 180_000 }, () => {
  let wp = null;
  /** The public posts and pages, with what a visitor gets of each. */
  let posts = [];
  beforeAll(async () => {
    wp = await startWordPress({ corpus: true });
    const reused = await wp.rest("POST", "blocks", {
      status: "publish",
      title: "a",
      content: "<!-- wp:paragraph --><p>Reused words</p><!-- /wp:paragraph -->",
    });
    await wp.rest("POST", "posts", {
      status: "publish",
      title: "Reuse",
      content: `<!-- wp:block {"ref":${reused.id}} /-->`,
    });
    await wp.rest("POST", "posts", { status: "private", title: "SECRET", content: "a" });
    for (const base of ["posts", "pages"]) {
      const raws = new Map((await wp.all(base)).map(({ id, content }) => [id, content.raw]));
      const shown = await wp.rest("GET", `${base}?per_page=100`, undefined, { as: null });
      posts.push(...shown.map(({ id, content }) => ({ id, raw: raws.get(id), ...content })));
    }
    posts = posts.filter((post) => !post.protected);
  }, 180_000);
  afterAll(() => wp?.stop());

  test("a connected post has all that WordPress renders, and nothing private", () => {
    expect(posts.length).toBeGreaterThan(75);
    for (const { id, raw, rendered } of posts) {
      const { body, restriction } = readPost(
        { raw, rendered: needsRendered(raw) ? rendered : undefined },
        { toLocal: (url) => url },
      );
      expect({ id, restriction, missing: missingFrom(body, rendered) }).toEqual({ id, missing: [] });
      expect(readPost({ raw, rendered }, { toLocal: (url) => url })).toMatchObject({ body });
      expect(body).not.toContain("SECRET");
    }
  });

  test("so has each post of its own export, or the report names the page", async () => {
    const xml = await wp.php(
      "require_once ABSPATH . 'wp-admin/includes/export.php'; ob_start(); export_wp(); return ob_get_clean();",
    );
    const [site, path] = [await testSite(), join(tempFolder({ "export.xml": xml }), "export.xml")];
    const { notices, problems } = await importItems(site.site, (await loadReaderForPath(path))(path));
    expect(problems).toEqual([]);
    const named = [];
    for (const { id, rendered } of posts) {
      const node = await site.nodes.get(id);
      const isNamed = notices.some(
        ({ code, item }) => code === "attention" && item.endsWith(`(/${node.alias})`),
      );
      const missing = missingFrom(node.html, rendered);
      if (isNamed && missing.length > 0) named.push(node.alias);
      else expect({ id, status: node.status, missing }).toEqual({ id, status: "published", missing: [] });
    }
    // Only the posts that show off dynamic blocks lack anything.
    expect(named.filter((alias) => !/widget|theme/.test(alias))).toEqual([]);
  });

  test("what kses removes is foreseen", async () => {
    const raws = [
      ...[...posts, ...SAMPLES].map(({ raw }) => raw.replaceAll("\0", "")),
      ...[
        '<p style="display:flex">a</p>',
        '<p style="color:rgb(1,2,3)">a</p>',
        '<p style="color: red; margin:0">a</p>',
      ],
      ...[
        '<img src="data:image/png;base64,AA">',
        '<img srcset="a.png 2x">',
        '<a href="tel:1" onclick="a">b</a>',
        "<svg></svg>",
        "a & b",
      ],
    ];
    const filtered = await wp.php("return array_map('wp_kses_post', $args);", raws);
    // What is left when spelling is ignored.
    const letters = (text) => text.replace(/&#?\w+;|\\u00\w\w/g, "").replace(/[^\p{L}\p{N}]/gu, "");
    const loses = raws.map((raw, at) => letters(raw) !== letters(filtered[at]));
    expect(loses.filter(Boolean).length).toBeGreaterThan(8);
    expect(raws.filter((raw, at) => loses[at] && strippedByKses(raw).length === 0)).toEqual([]);
    expect(
      raws
        .filter((_, at) => !loses[at])
        .flatMap(strippedByKses)
        .filter((what) => !what.includes("&")),
    ).toEqual([]);
  });

  test.skipIf(missing("chromium"))(
    "the block editor finds no new invalid block after random changes",
    async () => {
      const pairs = [...SAMPLES, ...posts, { raw: "" }]
        .filter(({ raw }) => raw === "" || (raw.includes("<!-- wp:") && raw.length < 12_000))
        .flatMap((post, at) =>
          Array.from({ length: SAMPLES.includes(post) ? 40 : 4 }, (_, run) => [
            post.raw,
            edit(post, (body) => restructure(body, seeded(at * 100 + run))),
          ]),
        )
        .flatMap(([raw, edited]) =>
          edited.unsent.length === 0 && edited.raw !== raw ? [[raw, edited.raw]] : [],
        );
      expect(pairs.length).toBeGreaterThan(80);
      const browser = await launchBrowser();
      try {
        const page = await openPage(browser, wp.url);
        await page.request.post("/wp-login.php", {
          form: { log: wp.user, pwd: wp.loginPassword },
          maxRedirects: 0,
        });
        await page.goto("/wp-admin/post-new.php", { timeout: 120_000 });
        await page.waitForFunction(() => window.wp?.blocks?.getBlockType("core/paragraph"));
        const worse = await page.evaluate(
          (all) => {
            // The parser logs each block that it migrates.
            for (const level of ["info", "warn", "error", "groupCollapsed"]) console[level] = () => {};
            const flat = (blocks) => blocks.flatMap((block) => [block, ...flat(block.innerBlocks)]);
            const invalid = (raw) =>
              flat(window.wp.blocks.parse(raw)).filter(
                ({ isValid, name }) => !isValid || /freeform|missing/.test(name),
              ).length;
            return all
              .filter(([before, after]) => invalid(after) > invalid(before))
              .map(([, after]) => after);
          },
          [...pairs, ["", "<!-- wp:image --><div>invalid</div><!-- /wp:image -->"]],
        );
        expect(worse).toEqual([expect.stringContaining("<div>invalid</div>")]);
      } finally {
        await browser.close();
      }
    },
  );
});
