import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { splitBlock } from "prosemirror-commands";
import { EditorState, TextSelection } from "prosemirror-state";
import { expect, test } from "vitest";
import { readEditorDocument } from "../../../../../host-cms/web/admin/browser/rich/read.ts";
import { editorSchema } from "../../../../../host-cms/web/admin/browser/rich/schema.ts";
import { writeEditorDocument } from "../../../../../host-cms/web/admin/browser/rich/write.ts";
import { apacheHowtos, html5libTrees } from "../../../../support/corpora.ts";
import { corpora, missing } from "../../../../support/needs.ts";

/** The source after `change`, made with the cursor at the end of `word`. */
function edited(source, word, change) {
  const doc = readEditorDocument(source);
  let at = -1;
  doc.descendants((node, position) => {
    if (at < 0 && node.text?.includes(word)) at = position + node.text.indexOf(word) + word.length;
  });
  expect(at, `"${word}" is editable text`).toBeGreaterThan(0);
  const state = EditorState.create({ doc, selection: TextSelection.create(doc, at) });
  const { doc: result } = change(state, at);
  result.check();
  return writeEditorDocument(result);
}

const type = (state) => state.tr.insertText("!");
function enter(state) {
  let made = state.tr;
  splitBlock(state, (tr) => {
    made = tr;
  });
  return made;
}

test.each([
  "<P CLASS=intro   data-x='1'>\n  HERE &copy; 1999,\n  <B>bold <i>both</i></B> <i><b>turned</b></i><BR/>\n</P>\n\n<p>Next",
  '<p>HERE</p><svg viewBox="0 0 1 1"><path d="M0 0"/></svg>\n<!-- a note -->\n<my-widget a=b></my-widget>',
  "<p>Before <video src=a.mp4></video> HERE <a name=top></a><!-- x --><abbr title='a'>A</abbr></p>",
  "<table border=1>\n <tr><td>one<td bgcolor=red>HERE\n <tr><td colspan=2></td></tr>\n</table>",
  '<div id="a"><font face=Arial><p><span lang=de><span class=b>HERE</span></span></p></font></div>\n',
  "<ul>\n\t<li>one\n\t<li>HERE\n\t\t<ol start=3><li><p>deep</p></li></ol>\n</ul>",
  "Loose HERE text<hr noshade>and [node:12] more",
  '<pre><code class="js">if (a &lt; b)\n  HERE;\n</code></pre>',
  "<pre>\n\nHERE</pre>",
  "<p>HERE</p><b><p>mis</b>nested</p></span><script>if (a<b) go()</script>",
  "<figure><img src=a.png  class=wide><figcaption>HERE</figcaption></figure>",
])("typing changes nothing but the text typed: %j", (source) => {
  expect(writeEditorDocument(readEditorDocument(source))).toBe(source);
  expect(edited(source, "HERE", type)).toBe(source.replace("HERE", "HERE!"));
});

test("typed text stays text", () => {
  const result = edited("<p>a</p>", "a", (state) => state.tr.insertText("<b>&amp;"));
  expect(result).toBe("<p>a&lt;b&gt;&amp;amp;</p>");
});

test.each([
  ['<p id="x" class="y">onetwo</p>', '<p id="x" class="y">one</p>\n<p class="y">two</p>'],
  ["onetwo", "<p>one</p>\n<p>two</p>"],
  ["<p>one</p>", "<p>one</p>"],
])("splitting %j gives paragraphs, with no id twice and none empty", (source, expected) => {
  expect(edited(source, "one", enter)).toBe(expected);
});

test("a link keeps its other attributes when its address changes", () => {
  const result = edited('<p><a class=x href="/a">one</a></p>', "one", (state, at) => {
    const { attrs } = state.doc.nodeAt(at - 1).marks[0];
    return state.tr.addMark(at - 3, at, editorSchema.marks.a.create({ ...attrs, href: '/b?"&' }));
  });
  expect(result).toBe('<p><a class="x" href="/b?&quot;&amp;">one</a></p>');
});

test("a block added after an unclosed element does not end up inside it", () => {
  const result = edited("<blockquote>one", "one", (state) =>
    state.tr.insert(state.doc.content.size, editorSchema.node("paragraph", null, editorSchema.text("two"))),
  );
  expect(result).toBe("<blockquote>one</blockquote>\n<p>two</p>");
});

const awkward = join(corpora, "html5lib-tests/tree-construction");

test.skipIf(missing(html5libTrees))(
  "all of html5lib's markup survives an edit to the paragraph before it",
  () => {
    const inputs = readdirSync(awkward)
      .filter((name) => name.endsWith(".dat"))
      .flatMap((name) => [
        ...readFileSync(join(awkward, name), "utf8").matchAll(/^#data\n(.*?)\n?^#errors/gms),
      ])
      // A textarea holds no carriage returns.
      .map(([, input]) => input.replace(/\r\n?/g, "\n"));
    expect(inputs.length).toBeGreaterThan(1500);
    for (const input of inputs) {
      expect(writeEditorDocument(readEditorDocument(input))).toBe(input);
      expect(edited(`<p>HERE</p>\n${input}`, "HERE", type)).toBe(`<p>HERE!</p>\n${input}`);
    }
  },
);

const manual = join(corpora, "apache-manual/en/howto");

test.skipIf(missing(apacheHowtos))("typing in every paragraph of real pages changes nothing else", () => {
  for (const name of readdirSync(manual).filter((file) => file.endsWith(".html"))) {
    const source = /<body[^>]*>(.*)<\/body>/s.exec(readFileSync(join(manual, name), "utf8"))[1];
    const { tr, doc } = EditorState.create({ doc: readEditorDocument(source) });
    doc.descendants((node, position) => {
      if (node.isTextblock && !node.type.spec.code)
        tr.insert(tr.mapping.map(position + 1), editorSchema.text("☃"));
    });
    expect(tr.steps.length).toBeGreaterThan(10);
    expect(writeEditorDocument(tr.doc).replaceAll("☃", "")).toBe(source);
  }
});
