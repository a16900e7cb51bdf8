import { isoTimestamp, type Problem } from "../../../core/index.ts";
import { percentEncodePath } from "../../../format/index.ts";
import {
  createElement,
  type Element,
  filterHtml,
  rewriteLinks,
  serialiseHtml,
  toXmlSafeLine,
} from "../../../html/index.ts";
import { type FoundContent, findContent } from "../content/find-content.ts";
import type { TemplateDetector } from "../content/template.ts";
import { countWords } from "../content/words.ts";
import { wrapInTag } from "../edit-tree.ts";
import { containsElement, findElements, firstElement, soleElement, visibleText } from "../elements.ts";
import { linkResolverOf } from "../navigation/link-blocks.ts";
import { readPageTemplate } from "../navigation/page-template.ts";
import { snapshotTree, trimmedTree } from "../navigation/trimmed-tree.ts";
import type { ExtractedSvg, LegacyAsset, LegacyOptions, LegacyPage } from "../types.ts";
import { keepClassEmphasis, stylesheetsOf } from "./class-emphasis.ts";
import { keepColoursReadable } from "./colours.ts";
import { FORM_MESSAGE, removeForms } from "./forms.ts";
import { detectLanguage, proseOf } from "./language.ts";
import { reflowTables } from "./layout-tables.ts";
import { loadLazyImages } from "./lazy-images.ts";
import { mendLeftovers, removeEmptyLabels } from "./leftovers.ts";
import {
  documentTitle,
  firstMetaValue,
  type MetaTags,
  metadataFromMetaTags,
  readMetaTags,
} from "./metadata.ts";
import { cleanWordMarkup, isMsWordHtml, msWordProperties } from "./ms-word.ts";
import { elementToXml, type ParsedLegacyPage, parseLegacyPage } from "./parse.ts";
import { flowPositionedBlocks, orderPositionedBlocks } from "./positioned.ts";
import { type CompiledSelector, compileSelector } from "./selector.ts";
import { anchorIdsIn, recreateLostAnchors, replaceScriptedContent, stripContentWrappers } from "./tidy.ts";
import { extractTitle, soleHeadline, titleHints } from "./title.ts";
import { ownTitle, type TitleDuplicates } from "./title-duplicates.ts";
import type { TitlePatterns } from "./title-patterns.ts";
import { elementHidingText } from "./unclosed.ts";
import { chooseDates, datesShownIn } from "./visible-dates.ts";

/** A decoded page, with its server-side includes expanded. */
export interface LegacyPageText {
  source: string;
  text: string;
  encoding: string;
  mtime?: Date | number;
  notes: Problem[];
}

interface ExtractionContext {
  identity: Pick<LegacyPage["node"], "uuid" | "alias" | "formerAliases">;
  template?: TemplateDetector;
  titlePatterns?: TitlePatterns;
  duplicates?: TitleDuplicates;
  /** The language of the site as a whole. */
  usualLanguage?(): Promise<string | undefined>;
  selector?: CompiledSelector;
  transform?: LegacyOptions["transform"];
  /** Rewrites a link. `base` is the page's `<base href>`. */
  link(url: string, base?: string): { url: string; broken?: boolean; asset?: LegacyAsset };
  /** The site path for the page's nth inline SVG. Without this, drawings are not stored. */
  drawingPath?(number: number): string;
}

const DRUPAL_CONTENT = compileSelector("div#content");

function selectionRoot(matches: Element[]): Element {
  const only = soleElement(matches);
  if (only && /^(?:body|div|td|main|article|section)$/.test(only.tagName)) return only;
  // Cells and list items are invalid outside their table or list, so they become divs.
  const parts = matches.map((each) =>
    /^(?:t[dh]|li|dd|html)$/.test(each.tagName) ? wrapInTag("div", each.childNodes) : each,
  );
  const blocks = parts.map((each) =>
    /^t(?:r|body)$/.test(each.tagName) ? wrapInTag("table", [each]) : each,
  );
  return wrapInTag("div", blocks);
}

/** The content by the user's selector or transform, or by Drupal's markup. A transform may add to `metas`. */
async function chosenContent(
  page: LegacyPageText,
  { document }: ParsedLegacyPage,
  metas: MetaTags,
  context: ExtractionContext,
): Promise<FoundContent | undefined> {
  const matches = context.selector?.(document) ?? [];
  if (matches.length > 0) return { root: selectionRoot(matches), method: "selector" };
  const html = context.transform && firstElement(parseLegacyPage(page.text).document, () => true);
  const answer = html && (await context.transform?.(elementToXml(html), page.source));
  const result = answer?.trim() ? parseLegacyPage(answer) : undefined;
  if (result && (visibleText(result.body) || firstElement(result.body, "img"))) {
    const given = readMetaTags(result.document);
    for (const [name, values] of given) metas.set(name, values);
    const title = firstMetaValue(given, "dc.title", "<title>");
    if (title) metas.set("dc.title", [title]);
    return { root: result.body, method: "transform" };
  }
  const [drupal] = firstMetaValue(metas, "drupal:nid", "drupal:path") ? DRUPAL_CONTENT(document) : [];
  return drupal && { root: drupal, method: "marked", detail: "Drupal's static module" };
}

function leftOutMessage(lines: string[]): string {
  const start = (lines[0] ?? "").replace(/^(.{60}\S*) .*/, "$1…");
  return `${countWords(lines.join(" "))} words were left out with the menus, from "${start}". Check the page, or give a selector.`;
}

/** Extracts a node from one page. Throws an OffprintError whose message does not name the page. */
export async function extractPage(page: LegacyPageText, context: ExtractionContext): Promise<LegacyPage> {
  const { source } = page;
  const notes = [...page.notes];
  const note = (code: string, message: string) => notes.push({ item: source, code, message });
  const markup = parseLegacyPage(page.text);
  const { document, body } = markup;
  for (const what of markup.unclosed)
    note("doubtful", `${what} is never closed, so its end was guessed. Check the page, or close it.`);
  const hiding = body.parentNode && elementHidingText(document, body);
  if (hiding) note("doubtful", `most of its text is inside ${hiding}, and is not shown. Check the page.`);
  const metas = readMetaTags(document);
  const anchors = anchorIdsIn(body);
  const shownDates = datesShownIn(body);
  const boxes = orderPositionedBlocks(document, body);
  loadLazyImages(body);
  const headlines = findElements(body, "h1").map(visibleText);
  // A frameset has no body. It gets an iframe for each frame, and those later become links.
  for (const { attrs } of body.parentNode ? [] : findElements(document, "frame"))
    body.childNodes.push(wrapInTag("p", [createElement("iframe", attrs)]));

  const snapshot = snapshotTree(body);
  const names = { head: documentTitle(document), headline: soleHeadline(body) };
  const chosen = await chosenContent(page, markup, metas, context);
  if (context.selector && chosen?.method !== "selector")
    note("doubtful", "the selector matches nothing here, so it was not used.");
  if (context.transform && !chosen) note("doubtful", "the template gave nothing here, so it was not used.");
  const hints = titleHints(metas, body, context.titlePatterns, source);
  const found =
    chosen ?? findContent({ document, body, source, template: context.template, isTitle: hints.isTitle });
  if (found.warning) note("doubtful", `${found.warning}. Check the page, or give a selector.`);

  const { root } = found;
  const base = firstMetaValue(metas, "<base>");
  const resolve = linkResolverOf((url) => context.link(url, base), context.identity.alias);
  // A transform's result is another tree, so what it left out cannot be told.
  const trimmed = trimmedTree(snapshot, body, found.method === "transform" ? body : root);
  const { template, pager, ownText } = readPageTemplate(document, trimmed, resolve, found.measure);
  if (ownText[0] && !found.warning) note("doubtful", leftOutMessage(ownText));
  const ownDates = shownDates.filter(
    ({ role, element }) => role !== "alone" || containsElement(root, element),
  );
  if (removeForms(root)) note("doubtful", FORM_MESSAGE);
  const hadBackdrop = flowPositionedBlocks(root, boxes);
  if (isMsWordHtml(page.text)) {
    cleanWordMarkup(root);
    for (const [name, value] of msWordProperties(page.text)) if (!metas.has(name)) metas.set(name, [value]);
  }
  const drawings: ExtractedSvg[] = [];
  replaceScriptedContent(root, (svg) => {
    const path = context.drawingPath?.(drawings.length + 1);
    if (path) drawings.push({ path, svg });
    return path && `/${percentEncodePath(path)}`;
  });
  const hadEmptyLabels = removeEmptyLabels(root);
  reflowTables(root, found.layoutTables);
  const outerHeadline = found.method === "marked" && headlines.length === 1 ? headlines[0] : undefined;
  const taken = extractTitle(root, hints, outerHeadline ?? "");
  const title = hints.isFinal ? taken : ownTitle(source, taken, names, context);
  // This follows the title, since the bold first line of one column is not the page's headline.
  if (boxes.size > 0 && firstElement(root, (element) => boxes.has(element)))
    keepClassEmphasis(
      root,
      stylesheetsOf(document, (url) => context.link(url, base).asset?.file),
    );
  const content = wrapInTag("div", [...stripContentWrappers(root), ...(pager ? [pager] : [])]);
  mendLeftovers(content);
  keepColoursReadable(content, body);

  const broken = new Map<string, string>();
  const assets = new Map<string, LegacyAsset>();
  const drawingUrls = new Set(drawings.map(({ path }) => `/${percentEncodePath(path)}`));
  // Links are rewritten before filtering, since the filter drops `file:` URLs that may name files of the folder.
  const unfiltered = serialiseHtml([...recreateLostAnchors(content, anchors), ...content.childNodes]);
  const linked = rewriteLinks(unfiltered, (url) => {
    if (drawingUrls.has(url)) return url;
    const link = context.link(url, base);
    if (link.asset) assets.set(link.asset.source, link.asset);
    if (link.broken) broken.set(url, link.url);
    return link.url;
  });
  const { html, dropped } = filterHtml(linked, "filtered_html");

  if (hadBackdrop) dropped.push("a picture behind the text");
  if (hadEmptyLabels) dropped.push("labels without a value");

  const { node, badDates } = metadataFromMetaTags(metas);
  const language = node.language ?? (await detectLanguage(proseOf(content), await context.usualLanguage?.()));
  Object.assign(node, language && { language }, !node.created && chooseDates(ownDates, source, language));
  for (const message of badDates) note("date", message);
  const fileDate =
    node.created === undefined && page.mtime !== undefined ? isoTimestamp(page.mtime) : undefined;
  return {
    source,
    encoding: page.encoding,
    node: {
      ...context.identity,
      title: toXmlSafeLine(title),
      body: html,
      format: "filtered_html",
      ...(fileDate && { created: fileDate, modified: fileDate }),
      ...node,
    },
    datesFromFile: fileDate !== undefined,
    assets: [...assets.values()],
    drawings,
    template,
    method: found.method,
    detail: found.detail,
    dropped,
    brokenLinks: [...broken.keys()],
    brokenUrls: [...broken.values()],
    notes,
  };
}
