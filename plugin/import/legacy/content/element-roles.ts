import { attributeOf, type Element, names } from "../../../html/index.ts";

const anyOf = (words: string) => new RegExp(`(?:^| )(?:${words.replaceAll(" ", "|")})s?(?: |$)`);

const CHROME_ROLES = names("navigation banner contentinfo complementary search menu menubar dialog");
const CHROME = anyOf(
  "\\w*nav nav(?:bar|igation|header|footer|links)? \\w*menu(?:bar)? \\w*sidebar breadcrumb crumb \\w*footer masthead banner header topbar toolbar pager pagination skip",
);
const CLUTTER = anyOf(
  "comment(?:list)? disqus respond reply share sharing sharedaddy social related(?:posts)? recommended recommendation newsletter subscribe subscription signup promo advert(?:isement|ising)? ad sponsor(?:ed)? cookie consent popup modal trending popular",
);
const ARTICLE_FURNITURE = anyOf(
  "byline author bio meta timestamp date dateline tag caption credit widget teaser print copyright hidden sr gallery slideshow carousel cta",
);
const CONTENT =
  /^(?:(?:main|page|primary|body|entry|post|article|story|doc)[-_]?(?:content|body|text)|contents?(?:[-_]?(?:main|area|body))?|main|inhalt|contenu|contenido)$/i;

/** The id and classes of an element, as lower-case words. */
function labelOf(element: Element): string {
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

/** Whether the author called this navigation, a header, a footer or a sidebar. */
export function isNamedChrome(element: Element): boolean {
  if (/\b(?:foot|end)notes?\b|\bcitation\b/.test(labelOf(element))) return false;
  if (/^(?:nav|footer|header|aside)$/.test(element.tagName)) return true;
  return CHROME_ROLES.has(attributeOf(element, "role") ?? "") || CHROME.test(labelOf(element));
}

export function isNamedFooter(element: Element): boolean {
  return element.tagName === "footer" || labelOf(element).includes("footer");
}

/** Whether the author called this comments, sharing buttons, advertising or the like. */
export function isNamedClutter(element: Element): boolean {
  return CLUTTER.test(labelOf(element));
}

/** Whether this is a byline, a caption or something else that stands around an article's text. */
export function isNamedFurniture(element: Element): boolean {
  return ARTICLE_FURNITURE.test(labelOf(element));
}

/** Whether a standard says that this element holds the content. */
export function isDeclaredContent(element: Element): boolean {
  return (
    element.tagName === "main" ||
    attributeOf(element, "role") === "main" ||
    attributeOf(element, "itemprop") === "articleBody"
  );
}

export function isContentName(name: string): boolean {
  return CONTENT.test(name);
}

/** Whether the element has an id or class by which content is commonly known. */
export function isNamedContent(element: Element): boolean {
  if (element.attrs.length === 0) return false;
  return `${attributeOf(element, "id") ?? ""} ${attributeOf(element, "class") ?? ""}`
    .split(/\s+/)
    .some(isContentName);
}

export function isHidden(element: Element): boolean {
  return (
    attributeOf(element, "hidden") !== undefined ||
    /display\s*:\s*none|visibility\s*:\s*hidden/i.test(attributeOf(element, "style") ?? "")
  );
}
