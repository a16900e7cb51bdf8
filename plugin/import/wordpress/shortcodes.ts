import { escapeHtml } from "../../html/index.ts";
import { builderHtml, isBuilderShortcode, isDisabledInBuilder } from "./builders.ts";
import type { Conversion } from "./conversion.ts";
import { isPlayerShortcode, playerLink } from "./embeds.ts";
import { shortcodeAttributes } from "./shortcode-attributes.ts";

export interface Shortcode {
  name: string;
  settings: string;
  open: string;
  /** Undefined if it has no closing tag. */
  inner?: string;
  close: string;
}

/** Converts what a shortcode encloses. */
type MarkInner = (text: string) => string;

/** SyntaxHighlighter's shortcodes, which WordPress.com has too. */
const CODE =
  /^(?:code|sourcecode|source|php|html|css|js|javascript|java|python|ruby|bash|sql|xml|cpp|csharp)$/;

/** Shortcodes that give the same HTML with or without WordPress's rendering. */
export const isSelfContained = (name: string): boolean =>
  /^(?:(?:wp_)?caption|embed|code|sourcecode)$/.test(name);

function markCaption(
  { settings, open, inner = "", close }: Shortcode,
  conversion: Conversion,
  markInner: MarkInner,
) {
  const { parts } = conversion;
  const attributes = shortcodeAttributes(settings);
  // Before WordPress 3.4 the caption was an attribute. Since then it follows the image.
  const [, image = inner, space = "", words = ""] =
    /^(\s*(?:<a\s[^>]*>\s*)?<img\s[^>]*>(?:\s*<\/a>)?)(\s*)([\s\S]*)$/i.exec(inner) ?? [];
  const older = attributes.get("caption")?.trim();
  const caption = (older ? conversion.rendered("", words ? `${older} ` : older) : "") + markInner(words);
  const classes = escapeHtml(`wp-caption ${attributes.get("align") ?? ""}`.trim());
  const id = attributes.get("id") ? ` id="${escapeHtml(attributes.get("id") ?? "")}"` : "";
  return [
    parts.markup(`<figure${id} class="${classes}">`, open),
    markInner(image),
    parts.markup("", space),
    caption && parts.markup("<figcaption>") + caption + parts.markup("</figcaption>"),
    parts.markup("</figure>", close),
  ].join("");
}

function markCode({ settings, open, inner = "", close }: Shortcode, { parts }: Conversion): string {
  const attributes = shortcodeAttributes(settings);
  const language = /^[\w+#-]+$/.exec(attributes.get("language") ?? attributes.get("lang") ?? "")?.[0];
  const [, first = "", text = "", last = ""] =
    /^(\r?\n)?([\s\S]*?)(\r?\n)?$/.exec(parts.sourceOf(inner)) ?? [];
  // The plugin stores code either as it was typed, or with every `<`, `>` and `&` escaped.
  const isEscaped = !/[<>]|&(?!(?:lt|gt|amp|quot|#0?39);)/.test(text);
  const marked = text.replace(isEscaped ? /\0/g : /[<>&\0]/g, (mark) =>
    mark === "\0" ? parts.hide(mark) : parts.markup(escapeHtml(mark), mark),
  );
  const start =
    parts.markup("<pre>", open + first) +
    parts.markup(`<code${language ? ` class="language-${language}"` : ""}>`);
  return start + marked + parts.markup("</code>") + parts.markup("</pre>", last + close);
}

function markBuilder(shortcode: Shortcode, conversion: Conversion, markInner: MarkInner): string {
  const { name, settings, open, inner = "", close } = shortcode;
  const { parts, options } = conversion;
  const attributes = shortcodeAttributes(settings);
  if (isDisabledInBuilder(attributes)) {
    conversion.hidden++;
    return parts.hide(open + inner + close);
  }
  // These enclose code in base64, or the address of their picture.
  if (/^vc_raw_|^fusion_code$/.test(name))
    return markUnknown(shortcode, conversion) ?? parts.hide(open + inner + close);
  const isAddress = /image/.test(name) && /^https?:\S+$/.test(inner);
  if (isAddress) attributes.set("src", inner);
  const isLabel = /button|btn/.test(name) && /^[^<[]+$/.test(inner);
  if (isLabel) attributes.set("button_text", inner);
  const html = builderHtml(name, attributes, options);
  if (isAddress || isLabel) return conversion.rendered(open + inner + close, html, true);
  if (html === "" && inner === "" && !/row|column|section|separator|divider|space|text/.test(name))
    conversion.unrendered.push({ kind: "shortcode", name, source: open, settings });
  if (inner.trim() === "" || /\[\/\w+\]\s*$/.test(inner))
    return conversion.rendered(open, html, true) + markInner(inner) + parts.hide(close);
  // The text of one column must not run on into the next.
  const text = parts.markup("<div>") + markInner(inner) + parts.markup("</div>");
  return conversion.rendered(open, html, true) + text + parts.hide(close);
}

function markUnknown(
  { name, settings, open, inner, close }: Shortcode,
  conversion: Conversion,
  markInner?: MarkInner,
) {
  const source = open + (inner ?? "") + close;
  const html = conversion.render({ kind: "shortcode", name, source, settings, inner });
  if (html === null)
    return markInner && conversion.parts.hide(open) + markInner(inner ?? "") + conversion.parts.hide(close);
  return html === undefined ? undefined : conversion.rendered(source, html);
}

/** Makes parts of one shortcode. Undefined if it stays as text. */
export function markShortcode(shortcode: Shortcode, conversion: Conversion, markInner: MarkInner) {
  const { name, settings, open, inner, close } = shortcode;
  const { parts } = conversion;
  if (/^(?:wp_)?caption$/.test(name) && inner) return markCaption(shortcode, conversion, markInner);
  if (CODE.test(name) && inner !== undefined) return markCode(shortcode, conversion);
  if (name === "embed" && /^https?:[^\s<>"\0]+$/.test(inner ?? ""))
    return parts.markup(`<a href="${inner}">`, open) + inner + parts.markup("</a>", close);
  const link = isPlayerShortcode(name) && playerLink(name, settings, inner);
  if (link) return conversion.rendered(open + (inner ?? "") + close, link);
  const marked = markUnknown(shortcode, conversion, markInner);
  if (marked !== undefined || !isBuilderShortcode(name, inner !== undefined)) return marked;
  conversion.unrendered.pop();
  return markBuilder(shortcode, conversion, markInner);
}
