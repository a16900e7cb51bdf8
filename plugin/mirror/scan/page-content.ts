import { isDeepStrictEqual } from "node:util";
import type { Terms } from "../../core/index.ts";
import type { ParsedPage } from "../../format/index.ts";
import {
  filterForFormat,
  filterHtml,
  type HtmlComparisonKeyOf,
  htmlFingerprint,
  rewriteLinks,
} from "../../html/index.ts";
import type { TypedSource } from "../archive/sidecars.ts";
import { type NodeBody, type NodeContent, pickBody } from "../content.ts";
import { statusAndSchedule } from "./file-schedule.ts";

const TITLE_ELEMENTS = ["h1", "title", "dc"] as const;

/**
 * A file has its title three times: in `h1`, `title` and `DC.title`. Returns the one that was edited. `known` is
 * the title that the file last stood for, and what each element said then. Without it, the odd one out wins.
 */
export function chooseTitle(
  { titles }: ParsedPage,
  known?: { title: string; titles?: ParsedPage["titles"] },
): string | undefined {
  const present = TITLE_ELEMENTS.filter((element) => titles[element]);
  const values = present.map((element) => titles[element]);
  if (new Set(values).size <= 1) {
    const untouched =
      known?.titles && present.every((element) => titles[element] === known.titles?.[element]);
    return untouched ? known.title : (values[0] ?? known?.title);
  }
  if (!known) return values.find((value) => values.indexOf(value) === values.lastIndexOf(value));
  const changed = present.find(
    (element) => titles[element] !== known.title && titles[element] !== known.titles?.[element],
  );
  return changed ? titles[changed] : known.title;
}

/** Returns true if the file's content has not been edited since it was written from `source`. */
export function isTypedSourceOf(source: TypedSource, page: ParsedPage): boolean {
  // The file's declared format decides the filter, whatever a sidecar says.
  if (page.format === undefined ? source.format === "full_html" : page.format !== source.format) return false;
  const written = new Map(source.links);
  const html = rewriteLinks(source.html, (url) => written.get(url) ?? url);
  return html === page.html || htmlFingerprint(html) === htmlFingerprint(page.html);
}

export function bodyOfTypedSource({ format, body, html }: TypedSource): NodeBody {
  return { format, body, html: filterHtml(html, filterForFormat(format)).html };
}

/** Turns a file's content into a body. If it equals one of the `known` bodies, that one is kept as it was typed. */
export function bodyFromPage(
  page: ParsedPage,
  siteHtml: string,
  known: NodeBody[] = [],
  keyOf: HtmlComparisonKeyOf = htmlFingerprint,
): NodeBody & { dropped: string[] } {
  const format = filterForFormat(page.format ?? "filtered_html");
  const candidates = known.filter(
    (body) => page.format === undefined || filterForFormat(body.format) === format,
  );
  const unchanged = (html: string): NodeBody | undefined => {
    const key = candidates.length > 0 ? keyOf(html) : undefined;
    const same = candidates.find((body) => keyOf(body.html) === key);
    return same && pickBody(same);
  };
  const same = unchanged(siteHtml);
  if (same) return { ...same, dropped: [] };
  const { html, dropped } = filterHtml(siteHtml, format);
  return { ...((html !== siteHtml && unchanged(html)) || { format, body: html, html }), dropped };
}

/** Editors reorder meta tags, so terms that the node already has keep the node's order. */
function inKnownOrder(terms: Terms, known: Terms): Terms {
  const before = new Map(Object.entries(known));
  const ordered = Object.entries(terms).map(([vocabulary, names]) => {
    const present = new Set(names);
    const staying = (before.get(vocabulary) ?? []).filter((name) => present.has(name));
    return [vocabulary, [...new Set([...staying, ...names])]];
  });
  return Object.fromEntries(ordered);
}

/** The file's metadata. Where the file says nothing, the `known` value stays, but a schedule does not. */
export function metadataFromPage(page: ParsedPage, known: NodeContent) {
  return {
    type: page.type ?? known.type,
    ...statusAndSchedule(page, known.status),
    author: page.author ?? known.author,
    language: page.language ?? known.language,
    description: page.description ?? known.description,
    created: page.created ?? known.created,
    terms: page.terms ? inKnownOrder(page.terms, known.terms) : known.terms,
    fields: page.fields && !isDeepStrictEqual(page.fields, known.fields) ? page.fields : known.fields,
  };
}
