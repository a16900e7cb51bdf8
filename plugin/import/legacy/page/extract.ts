import { posix } from "node:path";
import { type Problem, timestamp } from "../../../core/index.ts";
import { encodePath } from "../../../format/index.ts";
import { cleanLine, type Element, filterHtml, rewriteLinks, serialise } from "../../../html/index.ts";
import { type Found, findContent } from "../content/find-content.ts";
import type { Template } from "../content/template.ts";
import { create, find, findAll, lineOf, wrapIn } from "../elements.ts";
import type { Drawing, LegacyAsset, LegacyOptions, LegacyPage } from "../types.ts";
import { keepReadable } from "./colours.ts";
import { firstOf, type Metas, metadataOf, readMetas } from "./metadata.ts";
import { cleanWord, isFromWord, wordProperties } from "./ms-word.ts";
import { type Markup, parseMarkup, toXml } from "./parse.ts";
import { compileSelector, type Selector } from "./selector.ts";
import { anchorsIn, flattenLayout, lostAnchors, makeStatic, unwrap } from "./tidy.ts";
import { takeTitle, titleClues } from "./title.ts";
import type { SiteNames } from "./title-patterns.ts";
import { hidingPlace } from "./unclosed.ts";

/** A page, decoded, with its includes in place. */
export interface PageText {
  source: string;
  text: string;
  encoding: string;
  mtime?: Date | number;
  notes: Problem[];
}

/** What the pipeline knows besides the page itself. */
export interface Surroundings {
  identity: Pick<LegacyPage["node"], "uuid" | "alias" | "formerAliases">;
  template?: Template;
  siteNames?: SiteNames;
  selector?: Selector;
  transform?: LegacyOptions["transform"];
  /** The new URL for a link, given the page's `<base>`. */
  link(url: string, base?: string): { url: string; broken?: boolean; asset?: LegacyAsset };
  /** The site path for the page's nth drawing, where drawings can be kept. */
  drawingPath?(number: number): string;
}

const DRUPAL_CONTENT = compileSelector("div#content");

function selected(matches: Element[]): Element {
  const [only] = matches;
  if (only && matches.length === 1 && /^(?:body|div|td|main|article|section)$/.test(only.tagName))
    return only;
  // A cell or an item cannot stand without its table or list.
  const parts = matches.map((each) =>
    /^(?:t[dh]|li|dd|html)$/.test(each.tagName) ? wrapIn("div", each.childNodes) : each,
  );
  const blocks = parts.map((each) => (/^t(?:r|body)$/.test(each.tagName) ? wrapIn("table", [each]) : each));
  return wrapIn("div", blocks);
}

/** The content by the user's own rule, or by Drupal's. A transform's metadata goes into `metas`. */
async function chosenContent(
  page: PageText,
  { document }: Markup,
  metas: Metas,
  around: Surroundings,
): Promise<Found | undefined> {
  const matches = around.selector?.(document) ?? [];
  if (matches.length > 0) return { root: selected(matches), method: "selector", layout: [] };
  const html = around.transform && find(parseMarkup(page.text).document, () => true);
  const answer = html && (await around.transform?.(toXml(html), page.source));
  const result = answer?.trim() ? parseMarkup(answer) : undefined;
  if (result && (lineOf(result.body) || find(result.body, "img"))) {
    const given = readMetas(result.document);
    for (const [name, values] of given) metas.set(name, values);
    const title = firstOf(given, "dc.title", "<title>");
    if (title) metas.set("dc.title", [title]);
    return { root: result.body, method: "transform", layout: [] };
  }
  const [drupal] = firstOf(metas, "drupal:nid", "drupal:path") ? DRUPAL_CONTENT(document) : [];
  return drupal && { root: drupal, method: "marked", detail: "Drupal's static module", layout: [] };
}

/** A frameset has no body. What it offers is its frames. */
function framesAsLinks(markup: Markup): void {
  const frames = findAll(markup.document, "frame");
  for (const { attrs } of frames)
    markup.body.childNodes.push(wrapIn("p", [Object.assign(create("iframe"), { attrs })]));
}

function titleFromName(source: string): string {
  const { dir, name } = posix.parse(source);
  const stem = /^(?:index|default)$/i.test(name) ? posix.basename(dir) || "Home" : name;
  return stem.normalize("NFC").replace(/[-_]+/g, " ").trim() || "Untitled";
}

/** The pipeline for one page. Throws an OffprintError whose message does not name the page. */
export async function extract(page: PageText, around: Surroundings): Promise<LegacyPage> {
  const { source } = page;
  const notes = [...page.notes];
  const note = (code: string, message: string) => notes.push({ item: source, code, message });
  const markup = parseMarkup(page.text);
  const { document, body } = markup;
  for (const what of markup.unclosed)
    note("doubtful", `${what} is never closed, so its end was guessed. Check the page, or close it.`);
  const hiding = body.parentNode && hidingPlace(document, body);
  if (hiding) note("doubtful", `most of its text is inside ${hiding}, and is not shown. Check the page.`);
  const metas = readMetas(document);
  const anchors = anchorsIn(body);
  const headlines = findAll(body, "h1").map(lineOf);
  if (!body.parentNode) framesAsLinks(markup);

  const chosen = await chosenContent(page, markup, metas, around);
  if (around.selector && chosen?.method !== "selector")
    note("doubtful", "the selector matches nothing here, so it was not used.");
  if (around.transform && !chosen) note("doubtful", "the template gave nothing here, so it was not used.");
  const clues = titleClues(metas, body, around.siteNames);
  const found =
    chosen ?? findContent({ document, body, source, template: around.template, isTitle: clues.isTitle });
  if (found.doubt) note("doubtful", `${found.doubt}. Check the page, or give a selector.`);

  const { root } = found;
  flattenLayout(found.layout);
  if (isFromWord(page.text)) {
    cleanWord(root);
    for (const [name, value] of wordProperties(page.text)) if (!metas.has(name)) metas.set(name, [value]);
  }
  const drawings: Drawing[] = [];
  makeStatic(root, (svg) => {
    const path = around.drawingPath?.(drawings.length + 1);
    if (path) drawings.push({ path, svg });
    return path && `/${encodePath(path)}`;
  });
  const outerHeadline = found.method === "marked" && headlines.length === 1 ? headlines[0] : undefined;
  const taken = takeTitle(root, clues, outerHeadline ?? "");
  const title = clues.firm ? taken : (around.siteNames?.stripHeadline(taken) ?? taken);
  const content = wrapIn("div", unwrap(root));
  keepReadable(content, body);

  const broken = new Set<string>();
  const assets = new Map<string, LegacyAsset>();
  const base = firstOf(metas, "<base>");
  const made = new Set(drawings.map(({ path }) => `/${encodePath(path)}`));
  // Links come first: the filter would drop `file:` URLs that name files of the folder.
  const linked = rewriteLinks(serialise([...lostAnchors(content, anchors), ...content.childNodes]), (url) => {
    if (made.has(url)) return url;
    const link = around.link(url, base);
    if (link.asset) assets.set(link.asset.source, link.asset);
    if (link.broken) broken.add(url);
    return link.url;
  });
  const { html, dropped } = filterHtml(linked, "filtered_html");

  const { node, badDates } = metadataOf(metas);
  for (const message of badDates) note("date", message);
  const fileDate = node.created === undefined && page.mtime !== undefined ? timestamp(page.mtime) : undefined;
  return {
    source,
    encoding: page.encoding,
    node: {
      ...around.identity,
      title: cleanLine(title || titleFromName(source)),
      body: html,
      format: "filtered_html",
      ...(fileDate && { created: fileDate, modified: fileDate }),
      ...node,
    },
    datesFromFile: fileDate !== undefined,
    assets: [...assets.values()],
    drawings,
    method: found.method,
    detail: found.detail,
    dropped,
    brokenLinks: [...broken],
    notes,
  };
}
