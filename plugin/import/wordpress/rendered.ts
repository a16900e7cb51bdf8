// Finds, in the HTML that WordPress rendered for a whole post, what each shortcode and dynamic block became.
import { filterHtml } from "../../html/index.ts";
import { type DynamicContent, keyOfSource, RENDERED_ATTRIBUTE } from "./conversion.ts";
import { convertRaw } from "./convert.ts";
import { iframeLink } from "./embeds.ts";
import { isLetters, type Token, tokenise } from "./tokens.ts";

/** What dynamic content shows, by `keyOfSource`. Null means just what the shortcode encloses. */
export type RenderedParts = Record<string, string | null>;

/** The key for a null, which must stay the same when the enclosed text is edited. */
const keyOfWrapper = ({ name, settings }: DynamicContent) => keyOfSource(`${name} ${settings}`);

export function renderingOf(content: DynamicContent, parts: RenderedParts = {}): string | null | undefined {
  return parts[keyOfSource(content.source)] ?? parts[keyOfWrapper(content)];
}

/** How many tokens must agree to find a place in the rendered HTML. */
const ANCHOR = 8;
/** WordPress adds and removes these around shortcodes. */
const LOOSE_TAGS = /^(?:p|br|)$/;

/** WordPress curls quotes and dashes as it renders, so only letters and tags are compared. */
const landmarks = (html: string) =>
  tokenise(html).filter(
    (token) => isLetters(token) || token.kind === "rendered" || !LOOSE_TAGS.test(token.name),
  );

const wordsOf = (html: string) =>
  tokenise(html, true)
    .filter(isLetters)
    .map(({ key }) => key.toLowerCase());

/** Without what cannot work in a copy: comments, forms and players. It is filtered like any import. */
function cleanRendered(html: string): string {
  const linked = html
    .replace(/<!--[\s\S]*?-->|<form[\s>][\s\S]*?<\/form>/gi, "")
    .replace(/<iframe[\s>][\s\S]*?<\/iframe>/gi, iframeLink)
    .replaceAll(` ${RENDERED_ATTRIBUTE}=`, " data-source=");
  const clean = filterHtml(linked, "filtered_html")
    .html.replace(/<p>\s*<\/p>/g, "")
    .trim();
  return /<(?:img|audio|video|hr)\b/.test(clean) || wordsOf(clean).length > 0 ? clean : "";
}

function matchesAt(tokens: Token[], at: number, wanted: Token[]): boolean {
  return wanted.every(({ key }, n) => tokens[at + n]?.key.toLowerCase() === key.toLowerCase());
}

/** The places from `start` on at which every tag opened since has been closed. */
function* balancedEnds(tokens: Token[], start: number): Generator<number> {
  for (let at = start, depth = 0; depth >= 0 && at <= tokens.length; at++) {
    if (depth === 0) yield at;
    depth += tokens[at]?.kind === "open" ? 1 : tokens[at]?.kind === "close" ? -1 : 0;
  }
}

/** Where a rendering that starts at `start` ends, given the tokens that follow it in the raw text. */
function endOfRendering(
  tokens: Token[],
  start: number,
  next: Token[],
  isLast: boolean,
  content: DynamicContent,
) {
  const ends = [...balancedEnds(tokens, start)];
  if (
    isLast &&
    ends.includes(tokens.length - next.length) &&
    matchesAt(tokens, tokens.length - next.length, next)
  )
    return tokens.length - next.length;
  const first = tokens[start];
  const isOwnBlock = first?.text.includes(`wp-block-${content.name.replace("/", "-")}`);
  if (next.length > 0)
    // The first tokens of the rendering may look like what follows it, so the longest agreement is tried first.
    for (const length of [next.length, ANCHOR, 2]) {
      const end = ends.find(
        (at) => !(isOwnBlock && at === start) && matchesAt(tokens, at, next.slice(0, length)),
      );
      if (end !== undefined) return end;
    }
  if (next.length > 0) return undefined;
  // Another rendering follows directly. An element goes to the block that its class names, or else to the first.
  const isOthers = content.kind === "block" && !isOwnBlock && /^(?!block$|pattern$)[^/]+$/.test(content.name);
  if (isLast || !first) return ends.at(-1);
  if (isOthers && /\swp-block-|"wp-block-/.test(first.text)) return start;
  return (
    ends.find((at) => at > start && tokens[at - 1]?.kind !== "word" && tokens[at - 1]?.name !== "style") ??
    ends.at(-1)
  );
}

/** Where `wanted` ends in `tokens`, from `from` on. Plugins may have added to it, so its last tokens are enough. */
function endOfStatic(tokens: Token[], from: number, wanted: Token[]): number | undefined {
  if (matchesAt(tokens, from, wanted)) return from + wanted.length;
  for (const length of [4 * ANCHOR, ANCHOR, 3]) {
    const tail = wanted.slice(-length);
    for (let at = from; at < tokens.length; at++) if (matchesAt(tokens, at, tail)) return at + tail.length;
  }
  return undefined;
}

/** The rendering's HTML, without the punctuation and paragraph tags that the raw text has around it. */
function sliceRendering(
  html: string,
  tokens: Token[],
  start: number,
  end: number,
  around: [string, string],
): string {
  const marks = (text: string) => tokenise(text).filter(({ kind }) => kind === "word").length;
  const [from, to] = [tokens[start - 1]?.end ?? 0, tokens[end]?.start ?? html.length];
  const inside = tokenise(html.slice(from, to)).filter(({ kind, name }) => kind !== "space" && name !== "br");
  const isEdge = (token: Token | undefined) => token && !isLetters(token) && LOOSE_TAGS.test(token.name);
  for (let left = marks(around[0]); isEdge(inside[0]) && (left > 0 || inside[0]?.kind === "close"); )
    if (inside.shift()?.kind === "word") left--;
  for (let left = marks(around[1]); isEdge(inside.at(-1)) && (left > 0 || inside.at(-1)?.kind === "open"); )
    if (inside.pop()?.kind === "word") left--;
  const slice = html.slice(from + (inside[0]?.start ?? 0), from + (inside.at(-1)?.end ?? 0));
  const [, text] = /^(?:<p>)?((?:(?!<\/?p[\s>])[\s\S])*)(?:<\/p>)?$/.exec(slice) ?? [];
  return cleanRendered(text ?? slice);
}

export function findRenderedParts(raw: string, rendered: string): RenderedParts {
  const contents = new Map<string, DynamicContent>();
  const { html } = convertRaw(raw, {
    marksRendered: true,
    render(content) {
      // WordPress shows a shortcode that no plugin knows as it was typed.
      const count = (text: string) => text.split(new RegExp(`(?<!\\[)\\[${content.name}(?![\\w-])`)).length;
      if (content.kind === "shortcode" && count(rendered) >= count(raw)) return undefined;
      contents.set(`<rendered ${keyOfSource(content.source)}>`, content);
      return "?";
    },
  });
  const [own, theirs] = [landmarks(html), landmarks(rendered)];
  const places = own.flatMap((token, at) => (token.kind === "rendered" ? at : []));
  const found: RenderedParts = {};
  let position = 0;
  for (const [n, place] of places.entries()) {
    const token = own[place];
    const content = contents.get(token?.key ?? "");
    const start = endOfStatic(theirs, position, own.slice((places[n - 1] ?? -1) + 1, place));
    if (!token || start === undefined) continue;
    const player: DynamicContent = { kind: "shortcode", name: "", source: "", settings: "" };
    const end = endOfRendering(
      theirs,
      start,
      own.slice(place + 1, places[n + 1]),
      n === places.length - 1,
      content ?? player,
    );
    position = end ?? start;
    if (!content || end === undefined) continue;
    const before = html.slice(own[place - 1]?.end ?? 0, token.start);
    const shown = sliceRendering(rendered, theirs, start, end, [
      before,
      html.slice(token.end, own[place + 1]?.start),
    ]);
    const showsInner =
      content.inner &&
      !/<img\b/.test(shown) &&
      wordsOf(content.inner).join() === wordsOf(shown).join() &&
      shown !== "";
    if (showsInner) found[keyOfWrapper(content)] = null;
    else found[keyOfSource(content.source)] ||= shown;
  }
  return found;
}

/** Whether a body has a paragraph that WordPress did not show to a visitor. */
export function hasWithheldText(body: string, rendered: string): boolean {
  const letters = wordsOf(rendered).join("");
  const paragraphs: string[][] = [[]];
  // An embedded address is shown as a player.
  for (const token of tokenise(
    body.replace(/>https?:[^\s<]+<\/a>|<pre[\s>][\s\S]*?<\/pre>/g, (all) => (all[0] === ">" ? "></a>" : "")),
  )) {
    if (token.isBlock || token.kind === "rendered") paragraphs.push([]);
    else if (isLetters(token)) paragraphs.at(-1)?.push(token.key.toLowerCase());
  }
  return paragraphs.some((words) => {
    const pairs = words.length === 1 ? words : words.slice(1).map((word, at) => words[at] + word);
    return pairs.filter((pair) => !letters.includes(pair)).length > pairs.length / 2;
  });
}
