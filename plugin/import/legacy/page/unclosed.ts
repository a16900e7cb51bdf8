// In modern HTML an unclosed comment, quote or `<title>` runs to the end of the file. Old browsers gave up sooner,
// so the authors of old pages never saw their mistake.
import { type Element, isComment, isElement, isText, type ParentNode } from "../../../html/index.ts";
import { countWords } from "../content/words.ts";
import { visibleText } from "../elements.ts";

const AT_ONCE = /(?:)/g;
const NEXT_TAG = /<\/?[a-z]/gi;

/** Elements that hide their content, each with a pattern for where its missing end tag belongs. */
const LIKELY_END: Record<string, RegExp> = {
  title: NEXT_TAG,
  style: NEXT_TAG,
  // Tags in the middle of a line are more likely ones that the script writes.
  script: /(?<=-->|[\n>;}][ \t]{0,80})(?<!["'][^\n"';]{0,200})<\/?[a-z]/gi,
  textarea: NEXT_TAG,
  select: /<(?!\/?opt(?:ion|group)\b)\/?[a-z]/gi,
  button: NEXT_TAG,
  object: /<(?!param\b|embed\b)\/?[a-z]/gi,
  ...Object.fromEntries(
    "iframe noscript noframes noembed template video audio".split(" ").map((name) => [name, AT_ONCE]),
  ),
};
/** Tags inside these elements are only text. */
const RAW_TEXT = /^(?:title|style|script|textarea|iframe|noframes|noembed|xmp)$/;
/** These cannot nest, so a second start tag shows that the first was never closed. */
const NEVER_NESTED = /^(?:title|style|select|button|iframe|noscript)$/;

const OPEN_QUOTE = '<[a-z][^<>"]*(?:"[^"<>]*"[^<>"]*){0,30}="[^"<>]*>';
const OPENER = `<!--|(${OPEN_QUOTE})|<(${Object.keys(LIKELY_END).join("|")}|xmp)(?=[\\s/>])[^<>]*>`;

/** Returns a search for the next match from a position. It caches results, so many mistakes do not slow it down. */
function cachingSearch(text: string): (pattern: RegExp | string, from: number) => number {
  const known = new Map<RegExp | string, { from: number; at: number }>();
  return (pattern, from) => {
    const last = known.get(pattern);
    if (last && last.from <= from && from <= last.at) return last.at;
    const search = new RegExp(pattern, "gi");
    search.lastIndex = from;
    const at = search.exec(text)?.index ?? Infinity;
    known.set(pattern, { from, at });
    return at;
  };
}

/** Closes each comment, quoted value and element that would hide the text after it, and names them in `unclosed`. */
export function closeUnclosedMarkup(text: string): { text: string; unclosed: string[] } {
  const next = cachingSearch(text);
  const opener = new RegExp(OPENER, "gi");
  const unclosed = new Set<string>();
  let [closed, copied] = ["", 0];
  const insert = (end: string, at: number, what?: string) => {
    if (at === Infinity) return;
    closed += text.slice(copied, at) + end;
    copied = opener.lastIndex = at;
    if (what) unclosed.add(what);
  };

  const comment = (from: number) => {
    // The dashes of `<!-->` both open and close it.
    const end = next("--!?>", from - 2);
    const bracket = next(">", from);
    const mistyped =
      bracket < Math.min(end, next("<", from)) && /-\s*$/.test(text.slice(from, bracket).slice(-9));
    if (end !== Infinity && !(mistyped && next("<!--", from) < end)) opener.lastIndex = Math.max(end, from);
    else if (next("<", from) < bracket) insert("-->", next("<", from), "a comment");
    else insert(" --", bracket, "a comment");
  };
  const quote = (from: number) => {
    const end = next('"', from);
    const ends = /[\s/>]/.test(text[end + 1] ?? "") && !/[\s=]/.test(text[end - 1] ?? "");
    if (next("<", from) < end && !ends) insert('"', from - 1, "a quoted value");
  };
  const element = (tag: string, name: string, from: number) => {
    const end = next(`</${name}[\\s/>]`, from);
    const again = next(`<${name}[\\s/>]`, from) < end;
    if (/(?:["'\s]|^<\w+)\/>$/.test(tag) && (again || end === Infinity)) {
      insert(`</${name}>`, from);
      return;
    }
    // A script that is loaded from a file has no tags of its own to write.
    const loaded = name === "script" && /\ssrc\s*=/i.test(tag) && next("\\S", from) === next(NEXT_TAG, from);
    const inHead = /^(?:title|style|script)$/.test(name) && next("\\n[ \\t]*</head>\\s*<body", from) < end;
    const missing = end === Infinity || (again && (loaded || NEVER_NESTED.test(name) || inHead));
    const place = loaded ? AT_ONCE : LIKELY_END[name];
    if (missing && place) {
      const at = next(place, from);
      insert(`</${name}>`, at < end ? at : next(NEXT_TAG, from), `<${name}>`);
    } else if (RAW_TEXT.test(name)) opener.lastIndex = Math.min(end, text.length);
  };

  for (let match = opener.exec(text); match; match = opener.exec(text)) {
    const [tag, quoted, name] = match;
    if (name) element(tag, name.toLowerCase(), opener.lastIndex);
    else if (quoted) quote(opener.lastIndex);
    else comment(opener.lastIndex);
  }
  return { text: closed + text.slice(copied), unclosed: [...unclosed] };
}

const HIDING = /^(?:title|textarea|iframe|noscript|noframes|noembed|button|object|video|audio)$/;

const sourceOf = (node: Element): string =>
  node.childNodes
    .map((each) => (isText(each) ? each.value : isElement(each) ? sourceOf(each) : ""))
    .join(" ");

/** Names the element or comment that hides more words than the page shows, which suggests a misplaced end tag. */
export function elementHidingText(document: ParentNode, body: Element): string | undefined {
  let most = { words: 30, name: "" };
  const visit = (parent: ParentNode) => {
    for (const node of parent.childNodes) {
      const hides = isElement(node) && HIDING.test(node.tagName);
      // Comments are hidden on purpose, unless one holds the start of the next.
      const markup = hides ? sourceOf(node) : isComment(node) && node.data.includes("<!--") ? node.data : "";
      const words = markup ? countWords(markup.replace(/<[^<>]*>/g, " ")) : 0;
      if (words > most.words) most = { words, name: hides ? `<${node.nodeName}>` : "a comment" };
      if (isElement(node) && !hides) visit(node);
    }
  };
  visit(document);
  if (!most.name) return undefined;
  // The text in these is also counted as visible, so it is subtracted.
  const twice = /object|video|audio/.test(most.name) ? most.words : 0;
  return most.words > countWords(visibleText(body)) - twice ? most.name : undefined;
}
