import { linkForFrame } from "./embed-code.ts";
import { rebuildLists } from "./lists.ts";
import { inlineClassStyles, stylesToTags } from "./text-styles.ts";

/** What is no part of the text: Word's paragraph marks, reviewers' comments, and hidden text. */
const NOT_TEXT = `style, script, .EOP, .MsoCommentReference, [style*="mso-element:comment"], [hidden],
  [style*="display:none" i], br.Apple-interchange-newline`;
const BLOCKS = "p, div, h1, h2, h3, h4, h5, h6, ul, ol, table, blockquote, pre, hr, figure";

function rename(element: Element, tag: string): void {
  const renamed = element.ownerDocument.createElement(tag);
  for (const { name, value } of element.attributes) if (/span$/.test(name)) renamed.setAttribute(name, value);
  renamed.append(...element.childNodes);
  element.replaceWith(renamed);
}

function nameHeadings(body: Element): void {
  for (const title of body.querySelectorAll("p.MsoTitle")) rename(title, "h1");
  for (const line of body.querySelectorAll("p[role=heading]"))
    rename(line, `h${/^[1-6]$/.exec(line.getAttribute("aria-level") ?? "2")?.[0] ?? 6}`);
  for (const cell of body.querySelectorAll("thead td")) rename(cell, "th");
}

function removeComments(doc: Document): void {
  const walker = doc.createNodeIterator(doc.body, NodeFilter.SHOW_COMMENT);
  for (let node = walker.nextNode(); node; node = walker.nextNode()) (node as Comment).remove();
}

function touchesText(node: Node, side: "previousSibling" | "nextSibling"): boolean {
  const next = node[side];
  if (next instanceof Element) return !next.matches(`${BLOCKS}, br`);
  return !!next && (next.nodeValue?.trim() !== "" || touchesText(next, side));
}

/** Word processors space their paragraphs with empty ones, or with line breaks between them. */
function removeSpacing(body: Element): void {
  for (const line of body.querySelectorAll("p, h1, h2, h3, h4, h5, h6"))
    if (line.textContent.trim() === "" && !line.querySelector("img")) line.remove();
  for (const lineBreak of body.querySelectorAll("br")) {
    const isAmongBlocks = lineBreak.parentElement?.querySelector(BLOCKS);
    if (isAmongBlocks && !touchesText(lineBreak, "previousSibling") && !touchesText(lineBreak, "nextSibling"))
      lineBreak.remove();
  }
  // Tabs, and the gap after a heading's number, come as rows of no-break spaces.
  for (const gap of body.querySelectorAll(
    '[style*="mso-tab-count"], [style*="mso-spacerun"], [style*="mso-list:Ignore"] span',
  ))
    if (gap.textContent.trim() === "") gap.replaceWith(" ");
}

function framesToLinks(doc: Document): void {
  for (const frame of doc.querySelectorAll("iframe")) {
    const link = linkForFrame(frame);
    const line = doc.createElement("p");
    if (link) line.append(Object.assign(doc.createElement("a"), { href: link.href, textContent: link.text }));
    frame.replaceWith(line);
  }
}

/** Rewrites HTML from another program as the plain tags that the editor reads. */
export function cleanPastedHtml(html: string): { html: string; picturesLeftOut: number } {
  // Rows without their table would be dropped by the parser.
  const whole = /^(?:\s*<meta[^>]*>)*\s*<(?:t[rdh]|thead|tbody)\b/i.test(html)
    ? `<table>${html}</table>`
    : html;
  const doc = new DOMParser().parseFromString(whole, "text/html");
  const { body } = doc;
  inlineClassStyles(doc);
  // Word wraps its lines in the middle of a style, which would hide that style from the selectors here.
  for (const element of body.querySelectorAll("[style]"))
    element.setAttribute("style", element.getAttribute("style")?.replace(/:\s+/g, ":") ?? "");
  removeComments(doc);
  for (const element of body.querySelectorAll(NOT_TEXT)) element.remove();
  // The targets of links within the document do not come along.
  for (const link of body.querySelectorAll('a[href^="#"]')) link.removeAttribute("href");
  framesToLinks(doc);
  nameHeadings(body);
  stylesToTags(body);
  rebuildLists(body);
  // Word points to temporary files on the writer's disk, which a web page cannot read.
  const local = [...body.querySelectorAll("img")].filter(({ src }) => !/^(?:https?:|data:|\/)/i.test(src));
  for (const picture of local) picture.remove();
  removeSpacing(body);
  return { html: body.innerHTML, picturesLeftOut: local.length };
}
