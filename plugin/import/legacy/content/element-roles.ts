import { attributeOf, type Element, wordSet } from "../../../html/index.ts";

const anyOf = (words: string) => new RegExp(`(?:^| )(?:${words.replaceAll(" ", "|")})s?(?: |$)`);

const BOILERPLATE_ROLES = wordSet("navigation banner contentinfo complementary search menu menubar dialog");
const BOILERPLATE = anyOf(
  "\\w*nav nav(?:bar|igation|header|footer|links)? \\w*menu(?:bar)? \\w*sidebar breadcrumb crumb \\w*footer masthead banner header topbar toolbar pager pagination skip",
);
const CLUTTER = anyOf(
  "comment(?:list)? disqus respond reply share sharing sharedaddy social related(?:posts)? recommended recommendation newsletter subscribe subscription signup promo advert(?:isement|ising)? ad sponsor(?:ed)? cookie consent popup modal trending popular",
);
const ARTICLE_EXTRAS = anyOf(
  "byline author bio meta timestamp date dateline tag caption credit widget teaser print copyright hidden sr gallery slideshow carousel cta",
);
export const CONTENT_ID_OR_CLASS =
  /^(?:(?:main|page|primary|body|entry|post|article|story|doc)[-_]?(?:content|body|text)|contents?(?:[-_]?(?:main|area|body))?|main|inhalt|contenu|contenido)$/i;

const HIDING_STYLE = /display\s*:\s*none|visibility\s*:\s*hidden/i;

/** The id and classes of an element, as lower-case words. */
function nameWords(element: Element): string {
  if (element.attrs.length === 0) return "";
  // Blog engines put a post's categories and tags among its classes.
  const classes =
    attributeOf(element, "class")?.replace(/(?:^|\s)(?:category|tag|has|no|with)-\S+/g, "") ?? "";
  const id = element.tagName === "section" ? "" : (attributeOf(element, "id") ?? "");
  return `${id} ${classes}`
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .replace(/[^a-z]+/g, " ");
}

/** Whether the tag, role, id or class says that this is navigation, a header, a footer or a sidebar. */
export function hasBoilerplateName(element: Element): boolean {
  if (/\b(?:foot|end)notes?\b|\bcitation\b/.test(nameWords(element))) return false;
  if (/^(?:nav|footer|header|aside)$/.test(element.tagName)) return true;
  return BOILERPLATE_ROLES.has(attributeOf(element, "role") ?? "") || BOILERPLATE.test(nameWords(element));
}

export function hasFooterName(element: Element): boolean {
  return element.tagName === "footer" || nameWords(element).includes("footer");
}

/** Whether the id or class says that this is comments, sharing buttons, advertising or the like. */
export function hasClutterName(element: Element): boolean {
  return CLUTTER.test(nameWords(element));
}

/** Whether the id or class says that this is a byline, a caption, a date or the like. */
export function hasArticleExtraName(element: Element): boolean {
  return ARTICLE_EXTRAS.test(nameWords(element));
}

export function hasMainContentRole(element: Element): boolean {
  if (element.tagName === "main") return true;
  return attributeOf(element, "role") === "main" || attributeOf(element, "itemprop") === "articleBody";
}

/** Whether the id or a class is a common name for the content, such as `main-content`. */
export function hasMainContentName(element: Element): boolean {
  if (element.attrs.length === 0) return false;
  const names = `${attributeOf(element, "id") ?? ""} ${attributeOf(element, "class") ?? ""}`.split(/\s+/);
  return names.some((name) => CONTENT_ID_OR_CLASS.test(name));
}

export function isUnlikelyContent(element: Element): boolean {
  if (hasClutterName(element) || hasBoilerplateName(element)) return true;
  const style = attributeOf(element, "style") ?? "";
  return attributeOf(element, "hidden") !== undefined || HIDING_STYLE.test(style);
}
