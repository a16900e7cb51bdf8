import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { JSDOM } from "jsdom";
import { describe, expect, test } from "vitest";
import { serialiseNodeFile } from "../../../../plugin/format/index.ts";
import { filterHtml } from "../../../../plugin/html/index.ts";
import { findStylesheet, shippedStylesheets } from "../../../../plugin/static-site/xsl/shipped.ts";
import { createStylesheetLoader } from "../../../../plugin/static-site/xsl/stylesheets.ts";
import { tempFolder } from "../../../support/folders.ts";
import { missing } from "../../../support/needs.ts";

const fixture = (name) => readFileSync(join(import.meta.dirname, "../../../fixtures/xsl", name), "utf8");
const stylesheets = createStylesheetLoader();
const render = async (name, xml, parameters = {}) =>
  (await stylesheets.load(findStylesheet(name, "."))).transform(xml, { parameters });
const documentOf = ({ text, mediaType }) => new JSDOM(text, { contentType: mediaType }).window.document;

const page = (html) =>
  serialiseNodeFile({
    id: 12,
    uuid: "0b0e7c1e-5a0c-4d0e-9c53-3f6f1f0a7a11",
    type: "page",
    title: "Our <team> & co",
    alias: "about/team",
    format: "full_html",
    html: filterHtml(html, "full_html").html,
    status: "published",
    author: "admin",
    terms: { category: ["News"], tags: ["people"] },
    language: "en",
    description: "Who we are",
    fields: { note: "private" },
    created: "2026-03-01T09:30:00Z",
    modified: "2026-03-02T10:00:00Z",
    revision: 3,
    formerAliases: [],
    managedBy: null,
    extraHead: [],
  });
const rich = page(fixture("body.html"));

test("finds shipped stylesheets by name, and others by path", () => {
  expect(shippedStylesheets()).toEqual(["legacy-import", "oai_dc", "print", "text"]);
  const folder = tempFolder({ "print.xsl": "" });
  expect(findStylesheet("print.xsl", folder)).toBe(join(folder, "print.xsl"));
  expect(() => findStylesheet("pritn", folder)).toThrow(/pritn: no such stylesheet.*print, text/);
});

test("text", async () => {
  expect((await render("text", rich)).text).toBe(fixture("expected.txt"));
});

test("text copes with long runs of lines and of inline elements", async () => {
  const lines = "<b>x</b><br>".repeat(3000);
  const { text } = await render("text", page(`<blockquote>${lines}<p>end</p></blockquote>`));
  expect(text.match(/^> x$/gm)).toHaveLength(3000);
});

test("print links its contents to the headings", async () => {
  const rendering = await render("print", rich);
  const document = documentOf(rendering);
  const targets = [...document.querySelectorAll("nav a")].map(
    (a) => document.querySelector(a.hash).textContent,
  );
  expect(targets).toEqual(["Café & more", "소개 😀"]);
  expect(document.title).toBe("Our <team> & co");
  expect(document.querySelector("pre").textContent).toBe("\n  if (a < b) {}");
  expect(rendering.text).not.toMatch(/hidden|private/);
});

test("oai_dc", async () => {
  const { children } = documentOf(
    await render("oai_dc", rich, { url: "https://example.org/t" }),
  ).documentElement;
  expect([...children].map((element) => `${element.tagName} ${element.textContent}`).sort()).toEqual([
    "dc:creator admin",
    "dc:date 2026-03-01T09:30:00Z",
    "dc:description Who we are",
    "dc:format text/html",
    "dc:identifier https://example.org/t",
    "dc:identifier urn:uuid:0b0e7c1e-5a0c-4d0e-9c53-3f6f1f0a7a11",
    "dc:language en",
    "dc:subject News",
    "dc:subject people",
    "dc:title Our <team> & co",
    "dc:type Text",
  ]);
});

test("legacy-import", async () => {
  const document = documentOf(await render("legacy-import", fixture("legacy.xhtml")));
  expect(document.title).toBe("Le menu");
  expect(
    [...document.querySelectorAll("meta[name]")].map(({ name, content }) => `${name} ${content}`),
  ).toEqual(["keywords food, drink", "DC.creator admin", "DC.date 2004-05-06"]);
  expect(document.body.innerHTML).toBe(
    '<div id="content"><p>Crêpes by <span class="author">admin</span><br><time datetime="2004-05-06">in May</time></p></div>',
  );
});

/** The result as its reader gets it. XSLT leaves indenting and the charset's meta element to the processor. */
function meaning(rendering) {
  if (rendering.method === "text") return rendering.text;
  const document = documentOf(rendering);
  if (rendering.method === "xml")
    return [...document.documentElement.children].map((child) => child.outerHTML);
  document.querySelector("meta[http-equiv], meta[charset]").remove();
  return [
    document.compatMode,
    document.documentElement.lang,
    document.head.innerHTML,
    document.body.innerHTML.trim(),
  ];
}

describe.skipIf(missing("xsltproc"))("agrees with xsltproc", () => {
  test.each(shippedStylesheets())("%s", async (name) => {
    for (const input of [
      rich,
      page(""),
      fixture("legacy.xhtml"),
      fixture("legacy.xhtml").replace(' id="content"', ""),
    ]) {
      const ours = await render(name, input);
      const text = execFileSync("xsltproc", ["--nonet", findStylesheet(name, "."), "-"], {
        input,
        encoding: "utf8",
      });
      expect(meaning(ours)).toEqual(meaning({ ...ours, text }));
    }
  });
});
