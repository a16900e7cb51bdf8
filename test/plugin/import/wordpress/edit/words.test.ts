import { describe, expect, test } from "vitest";
import { applyTextEdit } from "../../../../../plugin/import/wordpress/index.ts";
import { convertSource } from "../../../../../plugin/import/wordpress/source.ts";
import { wordpressData } from "../../../../support/corpora.ts";
import { tempFolder } from "../../../../support/folders.ts";
import { missing } from "../../../../support/needs.ts";
import { savedIn, typedInAdmin } from "../editors.ts";
import { block, blocks, corpusPosts, edit, paragraph, read, SAMPLES, seeded, uniqueWords } from "../posts.ts";

const NEW = "Zebra";

/** Up to `count` words of each post, each with the post's body. */
function wordsToEdit(posts, count) {
  return posts.flatMap((post, at) => {
    const [{ body, source }, pick] = [read(post), seeded(at + 1)];
    const words = uniqueWords({ body, source }).filter((word) => word.length > 2);
    const chosen = words.length <= count ? words : Array.from({ length: count }, () => pick(words));
    return chosen.map((word) => ({ post, body, word }));
  });
}

function expectOnlyTheWord({ post, word }, edited) {
  const { notes: _, ...result } = edit(post, () => edited);
  expect(result).toEqual({ raw: post.raw.replace(word, NEW), unsent: [] });
}

for (const [name, postsOf, lacksPosts, count] of [
  ["the samples", () => SAMPLES, false, 100],
  ["WordPress's theme test data", corpusPosts, missing(wordpressData), 2],
])
  describe.skipIf(lacksPosts)(`in ${name}`, () => {
    test("the conversion accounts for every byte", () => {
      for (const post of postsOf()) {
        const segments = convertSource(read(post).source).segments();
        expect(segments.map(({ source }) => source).join("")).toBe(post.raw);
      }
    });

    test("one word changes, and no other byte", () => {
      const cases = wordsToEdit(postsOf(), count);
      expect(cases.length).toBeGreaterThan(60);
      for (const one of cases) expectOnlyTheWord(one, one.body.replace(one.word, NEW));
    });

    test("also in the rich text editor", () => {
      const cases = wordsToEdit(postsOf(), Math.ceil(count / 2)).map((one) => [
        one,
        typedInAdmin(one.body, one.word, NEW),
      ]);
      expect(cases.filter(([, edited]) => edited).length).toBeGreaterThan(60);
      for (const [one, edited] of cases) if (edited) expectOnlyTheWord(one, edited);
    });

    for (const program of ["tidy", "soffice"])
      test.skipIf(missing(program))(
        `also in a file that ${program} saves`,
        { timeout: 120_000 },
        async () => {
          // Writer is slow, so it gets the posts with the most kinds of markup.
          const posts = postsOf().filter(
            (post) => program === "tidy" || SAMPLES.includes(post) || /<table|<pre|wp:cover/.test(post.raw),
          );
          const cases = wordsToEdit(posts, 1);
          const saved = await savedIn(
            program,
            cases.map(({ body, word }) => body.replace(word, NEW)),
            tempFolder(),
          );
          for (const [at, one] of cases.entries()) expectOnlyTheWord(one, saved[at]);
        },
      );
  });

test.skipIf(missing("soffice"))(
  "paragraphs, links and list items come back from Writer",
  { timeout: 120_000 },
  async () => {
    const post = SAMPLES[4];
    const changes = [
      (body) => body.replace("</h2>", "</h2><p>Added <b>here</b></p>"),
      (body) => body.replace("<p>Grouped first</p>", ""),
      (body) => body.replace("<li>Alpha</li>", "<li>Alpha</li><li>Added</li>"),
      (body) => body.replace("Grouped second", 'Grouped <a href="https://example.org/a">second</a>'),
      (body) => body.replace("Grouped second", "Grouped</p><p>second"),
      (body) => body.replace("Newest story", "Oldest story"),
    ];
    const saved = await savedIn(
      "soffice",
      changes.map((change) => change(read(post).body)),
      tempFolder(),
    );
    const outcome = ({ raw, unsent }) => (unsent.length > 0 ? unsent : raw);
    expect(saved.map((html) => outcome(edit(post, () => html)))).toEqual(
      changes.map((change) => outcome(edit(post, change))),
    );
  },
);

test.each([
  ["indentation", (body) => body.replaceAll("<p", "\n    <p").replaceAll(" and ", "\n and ")],
  ["the order of attributes", (body) => body.replace(/(src="[^"]*") (alt="")/, "$2 $1")],
  ["a space moved into a tag", (body) => body.replace(" <strong>", "<strong> ")],
  ["an empty paragraph", (body) => `<p></p>${body}`],
])("%s is no edit", (_what, change) => {
  expect(edit(SAMPLES[4], change)).toMatchObject({ raw: SAMPLES[4].raw, unsent: [] });
});

test.each([
  ["a<!--more-->b c", "c", "d", "a<!--more-->b d"],
  ["one <script>x()</script>two three", "one two ", "", "<script>x()</script>three"],
  ["a b", "b", "&lt;b&gt; &amp;&nbsp;c", "a &lt;b&gt; &amp;&nbsp;c"],
  ["a b", " ", "<br>", "a\nb"],
  ["a<br />\nb", /<br>\s*/, " ", "a b"],
  [
    "<a onclick='x()' HREF=/a>b</a>",
    "/a",
    "/b?c&amp;d",
    `<a onclick='x()' href="https://blog.example/b?c&amp;d">b</a>`,
  ],
  [
    block(
      "embed",
      '<figure><div class="wp-block-embed__wrapper">\nhttps://a.example/one\n</div></figure>',
      '{"url":"https://a.example/one"}',
    ),
    /one/g,
    "two",
    block(
      "embed",
      '<figure><div class="wp-block-embed__wrapper">\nhttps://a.example/two\n</div></figure>',
      '{"url":"https://a.example/two"}',
    ),
  ],
  [
    blocks(paragraph("same"), paragraph("same")),
    /same(?![\s\S]*same)/,
    "other",
    blocks(paragraph("same"), paragraph("other")),
  ],
])("in %j, %s to %j", (raw, from, to, expected) => {
  expect(edit(raw, (body) => body.replace(from, to))).toMatchObject({ raw: expected, unsent: [] });
});

test.each([
  ["A <em>fine</em> day &#8211; R&D", "A fine night – R&D", "A <em>fine</em> night &#8211; R&D"],
  ["Old", "1 < 2 &amp; more", "1 &lt; 2 &amp;amp; more"],
  ["<p>First part.</p>\n<p>Second</p>", "First bit. Second", "<p>First bit.</p>\n<p>Second</p>"],
  ["", "New", "New"],
])("the title or excerpt %j, edited to %j", (raw, edited, expected) => {
  expect(applyTextEdit(raw, edited)).toBe(expected);
});
