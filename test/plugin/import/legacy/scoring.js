// The measure of scrapinghub/article-extraction-benchmark, and the ground truth of the sites we score.
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parse, parseFragment } from "parse5";

const corpora = resolve(
  process.env.OFFPRINT_CORPORA ?? join(import.meta.dirname, "../../../../../shared/corpora"),
);
const INLINE =
  /^(?:a|abbr|acronym|b|big|cite|code|dfn|em|font|i|kbd|mark|q|s|samp|small|span|strong|sub|sup|tt|u|var)$/;

export function textOf(node) {
  if (node.nodeName === "#text") return node.value;
  if (!node.childNodes || /^(?:script|style|noscript|title)$/.test(node.nodeName)) return "";
  const text = node.childNodes.map(textOf).join("");
  return INLINE.test(node.nodeName) ? text : ` ${text} `;
}

export const textOfHtml = (html) => textOf(parseFragment(html));

function shingles(text) {
  const words = text.match(/[\p{L}\p{N}_]+/gu) ?? [];
  const counts = new Map();
  for (let at = 0; words.length > 0 && at < Math.max(1, words.length - 3); at++) {
    const shingle = words.slice(at, at + 4).join(" ");
    counts.set(shingle, (counts.get(shingle) ?? 0) + 1);
  }
  return counts;
}

export function scorePage(found, truth) {
  const [ours, theirs] = [shingles(found), shingles(truth)];
  const size = (counts) => [...counts.values()].reduce((sum, count) => sum + count, 0);
  let both = 0;
  for (const [shingle, count] of ours) both += Math.min(count, theirs.get(shingle) ?? 0);
  return {
    precision: ours.size ? both / size(ours) : Number(theirs.size === 0),
    recall: theirs.size ? both / size(theirs) : 1,
  };
}

export function average(scores) {
  const mean = (key) => scores.reduce((sum, score) => sum + score[key], 0) / scores.length;
  const [precision, recall] = [mean("precision"), mean("recall")];
  return { precision, recall, f1: (2 * precision * recall) / (precision + recall) };
}

/** Extractors move the headline from the body to the title, so the truth counts with it or without. */
export function scoreTitled(title, text, truth) {
  const [line, headline] = [truth, title].map((each) => each.replace(/\s+/g, " "));
  // Pages with one headline are told apart by an addition to their titles, such as "(page 2)".
  const truths = [headline, headline.replace(/ \([^()]*\)$/, "")].flatMap((words) => {
    const at = line.slice(0, 200 + words.length).indexOf(words);
    return at < 0 ? line : [line, line.slice(0, at) + line.slice(at + words.length)];
  });
  const scores = truths.map((each) => scorePage(text, each));
  return scores.sort((a, b) => b.precision + b.recall - a.precision - a.recall)[0];
}

export const has = (name, value) => (node) =>
  node.attrs?.some((each) => each.name === name && each.value.split(" ").includes(value));

export function first(node, test) {
  if (test(node)) return node;
  for (const child of node.childNodes ?? []) {
    const found = first(child, test);
    if (found) return found;
  }
}

const bodyOf = (document) => first(document, (node) => node.nodeName === "body");
const element = (test) => (document) => [first(document, test)].filter(Boolean);
const bodyWithout =
  (...tests) =>
  (document) =>
    bodyOf(document)?.childNodes.filter((node) => !tests.some((test) => test(node))) ?? [];

/** `content` gives the nodes that are the right answer. Pages for which it gives none are not scored. */
export const SITES = {
  apache: {
    folder: join(corpora, "apache-manual/en"),
    truth: "#page-content",
    content: element(has("id", "page-content")),
  },
  sqlite: {
    folder: "/usr/share/doc/sqlite3",
    truth: "the body without the div that holds the main menu",
    content: bodyWithout((node) => first(node, has("class", "mainmenu"))),
  },
  postgresql: {
    folder: "/usr/share/doc/postgresql-doc-15/html",
    truth: "the body without .navheader and .navfooter",
    content: bodyWithout(has("class", "navheader"), has("class", "navfooter")),
  },
  python: {
    folder: "/usr/share/doc/python3.11/html",
    truth: "[role=main]",
    content: element(has("role", "main")),
  },
};

/** More of Debian's manuals, for the benchmark alone. */
export const OTHER_SITES = {
  git: {
    folder: "/usr/share/doc/git-doc",
    truth: "the body without #footer",
    content: bodyWithout(has("id", "footer")),
  },
  "debian-reference": {
    folder: "/usr/share/debian-reference",
    truth: "the body without .navheader and .navfooter",
    content: bodyWithout(has("class", "navheader"), has("class", "navfooter")),
  },
  valgrind: {
    folder: "/usr/share/doc/valgrind/html",
    truth: "the body without its two navigation tables",
    content: bodyWithout((node) => first(node, has("summary", "Navigation"))),
  },
  libffi: {
    folder: "/usr/share/doc/libffi8/html",
    truth: "the body without .header",
    content: (document) => {
      const prune = (node) => {
        node.childNodes = node.childNodes?.filter((child) => !has("class", "header")(child));
        node.childNodes?.forEach(prune);
      };
      prune(document);
      return [bodyOf(document)];
    },
  },
  postfix: { folder: "/usr/share/doc/postfix/html", truth: "the whole body", content: bodyWithout() },
};

export function truthOf(site, html) {
  const nodes = site.content(parse(site.repair?.(html) ?? html));
  return nodes.length > 0 ? nodes.map(textOf).join("") : undefined;
}

/** The page without id, class and role on its content and on everything around that. */
export function unmarked(site, html) {
  const tags = new Set();
  for (const node of site.content(parse(site.repair?.(html) ?? html, { sourceCodeLocationInfo: true }))) {
    for (let at = node; at; at = at.parentNode) tags.add(at.sourceCodeLocation?.startTag);
  }
  tags.delete(undefined);
  let [text, from] = ["", 0];
  for (const { startOffset, endOffset } of [...tags].sort((a, b) => a.startOffset - b.startOffset)) {
    const tag = html.slice(startOffset, endOffset);
    text +=
      html.slice(from, startOffset) + tag.replace(/\s(?:id|class|role)=(?:"[^"]*"|'[^']*'|[^\s>]+)/g, "");
    from = Math.max(from, endOffset);
  }
  return text + html.slice(from);
}

export const ARTICLES = join(corpora, "articles");

/** Every third article was held back while the rules were tuned. */
export function articles() {
  const truths = JSON.parse(readFileSync(join(ARTICLES, "ground-truth.json"), "utf8"));
  return Object.keys(truths)
    .sort()
    .map((name, at) => ({ source: `${name}.html`, truth: truths[name].articleBody, heldBack: at % 3 === 2 }));
}
