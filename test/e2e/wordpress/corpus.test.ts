// WordPress's theme test data, through a real WordPress and back. The tests build on each other.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { linksIn } from "../../../plugin/html/index.ts";
import { launchBrowser, openPage } from "../../support/browser.ts";
import { wordpressData } from "../../support/corpora.ts";
import { snapshot } from "../../support/folders.ts";
import { missing } from "../../support/needs.ts";
import { noWordPress, startWordPress } from "../../support/wordpress/real.ts";
import { connectedSite, NOTHING, openConnectedSite } from "../../support/wordpress/site.ts";

const MARK = "Zebrafinch";
const postsOf = async (wp) => [...(await wp.all("posts")), ...(await wp.all("pages"))];
const checksums = (wp) =>
  wp.sql("CHECKSUM TABLE wp_posts, wp_postmeta, wp_terms, wp_term_relationships, wp_comments");

/** The file with one word of its text replaced, outside the parts that WordPress renders. */
function withEditedWord(text) {
  let depth = 0;
  const start = text.indexOf('<div id="content">');
  const words = [];
  for (const { 0: token, index } of text
    .slice(start)
    .matchAll(/<[^>]*>|\[[^\]<]*\]|&\w+;|\S*:\/\/[^\s<]*|[\p{L}\p{N}]+/gu)) {
    if (/^<(?:div|span)[ >]/.test(token) && (depth > 0 || token.includes("wp-rendered"))) depth++;
    else if (/^<\/(?:div|span)>/.test(token) && depth > 0) depth--;
    else if (depth === 0 && /^\p{L}{2,}$/u.test(token)) words.push({ word: token, at: start + index });
  }
  const { word, at } = words[words.length >> 1] ?? {};
  return word && { word, text: text.slice(0, at) + MARK + text.slice(at + word.length) };
}

describe.skipIf(noWordPress(wordpressData))("the theme test data", { timeout: 600_000 }, () => {
  const shared = {};
  beforeAll(async () => {
    shared.dir = mkdtempSync(join(tmpdir(), "offprint-"));
    shared.wp = await startWordPress({ corpus: true });
    shared.site = await openConnectedSite(shared.dir, { blog: shared.wp });
    shared.original = await postsOf(shared.wp);
  });
  afterAll(async () => {
    await shared.site?.close();
    await shared.wp?.stop();
    rmSync(shared.dir, { recursive: true, force: true });
  });

  test("all 79 arrive with their files, and a second sync writes nothing on either side", async () => {
    const { site, wp } = shared;
    const { steps, problems } = await site.syncWordPress();
    expect([steps.length, problems]).toEqual([79, []]);
    const nodes = await site.dump();
    expect(
      nodes
        .filter(({ status }) => status === "draft")
        .map(({ title }) => title)
        .sort(),
    ).toEqual(["Draft", "Scheduled", 'Template: Password Protected (the password is "enter")']);
    const comments = nodes.flatMap(({ fields }) => fields.comments ?? []);
    expect(comments.filter(({ html }) => html.length > 5)).toHaveLength(26);
    for (const { source_url } of await wp.all("media")) {
      const path = source_url.split("/uploads/")[1];
      expect(
        readFileSync(site.path(`files/${path}`)).equals(
          readFileSync(join(wp.root, "wp-content/uploads", path)),
        ),
      ).toBe(true);
    }
    const links = nodes.flatMap(({ html }) => linksIn(html));
    expect(links.filter((url) => url.includes(`${wp.url}/wp-content`) || url.includes("rest_route"))).toEqual(
      [],
    );

    const [files, tables] = [snapshot(site.archive), await checksums(wp)];
    expect(JSON.stringify(files)).not.toMatch(/@gmail\.com|example@example/);
    expect(await site.syncWordPress()).toEqual(NOTHING);
    expect([snapshot(site.archive), await checksums(wp)]).toEqual([files, tables]);
  });

  test("a restore from the archive alone differs only in the site's address and media ids", async () => {
    const { wp, original } = shared;
    const fresh = await startWordPress({ folder: "/new" });
    onTestFinished(fresh.stop);
    const site = await connectedSite({ fresh }, { archive: shared.site.archive });
    const result = await site.restoreTo();
    expect([result.posts.length, result.uploads.length, result.problems]).toEqual([79, 37, []]);

    const describeSite = async (one, posts) => {
      const [media, terms] = [
        await one.all("media"),
        [...(await one.all("categories")), ...(await one.all("tags"))],
      ];
      const slugOf = (list, id) => list.find((item) => item.id === Number(id))?.slug ?? id;
      const bySlug = (a, b) => (a.key < b.key ? -1 : 1);
      // WordPress files every upload under the month in which it arrives, and numbers a name that is taken there.
      const plain = (raw) =>
        media
          .reduce(
            (text, { source_url, slug }) =>
              text.replace(
                new RegExp(`${source_url.replace(/\.\w+$/, "")}(?=(?:-\\d+x\\d+)?\\.)`, "g"),
                `FILE:${slug}`,
              ),
            raw,
          )
          .replaceAll(one.url, "SITE")
          .replace(
            /(?<="(?:id|mediaId|ids)":|wp-image-|wp-att-|attachment_|data-id="|ids=")(?:\[[\d,"]+\]|[\d, ]+)/g,
            (ids) => ids.replace(/\d+/g, (id) => slugOf(media, id)),
          );
      return {
        posts: posts
          .map((post) => ({
            key: `${post.type} ${post.slug}`,
            texts: [post.title.raw, post.excerpt.raw, plain(post.content.raw)],
            settings: [
              post.status,
              post.password,
              post.date,
              post.date_gmt,
              post.sticky,
              post.menu_order,
              post.format,
              post.comment_status,
            ],
            link: post.link.replace(one.url, "").replace(/=\d+$/, ""),
            terms: [...(post.categories ?? []), ...(post.tags ?? [])].map((id) => slugOf(terms, id)).sort(),
            picture: slugOf(media, post.featured_media),
          }))
          .sort(bySlug),
        terms: terms
          .map(({ slug, name, parent, taxonomy }) => ({
            key: taxonomy + slug,
            name,
            parent: slugOf(terms, parent),
          }))
          .sort(bySlug),
        media: media
          .map((item) => ({
            key: item.slug,
            values: [
              item.date_gmt,
              item.title.raw,
              item.alt_text,
              item.caption.raw,
              slugOf(posts, item.post),
            ],
          }))
          .sort(bySlug),
        comments: (await one.all("comments"))
          .map(({ author_name, date_gmt, post }) => `${slugOf(posts, post)} ${date_gmt} ${author_name}`)
          .sort(),
      };
    };
    const restored = await postsOf(fresh);
    expect(await describeSite(fresh, restored)).toEqual(await describeSite(wp, original));
    expect(JSON.stringify(restored.map(({ content }) => content.raw))).not.toContain(wp.url);
    expect((await fresh.rest("GET", "settings")).timezone).toBe("");

    const tables = await checksums(fresh);
    expect(await site.restoreTo()).toMatchObject({ posts: [], uploads: [], terms: [], present: 79 });
    expect(await site.syncWordPress()).toEqual(NOTHING);
    expect(await checksums(fresh)).toBe(tables);
  });

  test("a one-word edit in every file changes only that word", async () => {
    const { site, wp, original } = shared;
    const words = new Map();
    for (const { file, fields } of await site.dump()) {
      const edited = withEditedWord(site.read(file));
      if (edited) site.write(file, edited.text);
      words.set(fields.connection.key, edited?.word);
    }
    const { steps, problems, notices } = await site.syncWordPress();
    expect([problems, notices]).toEqual([[], []]);
    expect(steps.filter((step) => step.startsWith("push")).length).toBe(
      [...words.values()].filter(Boolean).length,
    );
    expect(steps.length).toBeGreaterThan(70);

    shared.edited = await postsOf(wp);
    for (const [
      index,
      { content, excerpt, modified, modified_gmt, _links, ...rest },
    ] of shared.edited.entries()) {
      const [before, word] = [original[index], words.get(`${rest.type}/${rest.id}`)];
      expect(content.raw.split(MARK)).toHaveLength(word ? 2 : 1);
      expect(content.raw.replace(MARK, word)).toBe(before.content.raw);
      expect({ ...before, excerpt: before.excerpt.raw }).toMatchObject({ ...rest, excerpt: excerpt.raw });
    }
  });

  test.skipIf(missing("chromium"))("the block editor finds no new invalid block", async () => {
    const { wp, original, edited } = shared;
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const page = await openPage(browser, wp.url);
    await page.request.post("/wp-login.php", {
      form: { log: wp.user, pwd: wp.loginPassword },
      maxRedirects: 0,
    });
    const withBlocks = edited.filter(
      ({ content }) => content.block_version === 1 && content.raw.includes(MARK),
    );
    expect(withBlocks.length).toBeGreaterThan(15);
    const opened = withBlocks.find(({ slug }) => slug === "column-blocks");
    await page.goto(`/wp-admin/post.php?action=edit&post=${opened.id}`, { timeout: 120_000 });
    await page.locator(".editor-styles-wrapper").getByText(MARK).waitFor({ timeout: 120_000 });

    // The others go through the open editor's own parser, which is what marks a block as invalid.
    const validity = (texts) =>
      page.evaluate((all) => {
        const flat = (list) =>
          list.flatMap(({ name, isValid, innerBlocks }) => [`${name} ${isValid}`, ...flat(innerBlocks)]);
        return all.map((text) => flat(window.wp.blocks.parse(text)));
      }, texts);
    const before = withBlocks.map(({ id }) => original.find((post) => post.id === id).content.raw);
    expect(await validity(withBlocks.map(({ content }) => content.raw))).toEqual(await validity(before));
    const [openedBefore] = await validity([before[withBlocks.indexOf(opened)]]);
    const invalidBefore = openedBefore.filter((block) => block.endsWith("false"));
    expect(await page.locator(".block-editor-warning").count()).toBe(invalidBefore.length);
    expect(await validity(["<!-- wp:heading --><p>x</p><!-- /wp:heading -->"])).toEqual([
      ["core/heading false"],
    ]);
  });
});
