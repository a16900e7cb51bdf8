import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  describeLostMarkup,
  filterHtml,
  htmlFingerprint,
  restoreFilteredMarkup,
} from "../../../../plugin/html/index.ts";
import { DATABASES, MAPPING, mirroredBlog } from "./blog.ts";

const FRAME = '<iframe src="https://v.example/x"></iframe>';
const FILTER = "filtered_html";
const shown = (body) => filterHtml(body, FILTER).html;

describe("markup that the file never showed", () => {
  test.each([
    `<p>one</p>${FRAME}`,
    `${FRAME}<p>one</p>\n<script>a < b</script><p>two</p>`,
    `<p>one ${FRAME} two</p>`,
    `<p>see${FRAME} one</p>`,
    '<p onclick="go()">one</p><p>two</p>',
    '<p>one <a href="javascript:go()">two</a></p>',
    '<p @click="go" style="color: red;position: fixed">one</p>',
    `<table><tbody><tr><td onclick="a()">one</td><td>${FRAME}</td></tr></tbody></table>`,
    '<p>one</p><form action="/x">Your name <input name="n"><button>Send</button></form>',
    '<p>one <svg><circle r="1"></circle></svg></p><template><b>x</b></template><my-map></my-map>',
  ])("stays in %s", (body) => {
    const grafted = restoreFilteredMarkup(body, shown(body).replace("one", "uno"), FILTER);
    expect(grafted.replaceAll(" ", "")).toBe(body.replace("one", "uno").replaceAll(" ", ""));
    expect(describeLostMarkup(body, grafted, FILTER)).toEqual([]);
  });

  const [A, B] = ['<p onclick="a()">a</p>', "<p>b</p>"];
  const [CODE, LINK] = ["<script>go()</script>", shown(FRAME)];
  test.each([
    [`${A}${B}`, "<p>b</p><p>a</p>", `${B}${A}`, []],
    [`${B}${FRAME}${A}`, `<h2>new</h2>${B}${LINK}<p>a</p>`, `<h2>new</h2>${B}${FRAME}${A}`, []],
    [`${FRAME}${B}`, `${B}${LINK}`, `${B}${FRAME}`, []],
    [`${B}${FRAME}`, B, B, ["<iframe>"]],
    [`${B}${CODE}`, "", CODE, []],
    [`${A}${B}`, B, B, ["onclick attribute"]],
    [`${A}${CODE}`, "<p>x</p><p>y</p>", `<p>x</p><p>y</p>${CODE}`, ["onclick attribute"]],
    ['<img src="a.png" onerror="a()">', '<img src="b.png">', '<img src="b.png">', ["onerror attribute"]],
    [`<div>${CODE}</div><div>${CODE}</div>`, "<div></div>", `<div>${CODE}</div>`, ["<script>"]],
    ["<button>one</button>", "uno", "uno", ["<button>"]],
    ["<p>one</p><?php go() ?>", B, B, ["a comment holding markup"]],
    ['<body onload="a()"><p>one</p></body>', B, B, ["<body>"]],
  ])("of %s, edited to %s, is placed or named", (body, edited, result, lost) => {
    expect(restoreFilteredMarkup(body, edited, FILTER)).toBe(result);
    expect(describeLostMarkup(body, result, FILTER)).toEqual(lost);
  });

  test("never changes an edit, is never multiplied, and never goes unnamed", () => {
    const tags = ["<p>", "</p>", '<p onclick="a()">', "<div>", "</div>", "<form>", "</form>", "<b>", "</b>"];
    const soup = fc.array(fc.constantFrom(...tags, FRAME, "one", "two", " ", "<table><td>"), {
      maxLength: 14,
    });
    fc.assert(
      fc.property(soup, soup, fc.nat(14), fc.nat(3), (parts, added, at, removed) => {
        const body = parts.join("");
        const edited = shown(parts.toSpliced(at, removed, ...added.slice(0, 3)).join(""));
        const grafted = restoreFilteredMarkup(body, edited, FILTER);
        expect(htmlFingerprint(shown(grafted))).toBe(htmlFingerprint(edited));
        const [before, after] = [body, grafted].map((text) => text.split(FRAME).length);
        expect(after).toBeLessThanOrEqual(before);
        expect(describeLostMarkup(body, grafted, FILTER).includes("<iframe>")).toBe(after < before);
      }),
      { numRuns: 2000 },
    );
  });
});

describe.each(DATABASES)("a column with more than its file shows, on %s", (database) => {
  async function withContent(content, options = {}, values = {}) {
    const blog = await mirroredBlog(database, options);
    const { id } = await blog.posts.save({ headline: "Post", slug: "a", content, ...values });
    await blog.pages();
    return { ...blog, content: async () => (await blog.posts.findOneBy({ id })).content };
  }

  test.each(["newer", "aggressive"])(
    "is reported, and outlives edits and a restore in %s mode",
    async (mode) => {
      const { source, read, edit, offprint, problems, content } = await withContent(`<p>one</p>${FRAME}`, {
        mode,
      });
      expect(problems).toMatchObject([
        { item: "post 1", code: "dropped", message: expect.stringMatching(/<iframe>.*full_html/) },
      ]);
      for (const [from, to] of [
        ["one", "uno"],
        ["uno", "eins"],
      ]) {
        edit("a.htm", `>${from}<`, `>${to}<`);
        const text = read("a.htm");
        expect((await offprint.sync()).reports).toEqual([]);
        expect(await content()).toBe(`<p>${to}</p>${FRAME}`);
        expect([(await offprint.sync()).steps, read("a.htm")]).toEqual([[], text]);
      }
      await source.query("DELETE FROM post");
      await offprint.restore();
      expect(await source.query("SELECT content FROM post")).toEqual([{ content: `<p>eins</p>${FRAME}` }]);
      expect([problems.length, await offprint.conflicts()]).toEqual([1, []]);
    },
  );

  test("outlives a merge, and takes no script from the file", async () => {
    const { source, edit, offprint, content } = await withContent("<p>one</p><p>two</p>");
    await source.query(`UPDATE post SET content = '<p>one</p>${FRAME}<p>2</p>'`);
    edit("a.htm", "<p>one</p>", "<p>uno</p><script>go()</script>");
    await offprint.sync();
    expect((await content()).replaceAll("\n", "")).toBe(`<p>uno</p>${FRAME}<p>2</p>`);
  });

  test.each([
    ["filtered_html", `<p>one</p><figure>${FRAME}</figure>`, /<figure>.*<\/figure>/, ""],
    ["filtered_html", `<p>one</p>${FRAME}`, '"filtered_html"', '"full_html"'],
    ["markdown", `one\n\n${FRAME}`, /<p><a .*<\/p>/, ""],
  ])("says where the old text is when %s loses some: %s", async (format, body, from, to) => {
    const { host, edit, offprint, problems, content } = await withContent(body, {
      mappings: [{ ...MAPPING, format }],
    });
    edit("a.htm", from, to);
    await offprint.sync();
    expect(await content()).not.toContain(FRAME);
    expect(problems).toMatchObject([{ code: "dropped" }, { item: "post 1", code: "overwritten" }]);
    const [, uuid, number] = /<iframe>.*host\.revision\("(.+)", (\d+)\)/.exec(problems[1].message);
    expect((await host.revision(uuid, Number(number))).body).toBe(body);
  });

  test("is all in the file as full_html", async () => {
    const mappings = [{ ...MAPPING, format: "full_html" }];
    const { edit, offprint, problems, content } = await withContent(`<p>one</p>${FRAME}`, { mappings });
    edit("a.htm", FRAME, "");
    await offprint.sync();
    expect([await content(), problems]).toEqual(["<p>one</p>", []]);
  });

  test("keeps what a listener added to an earlier edit", async () => {
    const beforeUpdate = ({ entity }) => {
      entity.content = entity.content.replace("[video]", FRAME);
    };
    const { edit, offprint, content } = await withContent("<p>one</p>", { subscribers: [{ beforeUpdate }] });
    edit("a.htm", "<p>one</p>", "<p>one</p>[video]");
    await offprint.sync();
    await offprint.sync();
    edit("a.htm", ">one<", ">uno<");
    await offprint.sync();
    expect(await content()).toBe(`<p>uno</p>${FRAME}`);
  });

  test("is not replaced when no node could hold it, or is quoted if it is not the body", async () => {
    const body = "<div>".repeat(500);
    const { edit, offprint, problems, content } = await withContent(body, {}, { slug: "../out" });
    edit("node/1.htm", '<div id="content">', '<div id="content"><p>new</p>');
    expect((await offprint.sync()).reports[0].message).toContain("which the file never showed");
    expect(await content()).toBe(body);
    edit("node/1.htm", "<p>new</p>", "");
    edit("node/1.htm", 'alias" content=""', 'alias" content="in"');
    await offprint.sync();
    expect(problems.at(-1)).toMatchObject({
      code: "overwritten",
      message: expect.stringContaining('"../out"'),
    });
  });
});
