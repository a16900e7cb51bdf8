import { readFileSync, rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { wordpressAdapter } from "../../../../plugin/hosts/wordpress/index.ts";
import { snapshot } from "../../../support/folders.ts";
import { onBothWordPresses, png, useWordPress } from "../../../support/wordpress/both.ts";
import { noWordPress, startWordPress } from "../../../support/wordpress/real.ts";
import { addPost, blocks, connectedSite, NOTHING } from "../../../support/wordpress/site.ts";

onBothWordPresses((wp) => {
  test("every status arrives, and only what visitors can read is published", async () => {
    const kinds = {
      draft: { status: "draft" },
      pending: { status: "pending" },
      private: { status: "private" },
      locked: { password: "sesame" },
      open: {},
    };
    for (const [slug, values] of Object.entries(kinds)) await addPost(wp, slug, values, "pages");
    await addPost(wp, "soon", { date_gmt: "2099-01-01T00:00:00" }, "pages");
    await addPost(wp, "pattern", {}, "blocks");
    await wp.rest("DELETE", `posts/${(await addPost(wp, "binned")).id}`);
    const site = await connectedSite({ wp });
    await site.syncWordPress();
    expect(
      (await site.dump())
        .map(({ alias, status, fields }) => `${alias} ${status} ${fields.wordpress.status}`)
        .sort(),
    ).toEqual([
      "draft draft draft",
      "locked draft publish",
      "null draft publish",
      "open published publish",
      "pending draft pending",
      "private draft private",
      "soon draft future",
    ]);
    expect(await site.syncWordPress()).toEqual(NOTHING);
  });

  test("a custom type comes with its terms, fields and picture, and a renamed term is noticed", async () => {
    const genre = await wp.rest("POST", "genres", { name: "R&D" });
    const picture = await wp.upload("cover.png", png(), { alt_text: "A cover" });
    const values = {
      genres: [genre.id],
      meta: { rating: 4 },
      featured_media: picture.id,
      excerpt: "In short",
      author: 2,
    };
    await addPost(wp, "dune", values, "books");
    const site = await connectedSite({ wp });
    await site.syncWordPress();
    const node = await site.at("book/dune");
    expect(node).toMatchObject({
      type: "book",
      terms: { genre: ["R&D"] },
      fields: { rating: 4 },
      description: "In short",
      author: "editor",
    });
    const [, path] = /<img src="\/(files\/.*?)" alt="A cover"/.exec(node.html);
    expect(readFileSync(site.path(path))).toEqual(png());
    expect(site.site.uploads.attachments.has(path.slice("files/".length))).toBe(true);

    await wp.rest("POST", `genres/${genre.id}`, { name: "Sand" });
    rmSync(site.path(path));
    expect((await site.syncWordPress()).steps).toEqual(["pull book/dune"]);
    expect([(await site.fresh(node)).terms, site.has(path)]).toEqual([{ genre: ["Sand"] }, true]);
  });

  test("the front page is the index, and links lead to pages here unless that would name a hidden one", async () => {
    const [home, secret] = [
      await addPost(wp, "home", {}, "pages"),
      await addPost(wp, "secret", { status: "draft" }),
    ];
    const links = [`/?page_id=${home.id}`, `/?p=${secret.id}`, "/about/#team", "/tag/news/"];
    const about = await addPost(
      wp,
      "about",
      { content: links.map((link) => `<a href="${wp.url}${link}">x</a>`).join("") },
      "pages",
    );
    await wp.rest("POST", "settings", { show_on_front: "page", page_on_front: home.id, title: "Jo & Al" });
    await wp.rest("POST", `pages/${about.id}`, { comment_status: "open" });
    await wp.rest("POST", "comments", {
      post: about.id,
      content: "Well said",
      status: "approved",
      author_name: "Sam",
      author_email: "sam@example.invalid",
    });
    const site = await connectedSite({ wp });
    await site.syncWordPress();
    const { html, fields } = await site.at("about");
    expect(html.match(/(?<=href=")[^"]*/g)).toEqual([
      "/",
      `${wp.url}/?p=${secret.id}`,
      "/about#team",
      `${wp.url}/tag/news/`,
    ]);
    expect(fields.comments).toMatchObject([{ author: "Sam", html: "<p>Well said</p>" }]);
    expect(JSON.stringify(snapshot(site.archive))).not.toContain("sam@");
    expect((await site.at("index")).title).toBe("Title of home");
    expect(site.settings.current).toMatchObject({ siteName: "Jo & Al", language: "en-US" });
  });

  test("an author gets their own posts, and one that WordPress would strip is one-way", async () => {
    await addPost(wp, "theirs");
    await addPost(wp, "plain", { author: 3 });
    await addPost(wp, "framed", {
      author: 3,
      content: '<p>one</p><iframe src="https://example.org/"></iframe>',
    });
    await addPost(wp, "built", { author: 3, content: "[vc_row][vc_column]one[/vc_column][/vc_row]" });
    const site = await connectedSite({ wp }, { user: "author" });
    expect((await site.syncWordPress()).problems).toEqual([]);
    expect((await site.dump()).map(({ fields }) => fields.connection.oneWay)).toEqual([
      undefined,
      expect.stringMatching(/unfiltered_html.*iframe/),
      "WPBakery owns its text",
    ]);
  });
});

describe.skipIf(noWordPress())("a real WordPress in a subfolder", () => {
  const wp = useWordPress(() => startWordPress({ folder: "/blog" }));

  test("is found from any of its addresses, and with plain permalinks aliases are made of slugs", async () => {
    const parent = await addPost(wp, "about", {}, "pages");
    const child = await addPost(wp, "team", { parent: parent.id }, "pages");
    for (const url of [wp.url, `${wp.url}/wp-admin/edit.php`, child.link])
      expect(await wordpressAdapter.detect(url, {})).toBe(wp.url);
    await addPost(wp, "news");
    const site = await connectedSite({ wp });
    expect((await site.syncWordPress()).steps).toEqual([
      "add 2020/01/02/news",
      "add about",
      "add about/team",
    ]);
    await wp.sql(
      "UPDATE wp_options SET option_value = '' WHERE option_name IN ('permalink_structure', 'rewrite_rules')",
    );
    expect(await wordpressAdapter.detect(wp.url, {})).toBe(wp.url);
    expect(await site.syncWordPress()).toEqual({ ...NOTHING, steps: expect.arrayContaining(["pull news"]) });
    expect((await site.dump()).map(({ alias }) => alias).sort()).toEqual(["about", "about/team", "news"]);
  });

  test("a large picture's original is kept, and the size that a post shows", async () => {
    const bytes = await wp.php(
      "ob_start(); imagejpeg(imagecreate(2700, 200)); return base64_encode(ob_get_clean());",
    );
    const { source_url, media_details } = await wp.upload("Weite Sicht.jpg", Buffer.from(bytes, "base64"));
    expect(source_url).toContain("-scaled");
    const [medium, lost] = [media_details.sizes.medium.source_url, source_url.replace("scaled", "77x77")];
    await addPost(wp, "view", { content: `<img src="${medium}"><img src="${lost}">` }, "pages");
    const site = await connectedSite({ wp });
    expect((await site.syncWordPress()).problems).toEqual([]);
    const files = site.pages().filter((file) => file.startsWith("files/"));
    expect(files.map((file) => file.slice(14))).toEqual([
      "Weite-Sicht-300x22.jpg",
      "Weite-Sicht-77x77.jpg",
      "Weite-Sicht.jpg",
    ]);
    expect(readFileSync(site.path(files[2]), "base64")).toBe(bytes);
    expect((await site.at("view")).html).toContain(`"/${files[0]}"`);
  });

  test("a list of posts is kept as a visitor sees it, and forgets a post that is unpublished on either side", async () => {
    const [first] = [
      await addPost(wp, "first"),
      await addPost(wp, "second"),
      await addPost(wp, "hidden", { status: "private" }),
    ];
    await addPost(wp, "latest", { content: `${blocks("News")}\n\n<!-- wp:latest-posts /-->` }, "pages");
    const site = await connectedSite({ wp });
    const listed = async () =>
      (await site.syncWordPress()) &&
      ((await site.at("latest")).html.match(/(?<=Title of )\w+/g) ?? []).sort();
    expect(await listed()).toEqual(["first", "second"]);
    await wp.rest("POST", `posts/${first.id}`, { status: "private" });
    expect(await listed()).toEqual(["second"]);
    await site.save(await site.at("2020/01/02/second"), { status: "draft" });
    await site.syncWordPress();
    expect(await listed()).toEqual([]);
  });

  test("the theme's menu becomes the site's", async () => {
    const page = await addPost(wp, "about", {}, "pages");
    const menus = (await wp.rest("POST", "menus", { name: "Top", locations: ["primary"] })).id;
    const top = await wp.rest("POST", "menu-items", {
      menus,
      type: "post_type",
      object: "page",
      object_id: page.id,
      title: "Us",
    });
    await wp.rest("POST", "menu-items", {
      menus,
      parent: top.id,
      menu_order: 2,
      title: "Away",
      url: "https://example.org/",
    });
    const site = await connectedSite({ wp });
    await site.syncWordPress();
    expect(site.settings.current.menu).toEqual([
      { label: "Us", path: "about", children: [{ label: "Away", url: "https://example.org/" }] },
    ]);
  });
});
