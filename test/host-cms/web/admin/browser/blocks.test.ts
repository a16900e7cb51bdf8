import fc from "fast-check";
import { JSDOM } from "jsdom";
import { EditorState, NodeSelection, TextSelection } from "prosemirror-state";
import { TableMap } from "prosemirror-tables";
import { describe, expect, test } from "vitest";
import { leaveBlockCommand } from "../../../../../host-cms/web/admin/browser/rich/blocks.ts";
import { deleteInFigure, leaveFigure } from "../../../../../host-cms/web/admin/browser/rich/pictures.ts";
import { readEditorDocument } from "../../../../../host-cms/web/admin/browser/rich/read.ts";
import { tablePlugin } from "../../../../../host-cms/web/admin/browser/rich/table-plugins.ts";
import * as tables from "../../../../../host-cms/web/admin/browser/rich/tables.ts";
import { videoPlugin } from "../../../../../host-cms/web/admin/browser/rich/videos.ts";
import { writeEditorDocument } from "../../../../../host-cms/web/admin/browser/rich/write.ts";

/** The state after the steps, which start with the cursor after HERE. A string is typed, and anything else is a command. */
function stateAfter(source, ...steps) {
  const doc = readEditorDocument(source);
  let at = 0;
  doc.descendants((node, position) => {
    if (node.text?.includes("HERE")) at = position + node.text.indexOf("HERE") + 4;
  });
  expect(at, "HERE is editable text").toBeGreaterThan(0);
  const plugins = [tablePlugin(), videoPlugin()];
  let state = EditorState.create({ doc, plugins, selection: TextSelection.create(doc, at) });
  const dispatch = (tr) => {
    state = state.apply(tr);
  };
  for (const step of steps) {
    if (typeof step === "string") for (const key of step) dispatch(state.tr.insertText(key));
    else step(state, dispatch);
  }
  state.doc.check();
  return state;
}
const sourceAfter = (source, ...steps) => writeEditorDocument(stateAfter(source, ...steps).doc);

describe("tables", () => {
  const { addCells, removeCells, removeTable, insertTable, toggleHeaderRow, goToNextCellOrRow: tab } = tables;
  const FULL = `<table class=prices border='1'>
  <caption>Fees &amp; dues</caption>
  <thead><tr><th scope=col>A</th><th scope=col>B</th></tr></thead>
  <tbody id=b>
    <tr class=odd><td>HERE</td><td align=right>2</td></tr>
    <tr><td COLSPAN=2>wide</td></tr>
  </tbody>
  <tfoot><tr><td>sum</td><td>2</td></tr></tfoot>
</table>`;
  const SHORT = "<table><tr><td>a</td></tr><tr><td>HERE</td><td>c</td></tr></table>";

  test.each([
    FULL,
    SHORT,
    "<table><tr><td rowspan=9>HERE<td colspan=x>b<tr></tr></table>",
    "<table><thead><tr><td>HERE<tbody><tr><td>b</table>",
    "<table><tr><td><table><tr><td>HERE</table><td>b</table>",
    '<figure class="wp-block-table"><table><tbody><tr><td>HERE</td></tr></tbody></table><figcaption>c</figcaption></figure>',
  ])("typing in a cell changes nothing else: %j", (source) => {
    expect(sourceAfter(source, "!")).toBe(source.replace("HERE", "HERE!"));
  });

  test("a new table has a header row, Tab adds a row, and Tab in an empty row leaves", () => {
    const cells = ["a", tab, "b", tab, "1", tab, "2", tab, "3", tab, tab, "4", tab, tab, tab, tab];
    expect(sourceAfter("<p>HERE</p>", insertTable, ...cells, "end")).toBe(`<p>HERE</p>
<table>
<thead>
<tr><th>a</th><th>b</th></tr>
</thead>
<tbody>
<tr><td>1</td><td>2</td></tr>
<tr><td>3</td><td></td></tr>
<tr><td>4</td><td></td></tr>
</tbody>
</table>
<p>end</p>`);
  });

  test("tabbing through a table leaves it as it was", () => {
    const source = "<table><tr><td>HERE</td><td>b</td></tr></table>";
    const state = stateAfter(source, tab, tab, tab, tab);
    expect([writeEditorDocument(state.doc), state.selection.$from.depth]).toEqual([source, 1]);
  });

  test("rows and columns come and go, and the rest of the markup stays", () => {
    const row = "2</td></tr>\n    <tr><td C";
    expect(sourceAfter(FULL, addCells("bottom"), "x")).toBe(
      FULL.replace(row, row.replace("\n", "\n<tr><td>x</td><td></td></tr>\n")),
    );
    expect(sourceAfter(FULL, addCells("right"), "x")).toBe(
      FULL.replace("A</th>", "A</th><th></th>")
        .replace("HERE</td>", "HERE</td><td>x</td>")
        .replace("COLSPAN=2", 'colspan="3"')
        .replace("sum</td>", "sum</td><td></td>"),
    );
    expect(sourceAfter(FULL, removeCells("columns"))).toBe(
      FULL.replace(/<th scope=col>A<\/th>|<td>HERE<\/td>| COLSPAN=2|<td>sum<\/td>/g, ""),
    );
    expect(sourceAfter(FULL, removeCells("rows"))).toBe(FULL.replace(/\n *<tr class=odd>.*/, ""));
  });

  test("a row below the header joins the body, and so does a header row that is turned off", () => {
    const source = "<table><thead><tr><th>HERE</th></tr></thead><tbody><tr><td>b</td></tr></tbody></table>";
    expect(sourceAfter(source, addCells("bottom"), "x")).toContain(
      "</thead><tbody><tr><td>x</td></tr>\n<tr><td>b",
    );
    expect(sourceAfter(source, toggleHeaderRow)).toBe(
      "<table><tbody><tr><td>HERE</td></tr>\n<tr><td>b</td></tr></tbody></table>",
    );
    expect(sourceAfter(source, toggleHeaderRow, toggleHeaderRow)).toBe(source);
  });

  test("a short row is filled at its end before a command", () => {
    expect(sourceAfter(SHORT, addCells("left"), "x")).toBe(
      "<table><tr><td></td><td>a</td><td></td></tr><tr><td>x</td><td>HERE</td><td>c</td></tr></table>",
    );
  });

  test.each([removeTable, removeCells("rows"), removeCells("columns")])(
    "deleting all of a table deletes its figure",
    (command) => {
      const source =
        "<p>a</p>\n<figure><table><tr><td>HERE</td></tr></table><figcaption>c</figcaption></figure>";
      expect(sourceAfter(source, command, "b")).toBe("<p>a</p>\n<p>b</p>");
    },
  );

  test("after any commands, a browser reads the table that the editor shows", () => {
    const commands = [tab, toggleHeaderRow, removeCells("rows"), removeCells("columns"), "x"];
    commands.push(...["top", "bottom", "left", "right"].map((side) => addCells(side)));
    const spanned = "<table><thead><tr><th>a<th>b<tbody><tr><td rowspan=2>HERE<td>c<tr><td>d</table>";
    const { body } = new JSDOM().window.document;
    const agree = (source, steps) => {
      const { doc } = stateAfter(source, ...steps);
      body.innerHTML = writeEditorDocument(doc);
      const grid = doc.children.find(({ type }) => type.name === "table")?.lastChild;
      const shown = grid?.children.map((row) =>
        row.children.map(({ textContent, attrs }) => [textContent, attrs.colspan, attrs.rowspan]),
      );
      const read = [...(body.querySelector("table")?.rows ?? [])].map((row) =>
        [...row.cells].map((cell) => [cell.textContent, cell.colSpan, cell.rowSpan]),
      );
      expect(read).toEqual(shown ?? []);
      if (grid) expect(TableMap.get(grid).problems).toBeNull();
    };
    const steps = fc.array(fc.constantFrom(...commands), { maxLength: 10, size: "max" });
    fc.assert(fc.property(fc.constantFrom(FULL, spanned), steps, agree), { seed: 1, numRuns: 60 });
  });
});

describe("code blocks", () => {
  const language = (name) => (state, dispatch) =>
    dispatch(state.tr.setNodeAttribute(state.selection.$from.before(), "language", name));

  test.each([
    ["<pre>HERE</pre>", "js", '<pre><code class="language-js">HERE</code></pre>'],
    [
      "<pre id=a><code class='x language-c' title=t>HERE\n</code></pre>",
      "go",
      '<pre id="a"><code class="x language-go" title="t">HERE\n</code></pre>',
    ],
    [
      '<pre class="language-c"><code class="language-c">HERE</code></pre>',
      "",
      "<pre><code>HERE</code></pre>",
    ],
    ["<pre><code class=language-c>HERE</code></pre>", "c", "<pre><code class=language-c>HERE</code></pre>"],
    ["<pre>HERE</pre>", '"><b>', '<pre><code class="language-&quot;&gt;&lt;b&gt;">HERE</code></pre>'],
  ])("%j in the language %j", (source, name, expected) => {
    expect(sourceAfter(source, language(name))).toBe(expected);
  });
});

describe("figures", () => {
  const FIGURE =
    '<figure class="wp-block-image"><a href=b.png><img src=a.png srcset="a2.png 2x"></a><figcaption class=c>HERE</figcaption></figure>';
  const selectPicture = (state, dispatch) =>
    dispatch(state.tr.setSelection(NodeSelection.create(state.doc, 2)));

  test("Enter in a caption goes on below the figure, and below a gallery", () => {
    expect(sourceAfter(FIGURE, leaveFigure, "x")).toBe(`${FIGURE}\n<p>x</p>`);
    expect(sourceAfter(`<figure>${FIGURE}</figure>`, leaveBlockCommand, "x")).toBe(
      `<figure>${FIGURE}</figure>\n<p>x</p>`,
    );
  });

  test("an emptied caption is not saved, and a deleted picture takes its caption along", () => {
    const empty = (state, dispatch) =>
      dispatch(state.tr.delete(state.selection.from - 4, state.selection.from));
    expect(sourceAfter(FIGURE, empty)).toBe(FIGURE.replace(/<figcaption.*caption>/, ""));
    expect(sourceAfter(`${FIGURE}<p>b</p>`, selectPicture, deleteInFigure(-1))).toBe("<p>b</p>");
  });

  test("another picture does not inherit the old one's srcset", () => {
    const swap = (state, dispatch) => dispatch(state.tr.setNodeAttribute(2, "src", "new.png"));
    expect(sourceAfter(FIGURE, swap)).toBe(FIGURE.replace(/<img.*?>/, '<img src="new.png">'));
  });
});

describe("videos", () => {
  const clear = (state, dispatch) => dispatch(state.tr.delete(1, 5));

  test.each([
    [
      "https://vimeo.com/76979871",
      '<p><a href="https://vimeo.com/76979871">https://vimeo.com/76979871</a></p>',
    ],
    [
      "youtu.be/aqz-KE-bpKQ?t=5",
      '<p><a href="https://youtu.be/aqz-KE-bpKQ?t=5">youtu.be/aqz-KE-bpKQ?t=5</a></p>',
    ],
    ["See https://vimeo.com/76979871", "<p>See https://vimeo.com/76979871</p>"],
    ["https://example.org/76979871", "<p>https://example.org/76979871</p>"],
  ])("typing %j on a line of its own", (typed, expected) => {
    expect(sourceAfter("<p>HERE</p>", clear, typed)).toBe(expected);
  });
});
