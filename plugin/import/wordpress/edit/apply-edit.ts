import { filterHtml, htmlFingerprint, linksIn, rewriteLinks } from "../../../html/index.ts";
import { decodeEntities, htmlToPlainText } from "../../plain-text.ts";
import { bodyOfSource, FEATURED_CLASS, type FeaturedImage, type PostSource } from "../source.ts";
import { type Token, tokenise } from "../tokens.ts";
import type { EditContext, PostAddresses } from "./context.ts";
import { applySplices, hunksOf } from "./diff.ts";
import { contentKeys, outlineOf, signatureOf, significantTokens, type Unit } from "./outline.ts";
import { patchUnit } from "./patch-blocks.ts";
import { RawMap } from "./raw-map.ts";
import { restoreRebuiltMarkup, wasRebuilt } from "./rebuilt.ts";
import { attributesOf } from "./write-new.ts";

export interface BodyEdit {
  /** The same as the source's if only the formatting was changed. */
  raw: string;
  /** Changes that WordPress cannot take, as sentences with a remedy. If there are any, `raw` must not be sent. */
  unsent: string[];
  notes: string[];
  /** Present if it was changed: WordPress's address of the new picture, or null for none. */
  featuredImage?: string | null;
}

const REBUILT_NOTE =
  "a word processor rebuilt its markup, so only its words, paragraphs, links and pictures were compared. Change other formatting in WordPress.";

/** Takes the featured image out of a body's tokens, and returns it. */
function takeFeaturedImage(tokens: Token[]): FeaturedImage | undefined {
  const at = tokens.findIndex(
    (token) => token.name === "figure" && attributesOf(token).get("class") === FEATURED_CLASS,
  );
  if (at < 0 || tokens[at + 1]?.name !== "img" || tokens[at + 2]?.key !== "</figure>") return undefined;
  const attributes = attributesOf(tokens.splice(at, 3)[1]);
  return {
    url: decodeEntities(attributes.get("src") ?? ""),
    alt: decodeEntities(attributes.get("alt") ?? ""),
  };
}

const shownBy = (html: string) =>
  [
    ...tokenise(html, true).flatMap(({ kind, key }) => (kind === "word" ? key.trim() : [])),
    ...linksIn(html).map((url) => url.replace(/[^!-~]+/gu, encodeURI)),
  ].join("");

function checkRenderedParts(before: Token[], after: Token[], { unsent, notes }: EditContext): void {
  for (const token of after) {
    const old = token.kind === "rendered" ? before.find(({ key }) => key === token.key) : undefined;
    if (!old || old.text === token.text || htmlFingerprint(old.text) === htmlFingerprint(token.text))
      continue;
    if (shownBy(old.text) === shownBy(token.text)) {
      notes.add("formatting inside a part that WordPress makes from a shortcode or a block is not sent.");
      continue;
    }
    const words = htmlToPlainText(old.text).slice(0, 40).trim();
    unsent.add(
      `it has an edit inside a part that WordPress makes from a shortcode or a block${words && ` ("${words}")`}. Undo that edit, and change the part in WordPress.`,
    );
  }
}

/** Reads the new raw text back, as the last guard against an edit that went astray in tangled markup. */
function checkResult(
  source: PostSource,
  before: Token[],
  after: Token[],
  { addresses, unsent }: EditContext,
): void {
  const count = (tokens: Token[]) => tokens.filter(({ key }) => key === "[").length;
  // A shortcode that was just typed does not read back as text.
  if (count(after) > count(before)) return;
  // A new picture's address is not the same once it is uploaded.
  const keysIn = (tokens: Token[]) => contentKeys(tokens).map((key) => key.replace(/^<img .*/s, "<img>"));
  const [wanted, got] = [
    keysIn(after),
    keysIn(significantTokens(bodyOfSource(source, addresses.toLocal).body)),
  ];
  const [hunk] = wanted.join("") === got.join("") ? [] : hunksOf(got, wanted);
  if (!hunk) return;
  const words = wanted
    .slice(Math.max(0, hunk.from - 3), hunk.from + 4)
    .filter((key) => key[0] !== "<")
    .join(" ");
  unsent.add(
    `the edit near "${words}" has no clear place in WordPress's text. Undo it, and make it in WordPress.`,
  );
}

function blockTextIn(parent: Unit, wanted: Unit, map: RawMap): string | undefined {
  for (const unit of parent.children) {
    const extent =
      unit.name === wanted.name && signatureOf(unit) === signatureOf(wanted) ? map.extentOf(unit) : undefined;
    const isReusable = extent?.isBlock && map.hiddenIn(extent).length === 0;
    const text =
      extent && isReusable ? map.raw.slice(extent.start, extent.end) : blockTextIn(unit, wanted, map);
    if (text) return text;
  }
  return undefined;
}

/**
 * Makes in a post's raw text the changes that its body has had, and no others. `before` is the HTML that `source` gave,
 * and is worked out if it is undefined. For a new post, pass an empty `raw`.
 */
export function applyBodyEdit(
  source: PostSource,
  before: string | undefined,
  after: string,
  addresses: PostAddresses,
): BodyEdit {
  const oldHtml = before ?? bodyOfSource(source, addresses.toLocal).body;
  if (oldHtml === after) return { raw: source.raw, unsent: [], notes: [] };
  // Someone who writes a new page as blocks knows what they want.
  if (source.raw === "" && after.startsWith("<!-- wp:"))
    return { raw: rewriteLinks(after, addresses.toRemote), unsent: [], notes: [] };
  const [unsent, notes] = [new Set<string>(), new Set<string>()];
  const isRebuilt = source.raw !== "" && wasRebuilt(oldHtml, after);
  if (isRebuilt) notes.add(REBUILT_NOTE);
  const edited = filterHtml(
    isRebuilt ? restoreRebuiltMarkup(oldHtml, after, unsent) : after,
    "full_html",
  ).html;
  const [old, now] = [significantTokens(oldHtml), significantTokens(edited)];
  const [oldImage, newImage] = [takeFeaturedImage(old), takeFeaturedImage(now)];
  const [map, root] = [new RawMap(source, old), outlineOf(old)];
  const context: EditContext = {
    map,
    addresses,
    unsent,
    notes,
    blockText: (unit) => blockTextIn(root, unit, map),
  };
  checkRenderedParts(old, now, context);
  const raw = applySplices(source.raw, patchUnit(root, outlineOf(now), context));
  if (unsent.size === 0) checkResult({ raw, rendered: source.rendered }, old, now, context);
  const featuredImage = newImage?.url ? addresses.toRemote(newImage.url) : null;
  const isReplaced = oldImage?.url !== newImage?.url;
  if (!isReplaced && oldImage?.alt !== newImage?.alt)
    unsent.add(
      "the featured image's alternative text is kept in WordPress's media library. Undo that change, and make it there.",
    );
  return { raw, unsent: [...unsent], notes: [...notes], ...(isReplaced && { featuredImage }) };
}
