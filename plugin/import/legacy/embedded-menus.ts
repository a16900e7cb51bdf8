/** Menus and banners that are in files of their own: frames, iframes, scripts, and the feed of an iWeb site. */
import { readFileSync, statSync } from "node:fs";
import { join, posix } from "node:path";
import { attributeOf, createElement, decodeNonHtmlText, escapeHtml, textOf } from "../../html/index.ts";
import { undefinedIfThrows } from "../read-errors.ts";
import { textRunsOf } from "./content/text-runs.ts";
import { findElements, firstElement } from "./elements.ts";
import type { LegacyInventory } from "./folder/inventory.ts";
import type { LegacyFolder } from "./folder/list-files.ts";
import { readLegacyPageText } from "./folder/read-page.ts";
import { resolveLegacyLink } from "./folder/resolve-link.ts";
import type { LinkResolver } from "./navigation/link-blocks.ts";
import { type PageTemplate, readPageTemplate } from "./navigation/page-template.ts";
import { markupOfScript } from "./navigation/script-menus.ts";
import { snapshotTree, trimmedTree } from "./navigation/trimmed-tree.ts";
import { parseLegacyPage } from "./page/parse.ts";

const MAX_SCRIPT_BYTES = 200_000;
/** A menu has at most this many unlinked words, plus a few for each link. */
const MAX_UNLINKED_WORDS = 20;
const MAX_PICTURE_BUTTONS = 24;

/** `isGallery` says that its links are more pictures than a menu would have. */
type EmbeddedTemplate = PageTemplate & { isGallery: boolean };

function markupOfIWebFeed(feed: string): string {
  const entries = findElements(parseLegacyPage(feed).document, "entry");
  return entries
    .filter((entry) => firstElement(entry, "in-navbar"))
    .map((entry) => {
      const [link, title] = [firstElement(entry, "link"), firstElement(entry, "title")];
      return link && title
        ? `<a href="${escapeHtml(attributeOf(link, "href") ?? "")}">${escapeHtml(textOf(title))}</a><br>`
        : "";
    })
    .join("");
}

/** Returns a function that reads the file at `url`, as the page `from` embeds it, if it holds a menu or a banner. */
export function createEmbeddedMenuReader(
  folder: LegacyFolder,
  { lookup, prescans }: LegacyInventory,
  resolverFor: (source: string) => LinkResolver,
) {
  const markups = new Map<string, string | undefined>();
  const templates = new Map<string, EmbeddedTemplate | undefined>();

  function markupOf(source: string): string | undefined {
    if (prescans.has(source)) return readLegacyPageText(folder, source).text;
    const file = join(folder.root, source);
    if (!/\.(?:js|xml)$/i.test(source) || statSync(file).size > MAX_SCRIPT_BYTES) return undefined;
    const { text } = decodeNonHtmlText(readFileSync(file));
    return /\.js$/i.test(source) ? markupOfScript(text) : markupOfIWebFeed(text);
  }

  function templateOf(markup: string, resolve: LinkResolver): EmbeddedTemplate | undefined {
    const { document, body } = parseLegacyPage(markup);
    const runs = textRunsOf(body);
    const unlinked = runs.filter(({ link, node }) => !link && node.nodeName === "#text");
    const limit = MAX_UNLINKED_WORDS + 3 * runs.filter(({ link }) => link).length;
    if (unlinked.reduce((sum, { words }) => sum + words, 0) > limit) return undefined;
    const trimmed = trimmedTree(snapshotTree(body), body, createElement("div"));
    const pictures = runs.filter(({ link, node }) => link && node.nodeName === "img");
    return {
      ...readPageTemplate(document, trimmed, resolve).template,
      isGallery: pictures.length > MAX_PICTURE_BUTTONS,
    };
  }

  return (url: string, from: string): EmbeddedTemplate | undefined => {
    const target = resolveLegacyLink(url, from, lookup, folder.prefix);
    if (target.kind !== "file") return undefined;
    const { source } = target;
    if (!markups.has(source))
      markups.set(
        source,
        undefinedIfThrows(() => markupOf(source)),
      );
    const markup = markups.get(source);
    // The links that a script writes start from the page that runs it.
    const base = /\.js$/i.test(source) ? from : source;
    const key = `${source}\n${posix.dirname(base)}`;
    if (markup && !templates.has(key))
      templates.set(
        key,
        undefinedIfThrows(() => templateOf(markup, resolverFor(base))),
      );
    return templates.get(key);
  };
}
