import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { parse } from "parse5";
import { SaxesParser } from "saxes";
import { describe, expect, test } from "vitest";
import { fastParseBody } from "../../../plugin/html/fast-parse.ts";
import {
  cleanTerms,
  filterHtml,
  htmlFingerprint,
  rewriteLinks,
  serialiseHtml,
  toPolyglot,
  toXmlSafeLine,
} from "../../../plugin/html/index.ts";
import { parseBodyWithParse5 } from "../../../plugin/html/parse.ts";
import { html5libTrees } from "../../support/corpora.ts";
import { tempFolder } from "../../support/folders.ts";
import { missing } from "../../support/needs.ts";
import { casesIn } from "../html/html5lib.ts";
import { expected, fileOf, read } from "./pages.ts";
import { serialisePolyglot } from "./polyglot-reference.ts";

const FILTERS = ["filtered_html", "full_html"];
const RUNS = Number(process.env.OFFPRINT_PROPERTY_RUNS ?? 1500);

/** The body as a list of events, so that two parsers' results can be compared. */
function recorder() {
  const events = [];
  return {
    open: (namespace, name, attributes) =>
      events.push(["open", namespace, name, attributes.filter(([key]) => !/^xmlns(:|$)/.test(key))]),
    close: () => events.push(["close"]),
    comment: (data) => events.push(["comment", data]),
    text(value) {
      if (events.at(-1)?.[0] !== "text") events.push(["text", ""]);
      events.at(-1)[1] += value;
    },
    result: () =>
      events
        .slice(events.findIndex((event) => event[2] === "body"))
        // The delimiters of a CDATA section stand in comments of the script's own language.
        .map((event) =>
          event[0] === "text"
            ? event[1].replace(/(?<=\/\*)(?:<!\[CDATA\[|\]\]>(?:<!\[CDATA\[)?)(?=\*\/)/g, "")
            : event,
        ),
  };
}

function asXml(file) {
  const record = recorder();
  const parser = new SaxesParser({ xmlns: true });
  parser.on("opentag", ({ uri, name, attributes }) =>
    record.open(
      uri,
      name,
      Object.values(attributes).map((attribute) => [attribute.name, attribute.value]),
    ),
  );
  parser.on("closetag", record.close);
  parser.on("text", record.text);
  parser.on("cdata", record.text);
  parser.on("comment", record.comment);
  parser.write(file.replace(/<\/body>\n<\/html>\n$/, "</body></html>")).close();
  return record.result();
}

function asHtml(file) {
  const record = recorder();
  const visit = (node) => {
    if (node.nodeName === "#text") record.text(node.value);
    else if (node.nodeName === "#comment") record.comment(node.data);
    else if (node.tagName) {
      const attributes = node.attrs.map(({ prefix, name, value }) => [
        prefix ? `${prefix}:${name}` : name,
        value,
      ]);
      record.open(node.namespaceURI, node.tagName, attributes);
      (node.content ?? node).childNodes.forEach(visit);
      record.close();
    }
  };
  parse(file.replace(/<\/body>\n<\/html>\n$/, "</body></html>"), {
    scriptingEnabled: false,
  }).childNodes.forEach(visit);
  return record.result();
}

/** Checks every promise about one body, and returns its file. */
async function checkTrip(body, filter, parsers = ["parse5"]) {
  const { html } = filterHtml(body, filter);
  expect(filterHtml(html, filter), body).toEqual({ html, dropped: [] });
  const file = fileOf({ html });
  expect(asXml(file), body).toEqual(asHtml(file));
  for (const parser of parsers) expect(await read(file, { parser }), body).toEqual(expected({ html }));
  // The fast paths agree with the general ones.
  const tree = parseBodyWithParse5(html).childNodes;
  expect(serialiseHtml(tree), body).toBe(html);
  expect(toPolyglot(html), body).toBe(serialisePolyglot(tree));
  expect(await read(file.trimEnd()), body).toEqual(expected({ html }));
  const plain = fastParseBody(body);
  if (plain)
    expect(serialiseHtml(plain.childNodes), body).toBe(serialiseHtml(parseBodyWithParse5(body).childNodes));
  const map = (url) => `${url}?a&b`;
  expect(`${rewriteLinks(html, map)}<script></script>`, body).toBe(
    rewriteLinks(`${html}<script></script>`, map),
  );
  expect(htmlFingerprint(html)).toHaveLength(32);
  return file;
}

function expectWellFormed(files) {
  const entries = files.map((file, index) => [`${index}.htm`, file]);
  const cwd = tempFolder(Object.fromEntries(entries));
  const { status, stderr } = spawnSync("xmllint", ["--noout", ...entries.map(([name]) => name)], { cwd });
  expect(String(stderr)).toBe("");
  expect(status).toBe(0);
}

const AWKWARD = [
  "</div></div><p>after</p></body></html><p>later",
  '<h1>Our café team</h1><div id="content"><h1>Inner</h1></div>',
  "<plaintext><b>all & sundry</b></div>",
  "<xmp><i>&amp;</xmp><listing>\n\nx</listing>",
  '<script>if (a[b[0]]>1 && c < 2) d("</body></html>"); // end</script><style>a > b { content: "<&" }</style>',
  "<script>/*<![CDATA[*/ x /*]]>*/</script><script>]]/*]]><![CDATA[*/></script><script>/**/ x /**/</script>",
  "<script><!--<script>",
  "<style></style",
  '<script type="application/ld+json">{"a": "<b> & c"}</script>',
  "<!-- a -- b ---><!----><!-- <br> &nbsp; --><?php echo 1 ?>",
  "<!--\n<<<<<<< HEAD\n=======\n>>>>>>> x\n--><pre>\n<<<<<<< HEAD\n=======\n>>>>>>> x\n</pre>",
  "<pre>\n\n\ntwo</pre><pre><!---->\nx</pre><textarea>\n\n<a></textarea>",
  '<p title="a\nb\tc&#13;d <e> \u00a0">\u0001\f\ud800\uffff&#13;\u2028\u0085</p>',
  '<svg viewbox="0 0 1 1"><a xlink:href="#x"><path/></a><foreignObject><p>x</p></foreignObject><html></html></svg>',
  "<math><mi>x</mi><annotation-xml encoding='text/html'><p>y</p></annotation-xml></math>",
  '<o:p a:b="c" 1="d" @click="e" xmlns="urn:x">Word</o:p>',
  "<iframe><p>No frames</p></iframe><noscript><img src=a></noscript><template><td>x</template>",
  "<form><div></form><form><input></form>",
  "<a href=1><table><a href=2>x</table>",
  "<b id=1><b><b><b><b>x</b></b></b></b>y</b>",
  "<title>Mine</title><meta name='offprint.id' content='9'><base href=x>",
  "",
];

describe.each(FILTERS)("as %s", (filter) => {
  test.skipIf(missing("xmllint"))("awkward bodies make the trip", async () => {
    const files = [];
    for (const body of AWKWARD) files.push(await checkTrip(body, filter, ["parse5", "jsdom"]));
    expectWellFormed(files);
  });

  test.skipIf(missing("xmllint", html5libTrees))(
    "html5lib's tree-construction inputs make the trip",
    async () => {
      const cases = casesIn("tree-construction", "utf8", "#errors");
      expect(cases).toHaveLength(1709);
      const files = [];
      const parsers = filter === "full_html" ? ["parse5", "jsdom"] : ["parse5"];
      for (const { data } of cases) files.push(await checkTrip(data, filter, parsers));
      expectWellFormed(files);
    },
  );
});

test.skipIf(missing(html5libTrees))(
  "jsdom and parse5 agree on html5lib's inputs as whole files",
  async () => {
    const outcome = (data, parser) =>
      read(data, { parser }).catch((error) => error.code ?? Promise.reject(error));
    for (const { data } of casesIn("tree-construction", "utf8", "#errors")) {
      expect(await outcome(data, "jsdom"), data).toEqual(await outcome(data, "parse5"));
    }
  },
);

const FRAGMENTS = [
  "&amp;",
  "&copy;",
  "&nbsp;",
  "&#10;",
  "&",
  "<",
  ">",
  '"',
  "]]>",
  "--",
  "\n",
  " ",
  "\t",
  "\r",
  "\0",
  "\\u0041",
  "é😀",
];
const text = fc.string({
  unit: fc.oneof(
    fc.constantFrom(...FRAGMENTS, "\ud800", "\uffff", "\u00a0"),
    fc.string({ unit: "binary", maxLength: 2 }),
  ),
  maxLength: 6,
});
const EVERYDAY =
  "p div a b i em pre ul li dl dt dd table tbody tr td caption h1 h2 br img span blockquote".split(" ");
const RARE = `script style svg math mi title textarea template select option form button nobr iframe noscript
  plaintext foreignObject desc body frameset col ruby rt o:p`.split(/\s+/);
const attribute = fc.constantFrom(
  "",
  "",
  ' id="content"',
  ' href="a&amp;b"',
  ' title="a\n<b>"',
  ' style="background:url(x)"',
);
const soup = fc
  .array(
    fc.oneof(
      text,
      fc.constantFrom("<!--", "-->", "<![CDATA[", "\n"),
      fc.tuple(fc.constantFrom(...EVERYDAY, ...RARE), attribute).map(([name, more]) => `<${name}${more}>`),
      fc.constantFrom(...EVERYDAY, ...RARE).map((name) => `</${name}>`),
    ),
    { maxLength: 25, size: "max" },
  )
  .map((parts) => parts.join(""));
/** Balanced tags, which is what the fast paths accept. */
const { nested } = fc.letrec((tie) => ({
  nested: fc.oneof(
    { maxDepth: 6, depthSize: "large" },
    fc.constantFrom("x", "\n", " ", "&amp;", "&#10;", "<!--c-->", "<!---->", "<br/>", ""),
    fc
      .tuple(fc.constantFrom(...EVERYDAY), attribute, tie("nested"), tie("nested"))
      .map(([name, more, first, second]) => `<${name}${more}>${first}${second}</${name}>`),
  ),
}));

test("generated bodies make the trip", async () => {
  const property = fc.asyncProperty(
    fc.oneof(soup, nested),
    fc.constantFrom(...FILTERS),
    async (body, filter) => {
      await checkTrip(body, filter);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: RUNS });
});

test("generated metadata makes the trip", async () => {
  const line = text.map(toXmlSafeLine).filter((value) => value !== "");
  const metadata = fc.record({
    title: line,
    alias: fc.option(line),
    author: text.map(toXmlSafeLine),
    description: text.map(toXmlSafeLine),
    terms: fc.dictionary(text, fc.array(text, { maxLength: 3 }), { maxKeys: 3 }).map(cleanTerms),
    formerAliases: fc.uniqueArray(line, { maxLength: 3 }).map((aliases) => aliases.sort()),
    fields: fc
      .dictionary(fc.oneof(text, fc.string()), fc.oneof(text, fc.jsonValue()), { maxKeys: 4 })
      .map((fields) => JSON.parse(JSON.stringify(fields))),
  });
  const property = fc.asyncProperty(metadata, async (changes) => {
    const file = fileOf(changes);
    new SaxesParser({ xmlns: true }).write(file).close();
    const page = await read(file);
    expect(page).toEqual(expected(changes));
    expect(await read(file.trimEnd())).toEqual(page);
    expect(fileOf({ ...page, title: page.titles.h1 })).toBe(file);
  });
  await fc.assert(property, { seed: 1, numRuns: RUNS });
});
