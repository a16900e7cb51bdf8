// WordPress exports, as a visitor of the imported site meets them.
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { importItems } from "../../../../host-cms/features/import/index.ts";
import { createServer } from "../../../../host-cms/web/server.ts";
import { loadReaderForPath } from "../../../../plugin/import/index.ts";
import { item, meta, wxr } from "../../../plugin/import/wxr.ts";
import { listFiles, tempFolder } from "../../../support/folders.ts";
import { testSite } from "../../../support/site.ts";

const SITE = "https://example.org";
const UPLOADS = `${SITE}/wp-content/uploads`;
const page = (id, slug, more = {}) =>
  item(id, {
    post_type: "page",
    post_name: slug,
    title: slug,
    link: `${SITE}/${slug}/`,
    body: `About ${slug}`,
    ...more,
  });
const picture = (id, name, more = {}) =>
  item(id, { post_type: "attachment", status: "inherit", attachment_url: `${UPLOADS}/${name}`, ...more });
const paragraph = (text) => `<!-- wp:paragraph --><p>${text}</p><!-- /wp:paragraph -->`;

async function importInto(site, path) {
  return importItems(site.site, (await loadReaderForPath(path))(path));
}

/** Imports a folder that holds `files`, and serves the site. A list stands for the items of one export. */
async function imported(files, prepare = (_site, _folder) => {}) {
  const folder = tempFolder(Array.isArray(files) ? { "export.xml": wxr(...files) } : files);
  const site = await testSite({ port: 0 });
  await prepare(site, folder);
  const result = await importInto(site, folder);
  expect(result.problems).toEqual([]);
  const server = await createServer(site.site);
  onTestFinished(() => server.close());
  const get = (url) => server.app.inject(url);
  return {
    site,
    result,
    again: () => importInto(site, folder),
    attention: result.notices
      .filter(({ code }) => code === "attention")
      .map(({ item, message }) => `${item}: ${message}`),
    html: async (url) => (await get(url)).body,
    main: async (url) => /<main[\s\S]*<\/main>/.exec((await get(url)).body)[0],
    leadsTo: async (url) => get(url).then(({ headers, statusCode }) => headers.location ?? statusCode),
  };
}

test("page builders give up their text, pictures and links, and other shortcodes are named", async () => {
  const divi = `[et_pb_section][et_pb_row][et_pb_column][et_pb_text]We sell hay.[/et_pb_text][/et_pb_column][et_pb_column][et_pb_text]And straw.[/et_pb_text][et_pb_text disabled="on"]SECRET[/et_pb_text][et_pb_image src="${UPLOADS}/hay.jpg" alt="Hay"][/et_pb_image][et_pb_button button_url="${SITE}/prices/" button_text="See prices"][/et_pb_button][/et_pb_column][/et_pb_row][/et_pb_section]`;
  const bakery =
    '[vc_row][vc_column][vc_custom_heading text="Per bale"][vc_single_image image="9"][vc_btn title="Ring" link="url:tel%3A123|title:x"][/vc_column][/vc_row]';
  const { main, attention } = await imported([
    page(1, "shop", { body: divi }),
    page(2, "prices", { body: bakery }),
    page(3, "write", { body: 'So [sic] [contact-form-7 id="4"]' }),
    picture(9, "bale.jpg"),
  ]);
  const [shop, prices] = [await main("/shop"), await main("/prices")];
  expect(shop + prices).not.toMatch(/\[|SECRET/);
  expect(shop).toMatch(
    /We sell hay\.<\/div>[\s\S]*And straw[\s\S]*hay\.jpg" alt="Hay"[\s\S]*<a href="\/prices">See prices/,
  );
  expect(prices).toMatch(/Per bale[\s\S]*bale\.jpg[\s\S]*<a href="tel:123">Ring/);
  expect(attention).toEqual([
    expect.stringMatching(/\/shop.*Divi/),
    expect.stringMatching(/\/prices.*WPBakery/),
    expect.stringMatching(/\/write.*\[contact-form-7\]/),
  ]);
});

test("approved comments are shown in threads, with no address of their writers and no script", async () => {
  const comment = (id, content, { approved = 1, type = "comment", parent = 0, author = "Ann" } = {}) => {
    const keys = {
      id,
      approved,
      type,
      parent,
      author,
      content: `<![CDATA[${content}]]>`,
      date_gmt: `2020-01-0${id} 10:00:00`,
    };
    const all = {
      ...keys,
      author_email: "SECRET@example.org",
      author_IP: "192.0.2.7",
      author_url: "javascript:SECRET",
    };
    return `<wp:comment>${Object.entries(all)
      .map(([key, value]) => `<wp:comment_${key}>${value}</wp:comment_${key}>`)
      .join("")}</wp:comment>`;
  };
  const more = [
    comment(3, "A reply", { parent: 1, author: "SECRET@example.org" }),
    comment(
      1,
      'First\n\n<a href="https://a.example" id="site-main" onclick="SECRET()">link</a><script>SECRET</script>',
    ),
    comment(2, "Second"),
    ...[0, "spam", "trash"].map((approved) => comment(4, "SECRET", { approved })),
    comment(5, "SECRET", { type: "order_note" }),
  ].join("");
  const { main, site } = await imported([item(1, { body: "Text", more })]);
  expect(await main("/p1")).toMatch(
    /3 comments[\s\S]*Ann[\s\S]*<p>First<\/p>\n<p><a href="https:\/\/a.example" rel="nofollow ugc">[\s\S]*?<ol>[\s\S]*Anonymous[\s\S]*A reply[\s\S]*<\/ol>[\s\S]*Second/,
  );
  expect(site.read("p1.htm")).not.toMatch(/SECRET|192\.0\.2/);
});

test("a custom type keeps its address, unless it looks like a plugin's records", async () => {
  const typed = (id, post_type, link) => item(id, { post_type, link, body: `Text of ${post_type}` });
  const { site, leadsTo, attention } = await imported([
    typed(1, "recipe", `${SITE}/recipes/p1/`),
    typed(2, "form_entry", `${SITE}/form_entry/p2/`),
    typed(3, "thing", `${SITE}/?post_type=thing&#038;p=3`),
    typed(4, "shop_order", `${SITE}/shop_order/p4/`),
    typed(5, "memo", `${SITE}/?memo=p5`),
    typed(6, "acme_note", `${SITE}/acme_note/p6/`),
    typed(7, "acme_walk", `${SITE}/walks/p7/`),
  ]);
  expect((await site.dump()).map(({ type, alias, status }) => `${type} ${alias} ${status}`)).toEqual([
    "recipe recipes/p1 published",
    "form_entry form_entry/p2 draft",
    "thing thing/p3 draft",
    "memo memo/p5 draft",
    "acme_note acme_note/p6 draft",
    "acme_walk walks/p7 published",
  ]);
  expect([await leadsTo("/recipes/p1"), await leadsTo("/?p=2"), attention.length]).toEqual([200, 200, 4]);
});

test("featured images, gallery captions, reusable blocks and footnotes are on the page", async () => {
  const reuse = (ref) => `<!-- wp:block {"ref":${ref}} /-->`;
  const hidden =
    '<!-- wp:paragraph {"metadata":{"blockVisibility":false}} --><p>SECRET</p><!-- /wp:paragraph -->';
  const footnotes = meta("footnotes", '[{"id":"n1","content":"See &lt;i&gt;Hay&lt;/i&gt;"}]');
  const { main, attention } = await imported([
    item(1, { body: '[gallery ids="9"]', more: meta("_thumbnail_id", 8) }),
    item(2, {
      body: `${reuse(5)}${reuse(6)}<!-- wp:footnotes /-->`,
      more: footnotes + meta("_thumbnail_id", 99),
    }),
    item(5, { post_type: "wp_block", body: paragraph("Open at nine") + hidden + reuse(5) }),
    item(6, { post_type: "wp_block", status: "private", body: paragraph("SECRET") }),
    picture(8, "top.jpg"),
    picture(9, "one.jpg", { more: "<excerpt:encoded>At dusk</excerpt:encoded>" }),
  ]);
  expect(await main("/p1")).toMatch(
    /featured-image"><img src="[^"]*top\.jpg[\s\S]*one\.jpg[^>]*><figcaption>At dusk/,
  );
  expect(await main("/p2")).toMatch(
    /<p>Open at nine<\/p>\s*<ol class="wp-block-footnotes"><li id="n1">See <i>Hay<\/i> <a href="#n1-link"/,
  );
  expect(await main("/p2")).not.toContain("SECRET");
  expect(attention).toEqual([
    expect.stringMatching(/\/p2.*left out: block/),
    expect.stringMatching(/\/p2.*featured image/),
  ]);
});

test("code keeps its text, and embeds are links", async () => {
  const watch = (letter) => `https://www.youtube.com/watch?v=${letter.repeat(11)}`;
  const { main } = await imported([
    item(1, {
      body: '[sourcecode language="cpp"]\n#include <vector>\n\nif (a < b && c > d) x[0] = "&amp;"; <!-- [gallery] -->\n[/sourcecode]\n[code]&lt;b&gt;[/code]',
    }),
    item(2, {
      body: `<iframe src="https://www.youtube.com/embed/${"A".repeat(11)}"></iframe>\n\n${watch("B")}\n\n[youtube ${watch("C")}] [youtube=${watch("D")}] [embed]${watch("E")}[/embed]`,
    }),
    item(3, {
      body: `<!-- wp:embed --><figure><div class="wp-block-embed__wrapper">\n${watch("F")}\n</div></figure><!-- /wp:embed -->`,
    }),
  ]);
  expect((await main("/p1")).match(/(?<=<code[^>]*>)[^<]*/g)).toEqual([
    '#include &lt;vector&gt;\n\nif (a &lt; b &amp;&amp; c &gt; d) x[0] = "&amp;amp;"; &lt;!-- [gallery] --&gt;',
    "&lt;b&gt;",
  ]);
  expect(`${await main("/p2")}${await main("/p3")}`.match(/(?<=<a href=")https[^"]*/g)).toEqual(
    [..."ABCDEF"].map(watch),
  );
});

test("old addresses redirect, and links to them are changed", async () => {
  const term = (domain, slug, name) =>
    `<category domain="${domain}" nicename="${slug}"><![CDATA[${name}]]></category>`;
  const category = (id, slug, parent) =>
    `<wp:category><wp:term_id>${id}</wp:term_id><wp:category_nicename>${slug}</wp:category_nicename><wp:category_parent>${parent}</wp:category_parent><wp:cat_name>x</wp:cat_name></wp:category>`;
  const { leadsTo, main } = await imported([
    category(3, "crafts", ""),
    category(4, "wood-work", "crafts"),
    item(1, {
      link: `${SITE}/2020/p1/`,
      body: `<a href="${SITE}/tag/c-sharp/">a</a><!--nextpage-->b`,
      more: term("category", "wood-work", "Wood & Work") + term("post_tag", "c-sharp", "C#"),
    }),
    item(2, { status: "private", more: term("post_tag", "merger", "Merger") }),
    page(3, "about"),
  ]);
  const wood = expect.stringMatching(/^\/category\/Wood%20(?:&|%26)%20Work$/);
  const expected = {
    ...{ "/?p=1": "/p1", "/2020/p1/2/": "/p1", "/?page_id=3": "/about", "/?p=2": 200, "/tag/merger/": 404 },
    ...{
      "/category/crafts/wood-work/": wood,
      "/category/wood-work/": wood,
      "/?cat=4": wood,
      "/category/crafts/": "/category",
    },
    ...{
      "/tag/c-sharp/": "/tags/C%23",
      "/?tag=c-sharp": "/tags/C%23",
      "/feed/": "/feed.xml",
      "/?feed=rss2": "/feed.xml",
    },
  };
  const found = await Promise.all(Object.keys(expected).map(async (url) => [url, await leadsTo(url)]));
  expect(Object.fromEntries(found)).toEqual(expected);
  expect(await main("/p1")).toContain('<a href="/tags/C%23">a</a>');
});

test("pages take their files from an uploads folder beside the export, and no others", async () => {
  const urls = [
    `${UPLOADS}/2021/03/a-300x200.jpg`,
    "/wp-content/uploads/2021/03/a.jpg",
    "/wp-content/uploads/gone.jpg",
    `${UPLOADS}/out.jpg`,
    `${UPLOADS}/%2e%2e%2f%2e%2e%2fexport.xml`,
  ];
  const { site, main, leadsTo, again } = await imported(
    {
      "export.xml": wxr(
        item(1, { body: urls.map((url) => `<img src="${url}">`).join("") }),
        item(2, { status: "draft", body: `<img src="${UPLOADS}/draft.jpg">` }),
      ),
      ...Object.fromEntries(
        ["2021/03/a.jpg", "draft.jpg", "orders.xml", "index.html"].map((name) => [
          `wp-content/uploads/${name}`,
          name,
        ]),
      ),
    },
    (_site, folder) => symlinkSync(join(folder, "export.xml"), join(folder, "wp-content/uploads/out.jpg")),
  );
  expect((await main("/p1")).match(/(?<=src=")[^"]*/g)).toEqual([
    "/files/2021/03/a.jpg",
    "/files/2021/03/a.jpg",
    `${UPLOADS}/gone.jpg`,
    ...urls.slice(3),
  ]);
  expect(listFiles(site.path("files"))).toEqual(["2021/03/a.jpg", "draft.jpg"]);
  expect([await leadsTo("/wp-content/uploads/2021/03/a.jpg"), await leadsTo("/files/draft.jpg")]).toEqual([
    "/files/2021/03/a.jpg",
    404,
  ]);
  expect(await again()).toMatchObject({ created: 0, updated: 0, unchanged: 2 });
});

const menuOf = (html) =>
  [...(/<nav[\s\S]*?<\/nav>/.exec(html)?.[0] ?? "").matchAll(/<a href="([^"]*)"[^>]*>([^<]*)/g)].map(
    ([, url, label]) => `${label} ${url}`,
  );
const HOME = page(1, "home", { link: `${SITE}/`, menu_order: 1 });

test("the site gets its name, language, front page and page order", async () => {
  const { html, leadsTo, site } = await imported([
    "<title>Hof &amp;amp; Heu</title><language>de-DE</language>",
    ...[
      HOME,
      page(2, "last", { menu_order: 9 }),
      page(3, "first", { menu_order: 2 }),
      page(4, "child", { post_parent: 1, link: `${SITE}/home/child/` }),
    ],
    page(5, "SECRET", { status: "private" }),
  ]);
  expect(site.settings.current).toMatchObject({ siteName: "Hof & Heu", language: "de-DE" });
  expect(await html("/")).toContain("About home");
  expect(menuOf(await html("/"))).toEqual(["home /", "child /home/child", "first /first", "last /last"]);
  expect(await leadsTo("/home/")).toBe("/");
});

test("the owner's front page stays", async () => {
  const { html, attention, again } = await imported([HOME], (site) =>
    site.create("index", { status: "published" }),
  );
  expect([await html("/"), await html("/home")]).toEqual([
    expect.stringContaining("Title of index"),
    expect.stringContaining("About home"),
  ]);
  expect(attention).toEqual([expect.stringContaining("it is at /home")]);
  expect(await again()).toMatchObject({ unchanged: 1, problems: [] });
});

test("the main menu is the site's, also from an export in two files", async () => {
  const entry = (id, menu, title, fields) =>
    item(id, {
      post_type: "nav_menu_item",
      title,
      menu_order: 100 - id,
      more: `<category domain="nav_menu">${menu}</category>${Object.entries(fields)
        .map(([key, value]) => meta(`_menu_item_${key}`, value))
        .join("")}`,
    });
  const { html, attention } = await imported({
    "1.xml": wxr(
      page(1, "about", { more: meta("_thumbnail_id", 9) }),
      page(2, "plans", { status: "private" }),
    ),
    "2.xml": wxr(
      picture(9, "top.jpg"),
      entry(13, "Main", "", { type: "post_type", object_id: 1 }),
      entry(12, "Main", "Shop", { type: "custom", url: "https://shop.example/", menu_item_parent: 13 }),
      entry(11, "Main", "SECRET", { type: "post_type", object_id: 2 }),
      entry(10, "Footer", "Home", { type: "custom", url: `${SITE}/` }),
    ),
  });
  expect(menuOf(await html("/about"))).toEqual(["about /about", "Shop https://shop.example/"]);
  expect(await html("/about")).toContain("top.jpg");
  expect(attention).toEqual([expect.stringContaining('left out: "Footer"')]);
});

test("a block theme's menu is read too", async () => {
  const body = `<!-- wp:navigation-submenu {"label":"Us","url":"${SITE}/about/"} --><!-- wp:navigation-link {"label":"Far","url":"https://far.example/"} /--><!-- /wp:navigation-submenu --><!-- wp:home-link /-->`;
  const { html } = await imported([page(1, "about"), item(2, { post_type: "wp_navigation", body })]);
  expect(menuOf(await html("/about"))).toEqual(["Us /about", "Far https://far.example/", "Home /"]);
});
