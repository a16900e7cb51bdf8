// Posts to edit, and ways to edit them at random.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { JSDOM } from "jsdom";
import { filterHtml } from "../../../../plugin/html/index.ts";
import { significantTokens } from "../../../../plugin/import/wordpress/edit/outline.ts";
import { applyBodyEdit, readPost } from "../../../../plugin/import/wordpress/index.ts";
import { isLetters, tokenise } from "../../../../plugin/import/wordpress/tokens.ts";
import { corpora } from "../../../support/needs.ts";

const SITE = "https://blog.example/";
export const addresses = {
  toLocal: (url) => url.replace(`${SITE}wp-content/uploads/`, "/files/").replace(SITE, "/"),
  toRemote: (url) => url.replace(/^\/files\//, `${SITE}wp-content/uploads/`).replace(/^\/(?!\/)/, SITE),
  mediaId: (url) => (url.endsWith("/new.png") ? 77 : undefined),
};

export const block = (name, html, settings = "") =>
  `<!-- wp:${name} ${settings && `${settings} `}-->\n${html}\n<!-- /wp:${name} -->`;
export const paragraph = (text) => block("paragraph", `<p>${text}</p>`);
export const blocks = (...all) => all.join("\n\n");
export const item = (text) => block("list-item", `<li>${text}</li>`);

export const SAMPLES = [
  {
    raw: "Caf&eacute; owner&#8217;s notes &amp; more&nbsp;here\r\nsecond  row\r\n\r\n<!--more-->\r\n\r\n<IMG SRC='/a.png' alt=x /> AT&T says 1 < 2 > 0\r\n<h3>Heading text</h3>\r\nlast\0 words \r\n",
  },
  {
    raw: 'Before <!-- a private remark -->words [form id="3" to="a&b"] after\n\n<script>if (a < b) go("[x]");</script>\n\n<iframe src="https://maps.example/e?a=1&amp;b=2"></iframe>\n\nhttps://video.example/clip\n\n[caption id="attachment_5" align="alignleft" width="30"]<a href="https://blog.example/big"><img src="https://blog.example/wp-content/uploads/a.png" /></a> Lovely view[/caption]\n\n<!--nextpage-->\n\n[code lang="c"]\nwhile (left < right && ok)\n\n\tstep();\n[/code]\n\nType [[gallery]] literally',
  },
  {
    raw: "<b>Unclosed bold\n\nnext paragraph</b> <font color=red>tangled <i>markup</font> runs</i></span>\n<table><tr><td>first cell<td></table><ul>\n<li>apples\n<li>pears<ol><li>green</li></ol>\n</ul>\n<blockquote>quoted saying\n\nanother</blockquote><div>inside division\n\ntwice</div><form><label>Name <input></label><button>Send</button></form>",
  },
  {
    raw: "Opening hours [hours] apply.\n\n[map]\n\nClosing remark [note]kindly wipe shoes[/note]",
    rendered:
      '<p>Opening hours <b>9&#8211;5</b> <a href="/days">daily</a> apply.</p>\n<div class="map"><p>Mill Lane</p><script>draw()</script></div>\n<p>Closing remark <span class="note">kindly wipe shoes</span></p>\n',
    featuredImage: { url: `${SITE}wp-content/uploads/top.png`, alt: "Top" },
  },
  {
    raw: blocks(
      block("heading", '<h2 id="top">Welcome friends</h2>'),
      block(
        "paragraph",
        '<p class="has-text-align-center">Centred <a href="https://blog.example/about/">link</a><br>and <strong>bold</strong></p>',
        '{"align":"center"}',
      ),
      block("paragraph", "<p>SECRET</p>", '{"metadata":{"blockVisibility":false}}'),
      block("more", "<!--more-->"),
      block(
        "list",
        `<ul>${blocks(item("Alpha"), item(`Beta${block("list", `<ul>${item("Gamma")}</ul>`)}`))}</ul>`,
      ),
      block(
        "image",
        `<figure class="wp-block-image"><img src="${SITE}wp-content/uploads/a.png" alt="" class="wp-image-5"/><figcaption class="wp-element-caption">Caption under</figcaption></figure>`,
        '{"id":5}',
      ),
      '<!-- wp:latest-posts {"postsToShow":2} /-->',
      block(
        "group",
        `<div class="wp-block-group">${blocks(paragraph("Grouped first"), paragraph("Grouped second"))}</div>`,
      ),
      block("html", "<div>Custom markup</div>\n<script>track()</script>"),
      block("shortcode", '[form id="1"]'),
      block("code", '<pre class="wp-block-code"><code>let total = 1;\n\tprint(&#91;sum]);</code></pre>'),
    ),
    rendered:
      '<h2 id="top">Welcome friends</h2><p>Centred <a href="/about/">link</a><br>and <strong>bold</strong></p><ul><li>Alpha</li><li>Beta<ul><li>Gamma</li></ul></li></ul><figure><img src="a.png"><figcaption>Caption under</figcaption></figure><ul class="wp-block-latest-posts"><li><a href="https://blog.example/new/">Newest story</a></li></ul><div><p>Grouped first</p><p>Grouped second</p></div><div>Custom markup</div><script>track()</script><p>[form id=&#8221;1&#8243;]</p><pre><code>let total = 1;\n\tprint(&#91;sum]);</code></pre>',
  },
  { raw: block("quote", `<blockquote class="wp-block-quote">${paragraph("Only saying")}</blockquote>`) },
];

/** The raw text of each post and page of WordPress's theme test data. */
export function corpusPosts() {
  const xml = readFileSync(join(corpora, "wordpress/themeunittestdata.wordpress.xml"), "utf8");
  return xml
    .split("<item>")
    .filter((post) => /<wp:post_type>(?:<!\[CDATA\[)?(?:post|page)\b/.test(post))
    .map((post) => ({
      raw: /<content:encoded>\s*<!\[CDATA\[([\s\S]*?)\]\]>\s*<\/content:encoded>/.exec(post)?.[1] ?? "",
    }));
}

export const read = (post) => readPost(typeof post === "string" ? { raw: post } : post, addresses);

/** What becomes of a post when `change` edits its body. */
export function edit(post, change) {
  const { body, source } = read(post);
  return applyBodyEdit(source, body, filterHtml(change(body), "filtered_html").html, addresses);
}

/** The words that stand once in a post's raw text and once in its body, outside rendered parts. */
export function uniqueWords({ body, source }) {
  const isOnce = (text, word) => text.split(word).length === 2;
  const words = tokenise(body).filter(isLetters);
  return words.map(({ text }) => text).filter((word) => isOnce(source.raw, word) && isOnce(body, word));
}

export function seeded(seed) {
  let state = seed * 2654435761;
  const below = (count) => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
  return (list) => list[below(list.length)];
}

const NEW_BLOCKS = [
  "<p>Fresh words &amp; <em>more</em><br>below</p>",
  "<h3>Fresh heading</h3>",
  "<ul><li>Fresh one</li><li>Fresh two<ol><li>deeper</li></ol></li></ul>",
  '<p><img src="/files/new.png" alt="Fresh"></p>',
  '<figure><a href="/fresh"><img src="/files/new.png" alt=""></a><figcaption>Fresh caption</figcaption></figure>',
  "<blockquote><p>Fresh quote</p></blockquote>",
  "<pre><code>fresh &lt;\n\n  code</code></pre>",
  "<table><tbody><tr><td>Fresh cell</td></tr></tbody></table>",
  "<hr>",
  '<p style="color:red">Fresh red</p>',
];
const EDITABLE = ":not(.wp-rendered, .wp-rendered *, .featured-image, .featured-image *)";
const { document } = new JSDOM().window;

/** A body after a few of the changes that writers make to its structure. */
export function restructure(body, pick) {
  const root = document.createElement("div");
  root.innerHTML = body;
  const one = (selector) =>
    pick([...root.querySelectorAll(`:is(${selector})${EDITABLE}`)].filter((it) => it.textContent.trim()));
  const top = () =>
    pick([...root.children].filter((it) => !it.matches(".featured-image") && it.textContent.trim()));
  const loose = () => (pick([0, 1]) && one(".wp-block-group > p, .wp-block-column > p")) || top();
  const textIn = (element) =>
    pick([...(element?.childNodes ?? [])].filter((it) => it.nodeType === 3 && /\w \w/.test(it.data)));
  const changes = [
    () => loose()?.insertAdjacentHTML(pick(["beforebegin", "afterend"]), pick(NEW_BLOCKS)),
    () => root.insertAdjacentHTML("beforeend", pick(NEW_BLOCKS)),
    () => loose()?.remove(),
    () => top()?.after(top()),
    () => one("li")?.insertAdjacentHTML("afterend", "<li>Fresh item</li>"),
    () => one("li:not(:only-child)")?.remove(),
    () => one("li + li")?.parentNode.append(one("li + li")),
    () => one("p a")?.setAttribute("href", "/elsewhere"),
    () =>
      pick([...root.querySelectorAll(`.wp-block-image img${EDITABLE}, p img${EDITABLE}`)])?.setAttribute(
        "src",
        "/files/new.png",
      ),
    function link() {
      const text = textIn(one("p, li"));
      text
        ?.splitText(text.data.search(/ \w/))
        .before(" ", Object.assign(document.createElement("a"), { href: "/linked", textContent: "linked" }));
    },
    function split() {
      const text = textIn(one("p"));
      if (!text) return;
      const [first, second] = [text.parentNode, text.parentNode.cloneNode()];
      text.splitText(text.data.search(/\w \w/) + 1);
      while (text.nextSibling) second.append(text.nextSibling);
      first.after(second);
    },
    function join() {
      const second = one("p + p");
      second?.previousElementSibling.append(" ", ...second.childNodes);
      second?.remove();
    },
    function promote() {
      const old = top();
      if (old?.matches("p")) old.outerHTML = `<h2>${old.innerHTML}</h2>`;
    },
  ];
  for (let left = pick([1, 1, 2, 3]); left > 0; left--) pick(changes)();
  return root.innerHTML;
}

/** A body's words, links and pictures, a line for each paragraph. Headings and list items are marked. */
export function shapeOf(html) {
  const shown = significantTokens(html).map(({ kind, name, key, text, isBlock }) => {
    if (isBlock) return /^(?:h\d|li|hr|td)$/.test(name) || kind === "rendered" ? `\n${key}\n` : "\n";
    if (name === "img" || (name === "a" && kind === "open"))
      return /(?:src|href)="[^"]*"/.exec(text)?.[0] ?? "";
    return kind === "open" || kind === "close" ? "" : key;
  });
  return shown
    .join("")
    .replace(/\s*\n\s*/g, "\n")
    .trim();
}
