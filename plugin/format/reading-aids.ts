// The two lines in a file's head that only serve a browser which opens it from disk. They are no part of the node.
import { attributeOf, type Element, metaName } from "../html/index.ts";
import { relativeLink } from "./link-targets.ts";

/** The stylesheet that all files share, relative to the archive. */
export const ARCHIVE_STYLESHEET = ".offprint/archive.css";
export const VIEWPORT = "width=device-width, initial-scale=1";

const VIEWPORT_LINE = `  <meta name="viewport" content="${VIEWPORT}"/>\n`;

/** The stylesheet's address as the file at `file` writes it. */
export function stylesheetHref(file: string): string {
  return relativeLink(file, ARCHIVE_STYLESHEET);
}

/** A viewport that a person has put in the head is used in place of Offprint's. */
export function readingAidLines(file: string, extraHead: string[]): string {
  const hasViewport = extraHead.some((markup) => /^<meta\b[^>]* name="viewport"/i.test(markup));
  return `${hasViewport ? "" : VIEWPORT_LINE}  <link rel="stylesheet" href="${stylesheetHref(file)}"/>\n`;
}

/** It allows for editors that respace the viewport, or make the stylesheet's address absolute. */
export function isReadingAid(element: Element): boolean {
  if (element.tagName === "link")
    return /(?:^|[/\\])\.offprint[/\\]archive\.css\s*$/.test(attributeOf(element, "href") ?? "");
  if (element.tagName !== "meta" || metaName(element).toLowerCase() !== "viewport") return false;
  return attributeOf(element, "content")?.replace(/\s/g, "") === VIEWPORT.replace(" ", "");
}

/** A file without those lines, for output that is read elsewhere. Its other bytes stay as they are. */
export function withoutReadingAids(bytes: Buffer): Buffer {
  const text = bytes.toString("latin1");
  const end = Math.max(text.search(/<\/head\s*>/i), 0);
  const isAid = (tag: string): boolean => tag.includes(ARCHIVE_STYLESHEET) || tag.includes(`"${VIEWPORT}"`);
  const head = text
    .slice(0, end)
    .replace(/\s*<(?:link|meta)\s[^<>]*>(?:<\/(?:link|meta)>)?/gi, (tag) =>
      isAid(tag) && /rel="stylesheet"|name="viewport"/.test(tag) ? "" : tag,
    );
  return Buffer.from(head + text.slice(end), "latin1");
}
