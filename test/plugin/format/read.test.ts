import { describe, expect, test } from "vitest";
import { LIMITS } from "../../../plugin/core/index.ts";
import { expected, fileOf, PAGE, read } from "./pages.ts";

const FILE = fileOf();
const without = (pattern) => FILE.replace(new RegExp(`  <meta name="(?:${pattern}).*\n`, "g"), "");

describe.each(["jsdom", "parse5"])("with %s", (parser) => {
  const page = (text) => read(text, { parser });

  test.each(
    Object.entries({
      CRLF: FILE.replaceAll("\n", "\r\n"),
      "upper-case tags": FILE.replace(/<\/?\w+| (?:name|content|href|id)=/g, (part) => part.toUpperCase()),
      "an HTML 4 doctype": FILE.replace("html>", 'HTML PUBLIC "-//W3C//DTD HTML 4.01 Transitional//EN">'),
      "an XML declaration": `<?xml version="1.0"?>\n${FILE}`,
      "no wrapper": FILE.replace('<div id="content">', "").replace("</div>", ""),
      "other Dublin Core spellings": FILE.replace('name="DC.title', 'property="dc:Title').replace(
        "DC.date",
        "DC.Date.Created",
      ),
      "other date spellings": FILE.replace(PAGE.created, "Sun, 1 Mar 2026 10:30:00 +0100"),
      "values in capitals": FILE.replace('"published"', '" Published"').replace(
        PAGE.uuid,
        PAGE.uuid.toUpperCase(),
      ),
      "a comment at the end": `${FILE}<!-- vim: set sw=2: -->\n`,
    }),
  )("%s reads as the clean file does", async (_, text) => {
    expect(await page(text)).toEqual(expected());
  });

  test("meta tags may come in any order", async () => {
    const metas = FILE.match(/<meta .*/g);
    const result = await page(FILE.replace(/<meta .*/g, () => metas.pop()));
    expect(result).toEqual(expected({ terms: { category: ["News"], tags: ["Zürich", "people"] } }));
    expect(Object.keys(result.fields)).toEqual(["rating", "Place"]);
  });

  test("an XML editor's empty elements are empty", async () => {
    const body = '<p/><a id="x"/>text<script src="a.js"/><br></br><![CDATA[a<b]]>';
    expect((await page(FILE.replace(PAGE.html, body))).html).toBe(
      '<p></p><a id="x"></a>text<script src="a.js"></script><br>a&lt;b',
    );
    expect((await page('<a href="x"/>soup</a> <a href=y/>too</a>')).html).toBe(
      '<a href="x">soup</a> <a href="y/">too</a>',
    );
  });

  test("text outside the wrapper is content", async () => {
    const text = FILE.replace("<title>", "a<title>")
      .replace("<h1>", "b<h1>")
      .replace("</h1>", "</h1>c")
      .replace("</div>", "</div>d");
    const result = await page(`${text}e`);
    expect(result).toEqual(expected({ html: result.html }));
    expect(result.html.replace(PAGE.html, "-").replace(/\s/g, "")).toBe("abc-de");
  });

  test("each of the three titles is reported", async () => {
    const text = FILE.replace(/<h1>.*<\/h1>/, '<h1>A\n <em>new</em><br>one<img src="a.png"></h1>').replace(
      /<title>.*</,
      "<title>Tab<",
    );
    expect(await page(text)).toMatchObject({
      titles: { h1: "A new one", title: "Tab", dc: PAGE.title },
      html: `<img src="a.png">\n\n${PAGE.html}`,
    });
  });

  test("the content's own heading is not taken for a deleted title", async () => {
    const result = await page(fileOf({ html: "<h1>Part one</h1>" }).replace(/<h1>Our.*\n/, ""));
    expect([result.titles.h1, result.html]).toEqual([undefined, "<h1>Part one</h1>"]);
  });

  test("a file from scratch gives only titles and content", async () => {
    const rest = { html: "<p>Text</p>", extraHead: [], notes: [], closed: false };
    expect(await page("<h1>Hello</h1>\n<p>Text")).toEqual({ titles: { h1: "Hello" }, ...rest });
    expect(await page("<!doctype html><title>Hi</title><p>Text")).toEqual({
      titles: { title: "Hi" },
      ...rest,
    });
    expect(await page("<p>Text")).toEqual({ titles: {}, ...rest });
  });

  test("head elements that a person added are kept, well-formed", async () => {
    const added =
      '<link rel=stylesheet href=a.css><style>a::after { content: "<" }</style><!-- mine --><meta name="offprint.seo" content="x"><meta name="DC.creator" content="second">';
    const { extraHead, author } = await page(FILE.replace("</head>", `${added}</head>`));
    expect([author, ...extraHead]).toEqual([
      "admin",
      '<link rel="stylesheet" href="a.css"/>',
      '<style>/*<![CDATA[*/a::after { content: "<" }/*]]>*/</style>',
      "<!-- mine -->",
      '<meta name="offprint.seo" content="x"/>',
      '<meta name="DC.creator" content="second"/>',
    ]);
    expect(await page(fileOf({ extraHead }))).toEqual(expected({ extraHead }));
  });

  test("a file from Drupal's static module", async () => {
    const metas = {
      "drupal:nid": 7,
      "drupal:path": "about/us",
      "drupal:type": "story",
      "dc:created": 1200000000,
      "dc:modified": 1200003600,
    };
    const head = Object.entries(metas).map(
      ([name, content]) => `<meta name="${name}" content="${content}"/>`,
    );
    const body = '<body><h1>Us</h1><div id="content"><p>Hi</p></div></body>';
    expect(
      await page(`<?xml version="1.0"?>\n<html><head><title>Us</title>${head.join("")}</head>${body}</html>`),
    ).toEqual({
      ...{
        id: 7,
        alias: "about/us",
        type: "story",
        created: "2008-01-10T21:20:00Z",
        modified: "2008-01-10T22:20:00Z",
      },
      ...{ titles: { h1: "Us", title: "Us" }, html: "<p>Hi</p>", extraHead: [], notes: [], closed: true },
    });
  });

  test("entities in a DOCTYPE are not expanded", async () => {
    const text = FILE.replace("html>", 'html [<!ENTITY a "x"><!ENTITY b SYSTEM "other.txt">]>').replace(
      PAGE.html,
      "&a;&b;",
    );
    expect(await page(text)).toEqual({
      ...expected({ html: "&amp;a;&amp;b;" }),
      notes: [expect.stringContaining("DOCTYPE")],
    });
  });

  test("nesting is read up to the limit, and refused past it", async () => {
    const html = "<div>".repeat(LIMITS.depth) + "</div>".repeat(LIMITS.depth);
    expect((await page(fileOf({ html }))).html).toBe(html);
    await expect(page(fileOf({ html: `<div>${html}</div>` }))).rejects.toMatchObject({ code: "too-deep" });
    await expect(page("<b>".repeat(80_000))).rejects.toMatchObject({ code: "too-deep" });
  });
});

test("removed metadata is empty, and stripped metadata is absent", async () => {
  expect(await read(without("DC.subject|DC.description|offprint.field|offprint.former"))).toEqual(
    expected({ terms: {}, description: "", fields: {}, formerAliases: [] }),
  );
  expect(Object.keys(await read(without("DC|offprint"))).sort()).toEqual([
    "closed",
    "extraHead",
    "html",
    "language",
    "notes",
    "titles",
  ]);
  expect(await read(without("DC"))).not.toHaveProperty("terms");
  expect(await read(without("offprint"))).not.toHaveProperty("fields");
});
