// Writes new content as WordPress's editors would: as blocks, or as a classic post's text.
import { escapeHtml, rewriteLinks } from "../../../html/index.ts";
import { decodeEntities } from "../../plain-text.ts";
import { shortcodeAttributes } from "../shortcode-attributes.ts";
import type { Token } from "../tokens.ts";
import type { EditContext } from "./context.ts";
import { isContent, type Unit } from "./outline.ts";

export const attributesOf = (token: Token | undefined): Map<string, string> =>
  shortcodeAttributes(token?.name ? token.text.slice(0, token.text.indexOf(">")) : "");

function writeToken(token: Token, context: EditContext): string {
  if (token.kind === "word" || token.kind === "space")
    return token.text === '"' ? '"' : escapeHtml(token.text).replace("\u00a0", "&nbsp;");
  // Typed by hand, a block's comment could leave the post's blocks unbalanced.
  if (/^<!--\s*\/?wp:/.test(token.text)) return "";
  if (token.key === "<break>") return token.text;
  if (token.kind !== "rendered") return rewriteLinks(token.text, context.addresses.toRemote);
  const source = context.map.sourceOf(token);
  if (source === undefined)
    context.unsent.add(
      "it has a part that WordPress rendered for another page. Add its block or shortcode in WordPress.",
    );
  return source ?? "";
}

/** In a classic post a line end is a `<br>`, but two would end the paragraph. */
export function writeTokens(tokens: Token[], context: EditContext, breaksAsNewlines = false): string {
  const isNewline = (at: number) =>
    breaksAsNewlines &&
    tokens[at]?.text === "<br>" &&
    [tokens[at - 1], tokens[at + 1]].every((it) => it && it.name !== "br" && !it.isBlock);
  return tokens
    .map((token, at) => (isNewline(at) ? context.map.newline : writeToken(token, context)))
    .join("");
}

const innerOf = (unit: Unit) => (unit.name === "#text" ? unit.tokens : unit.tokens.slice(1, -1));

/** A paragraph of a classic post, which has no tag unless the tag has attributes. */
export function writeClassic(unit: Unit, context: EditContext): string {
  const isBare = unit.name === "#text" || unit.tokens[0]?.text === "<p>";
  return isBare ? writeTokens(innerOf(unit), context, true) : writeTokens(unit.tokens, context);
}

/** JSON as WordPress writes it in a block's comment. */
export function blockJson(value: unknown): string {
  return JSON.stringify(value).replace(/--|[<>&]|\\"/g, (mark) =>
    [...mark.replace("\\", "")].map((character) => `\\u00${character.charCodeAt(0).toString(16)}`).join(""),
  );
}

function block(name: string, html: string, settings: Record<string, unknown> = {}): string {
  const json = blockJson(settings);
  return `<!-- wp:${name} ${json === "{}" ? "" : `${json} `}-->\n${html}\n<!-- /wp:${name} -->`;
}

const hasOnly = (token: Token | undefined, names: string) =>
  [...attributesOf(token).keys()].every((name) => names.split(" ").includes(name));

/** The text of a list item or a cell, which editors may wrap in a paragraph. Undefined if it has other blocks. */
function soleText(children: Unit[], context: EditContext): string | undefined {
  const isText = children.every(({ name, tokens }) => name === "#text" || tokens[0]?.text === "<p>");
  return isText ? children.map((child) => writeTokens(innerOf(child), context)).join("<br>") : undefined;
}

function listItemBlock(item: Unit, context: EditContext): string | undefined {
  const lists = item.children.filter(({ name }) => name === "ul" || name === "ol");
  const text = soleText(item.children.slice(0, item.children.length - lists.length), context);
  const nested = lists.map((list) => listBlock(list, context));
  if (item.name !== "li" || text === undefined || nested.includes(undefined)) return undefined;
  return block("list-item", `<li>${text}${nested.join("")}</li>`);
}

function listBlock({ name, tokens, children }: Unit, context: EditContext): string | undefined {
  const items = children.map((item) => listItemBlock(item, context));
  if (items.includes(undefined) || !hasOnly(tokens[0], "class start")) return undefined;
  const start = Number(attributesOf(tokens[0]).get("start")) || undefined;
  const html = `<${name}${start ? ` start="${start}"` : ""}>${items.join("\n\n")}</${name}>`;
  return block("list", html, name === "ol" ? { ordered: true, start } : {});
}

/** For a picture that is alone in its paragraph or figure, but for a link around it and a caption. */
function imageBlock(unit: Unit, context: EditContext): string | undefined {
  const caption = unit.children.find(({ name }) => name === "figcaption");
  const tokens = innerOf(unit).filter((token) => !caption?.tokens.includes(token) && token.name !== "p");
  if (!/^(?:img|a,img,a)$/.test(tokens.map(({ name }) => name).join())) return undefined;
  const [link, picture] = tokens.length === 1 ? [undefined, tokens[0]] : tokens;
  const remote = (token: Token | undefined, name: string) =>
    context.addresses.toRemote(decodeEntities(attributesOf(token).get(name) ?? ""));
  const id = context.addresses.mediaId?.(remote(picture, "src"));
  const size = ["width", "height"].flatMap((name) => attributesOf(picture).get(name) ?? []);
  const words = caption ? soleText(caption.children, context) : "";
  // How a block holds a size differs between versions of WordPress.
  if (size.length > 0 || words === undefined || !hasOnly(picture, "src alt class")) return undefined;
  const img = `<img src="${escapeHtml(remote(picture, "src"))}" alt="${attributesOf(picture).get("alt") ?? ""}"${id ? ` class="wp-image-${id}"` : ""}/>`;
  const linked = link ? `<a href="${escapeHtml(remote(link, "href"))}">${img}</a>` : img;
  const html = `<figure class="wp-block-image">${linked}${words && `<figcaption class="wp-element-caption">${words}</figcaption>`}</figure>`;
  return block("image", html, { id, linkDestination: link && "custom" });
}

function textBlock(unit: Unit, context: EditContext): string | undefined {
  const tag = unit.name === "#text" ? undefined : unit.tokens[0];
  if (!hasOnly(tag, unit.name === "p" ? "class" : "class id") || innerOf(unit).some(({ isBlock }) => isBlock))
    return undefined;
  const html = tag ? writeTokens(unit.tokens, context) : `<p>${writeTokens(unit.tokens, context)}</p>`;
  const className = attributesOf(tag).get("class");
  const level = Number(unit.name.slice(1)) || undefined;
  return block(level ? "heading" : "paragraph", html, { level: level === 2 ? undefined : level, className });
}

function knownBlock(unit: Unit, context: EditContext): string | undefined {
  const { name, tokens, children } = unit;
  const only = tokens
    .filter(isContent)
    .map(({ text }) => text)
    .join("");
  if (/^<!--(?:more|nextpage)-->$/.test(only)) return block(only.slice(4, -3), only);
  if (/^(?:p|#text)$/.test(name)) return imageBlock(unit, context) ?? textBlock(unit, context);
  if (/^h\d$/.test(name)) return textBlock(unit, context);
  if (name === "figure") return imageBlock(unit, context);
  if (name === "li") return listItemBlock(unit, context);
  if (name === "ul" || name === "ol") return listBlock(unit, context);
  if (name === "hr") return block("separator", '<hr class="wp-block-separator has-alpha-channel-opacity"/>');
  if (tokens[0]?.text !== `<${name}>`) return undefined;
  if (name === "blockquote")
    return block(
      "quote",
      `<blockquote class="wp-block-quote">${children.map((child) => writeBlock(child, context)).join("\n\n")}</blockquote>`,
    );
  const code = name === "pre" ? innerOf(unit).filter((token) => token.name !== "code") : undefined;
  if (code?.every(({ kind }) => kind === "word"))
    return block(
      "code",
      `<pre class="wp-block-code"><code>${writeTokens(code, context).replaceAll("[", "&#91;")}</code></pre>`,
    );
  const isPlainTable =
    name === "table" &&
    tokens.every((token) => !token.isBlock || (/^t[rdhbfa]/.test(token.name) && token.text === token.key));
  return isPlainTable
    ? block("table", `<figure class="wp-block-table">${writeTokens(tokens, context)}</figure>`)
    : undefined;
}

/** A unit as a block that the editor finds valid. What no block of WordPress's can hold becomes an HTML block. */
export function writeBlock(unit: Unit, context: EditContext): string {
  const known = context.blockText(unit) ?? knownBlock(unit, context);
  if (known) return known;
  const html = writeTokens(unit.tokens, context);
  if (unit.name === "#rendered" && html.startsWith("<!-- wp:")) return html;
  if (unit.name === "li") return block("list-item", `<li>${writeTokens(innerOf(unit), context)}</li>`);
  return block(unit.name === "#rendered" && html.startsWith("[") ? "shortcode" : "html", html);
}
