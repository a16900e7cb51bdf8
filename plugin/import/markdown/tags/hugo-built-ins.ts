/** What the shortcodes that come with Hugo stand for. Players and posts from other sites become links. */
import { escapeHtml } from "../../../html/index.ts";
import { renderMarkdown } from "../syntax.ts";
import { linkTo } from "./markup.ts";

export interface HugoPage {
  isHtml: boolean;
  /** Hugo leaves blocks of HTML out of the page. */
  dropsRawHtml: boolean;
  /** The URL that `ref` and `relref` give. */
  urlOf(reference: string, language: string | undefined): string | undefined;
  /** A value of the page's front matter, or else of the site's `params`. */
  param(name: string): unknown;
}

/** Finds an argument by its name, or else by its position. */
export type ShortcodeArgument = (name: string, position?: number) => string | undefined;

/** Returns undefined if the arguments are not the built-in shortcode's, as when a theme has replaced it. */
type BuiltIn = (argument: ShortcodeArgument, page: HugoPage) => string | undefined;

const attribute = (name: string, value?: string) => (value ? ` ${name}="${escapeHtml(value)}"` : "");
const inline = (text = "") => renderMarkdown(text.replace(/\s+/g, " "), true);
const wrap = (tag: string, html: string) => html && `<${tag}>${html}</${tag}>`;

const figure: BuiltIn = (argument) => {
  if (!argument("src")) return undefined;
  const linked = (url: string | undefined, html: string) =>
    url ? `<a${attribute("href", url)}>${html}</a>` : html;
  const sizes = ["width", "height"].map((name) => attribute(name, argument(name))).join("");
  const alt = escapeHtml(argument("alt") ?? argument("caption") ?? "");
  const image = `<img${attribute("src", argument("src"))} alt="${alt}"${sizes}>`;
  const credit = argument("attr") && linked(argument("attrlink"), inline(argument("attr")));
  const title = wrap("strong", escapeHtml(argument("title") ?? ""));
  const caption = wrap("figcaption", [title, inline(argument("caption")), credit].filter(Boolean).join(" "));
  const own = attribute("class", argument("class"));
  return `<figure${own}>${linked(argument("link"), image)}${caption}</figure>`.replaceAll("\n", " ");
};

const player =
  (start: string): BuiltIn =>
  (argument) => {
    const id = argument("id", 0);
    return id && linkTo(start + id, argument("title"));
  };

const post: BuiltIn = (argument) => {
  const [user, id] = [argument("user", 0), argument("id", 1)];
  if (!user && !id) return undefined;
  return linkTo(`https://twitter.com/${user && id ? user : "i"}/status/${id ?? user}`);
};

const reference: BuiltIn = (argument, page) => page.urlOf(argument("path", 0) ?? "", argument("lang"));

const BUILT_INS: Record<string, BuiltIn> = {
  figure,
  youtube: player("https://www.youtube.com/watch?v="),
  vimeo: player("https://vimeo.com/"),
  instagram: player("https://www.instagram.com/p/"),
  tweet: post,
  twitter: post,
  x: post,
  gist: (argument) =>
    argument("", 1) && linkTo(`https://gist.github.com/${argument("", 0)}/${argument("", 1)}`),
  ref: reference,
  relref: reference,
  param(argument, page) {
    const value = page.param(argument("", 0) ?? "");
    return value === undefined || typeof value === "object" ? undefined : escapeHtml(String(value));
  },
};

export function builtInShortcode(name: string, argument: ShortcodeArgument, page: HugoPage) {
  const own = name.replace(/_simple$/, "");
  return Object.hasOwn(BUILT_INS, own) ? BUILT_INS[own]?.(argument, page) : undefined;
}
