import { expect, test } from "vitest";
import { filterHtml } from "../../../plugin/html/index.ts";
import { expected, fileOf, read } from "./pages.ts";

test("the file has the documented form", () => {
  expect(
    fileOf({ title: "&copy; <Us>", html: "<p>A&nbsp;<br></p><p></p>", managedBy: "webhook:blog" }),
  ).toBe(`<!DOCTYPE html>
<html xmlns="http://www.w3.org/1999/xhtml" lang="en" xml:lang="en">
<head>
  <meta charset="UTF-8"/>
  <title>&amp;copy; &lt;Us&gt;</title>
  <link rel="schema.DC" href="http://purl.org/dc/elements/1.1/"/>
  <link rel="schema.DCTERMS" href="http://purl.org/dc/terms/"/>
  <meta name="DC.title" content="&amp;copy; &lt;Us&gt;"/>
  <meta name="DC.creator" content="admin"/>
  <meta name="DC.date" content="2026-03-01T09:30:00Z"/>
  <meta name="DCTERMS.modified" content="2026-03-02T10:00:00Z"/>
  <meta name="DC.description" content="Who we are"/>
  <meta name="DC.subject" content="News" data-vocabulary="category"/>
  <meta name="DC.subject" content="people"/>
  <meta name="DC.subject" content="Zürich"/>
  <meta name="DC.identifier" content="urn:uuid:3f2b8c1e-5d4a-4e6f-9a7b-0c1d2e3f4a5b"/>
  <meta name="offprint.version" content="1"/>
  <meta name="offprint.id" content="12"/>
  <meta name="offprint.alias" content="about/team"/>
  <meta name="offprint.type" content="page"/>
  <meta name="offprint.status" content="published"/>
  <meta name="offprint.format" content="filtered_html"/>
  <meta name="offprint.revision" content="3"/>
  <meta name="offprint.former-alias" content="people"/>
  <meta name="offprint.former-alias" content="team"/>
  <meta name="offprint.vocabularies" content="{&quot;category&quot;:[&quot;News&quot;],&quot;tags&quot;:[&quot;people&quot;,&quot;Zürich&quot;]}"/>
  <meta name="offprint.managed-by" content="webhook:blog"/>
  <meta name="offprint.field.rating" content="4"/>
  <meta name="offprint.field.Place" content="{&quot;city&quot;:&quot;Bern&quot;}"/>
  <meta name="offprint.field-order" content="rating,Place"/>
</head>
<body>
<h1>&amp;copy; &lt;Us&gt;</h1>
<div id="content">
<p>A&#160;<br/></p><p></p>
</div>
</body>
</html>
`);
});

test.each(["jsdom", "parse5"])("a file reads back with %s", async (parser) => {
  expect(await read(fileOf(), { parser })).toEqual(expected());
  const bare = {
    alias: null,
    author: "",
    language: "",
    description: "",
    terms: {},
    fields: {},
    formerAliases: [],
    html: "",
  };
  expect(await read(fileOf(bare), { parser })).toEqual(expected(bare));
});

test("JSON in a script stays the same JSON", () => {
  const { html } = filterHtml('<script type="application/ld+json">{"a": "<b> & c"}</script>', "full_html");
  expect(JSON.parse(/json">(.*)<\/script>/.exec(fileOf({ html }))[1])).toEqual({ a: "<b> & c" });
});
