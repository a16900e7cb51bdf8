import { readFileSync, statSync } from "node:fs";
import { attributeOf } from "../../../html/index.ts";
import { findAll } from "../elements.ts";
import { parseMarkup } from "../page/parse.ts";
import type { Listing } from "./list-files.ts";
import type { Located } from "./locate.ts";
import { lookupIn, resolveLink } from "./resolve-link.ts";

const MENTION = /\.(?:p[lmy]|rb|sql)["'#\s>]/i;
const NAMED = /\.(?:p[lmy]|rb|sql)(?:#|$)/i;
/** A program that a web server could have run, or a part of one. */
const SERVER_PROGRAM =
  /^\W{0,3}#!|content-type|\b(?:f(?:ast)?)?cgi(?:\b|tb|_)|wsgi|psgi|mod_(?:perl|python|ruby)|apache2?::|QUERY_STRING|REQUEST_METHOD|\bdef\s+\w+\(\s*req(?:uest)?\b/i;
const LARGEST_SCRIPT = 2 ** 22;

/** A page's plain links to scripts and SQL. A link with a query, or a form, calls a program instead. */
export function downloadLinks(text: string): string[] {
  if (!MENTION.test(text)) return [];
  return findAll(parseMarkup(text).body, ({ tagName }) => tagName === "a" || tagName === "area")
    .map((link) => attributeOf(link, "href")?.trim() ?? "")
    .filter((url) => NAMED.test(url) && !url.includes("?"));
}

/** Whether the old server can only have sent this file as it is. In doubt, it is withheld. */
export function isPlainDownload({ source, real, file }: Located): boolean {
  if (real !== source) return false;
  if (/\.sql$/i.test(source)) return true;
  try {
    if (statSync(file).size > LARGEST_SCRIPT) return false;
    return !SERVER_PROGRAM.test(readFileSync(file, "latin1").replaceAll("\0", ""));
  } catch {
    return false;
  }
}

/** Of the files that were skipped for want of a link, those that have one. */
export function linkedAmong(
  { skipped }: Listing,
  pages: Map<string, { downloads?: string[] }>,
  prefix: string,
): Set<string> {
  const unlinked = skipped.filter(({ code }) => code === "unlinked").map(({ item }) => item);
  const lookup = lookupIn([], unlinked);
  const linked = new Set<string>();
  for (const [page, { downloads = [] }] of pages) {
    for (const url of downloads) {
      const target = resolveLink(url, page, lookup, prefix);
      if (target.kind === "file") linked.add(target.source);
    }
  }
  return linked;
}
