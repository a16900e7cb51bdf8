import { posix } from "node:path";
import { withoutPageSuffix } from "./file-filter.ts";

const INDEX_IN_A_LANGUAGE = /(?:^|\/)index\.([a-z]{2})(?:-[a-z]{2})?$/i;

/** Rules out names like `index.js.html`, which is a code listing. */
const isLanguage = (code: string) =>
  new Intl.DisplayNames("en", { type: "language", fallback: "none" }).of(code) !== undefined;

/**
 * Maps each folder to the index page, such as `index.en.html` or `index.html.fr`, that a server with content
 * negotiation sent for it. Of several languages English is taken, or else the first by name.
 */
export function languageIndexPages(pages: string[]): Map<string, string> {
  const found = pages.flatMap((source) => {
    const code = INDEX_IN_A_LANGUAGE.exec(withoutPageSuffix(source))?.[1]?.toLowerCase();
    return code && isLanguage(code) ? [{ source, order: `${code === "en" ? 0 : 1}${source}` }] : [];
  });
  // The preferred page is sorted last, as the Map keeps the last entry for a folder.
  found.sort((a, b) => (a.order < b.order ? 1 : -1));
  return new Map(found.map(({ source }) => [posix.dirname(source).replace(/^\.$/, ""), source]));
}
