import type { ParsedPage } from "../../format/index.ts";
import { decodeHtml } from "../../html/index.ts";
import { normaliseAliasPrefix } from "../aliases.ts";
import { LegacyAliases } from "./folder/aliases.ts";
import { checkLegacyFileSize, toLegacyPageText } from "./folder/read-page.ts";
import { extractPage } from "./page/extract.ts";
import { compileOptionalSelector } from "./page/selector.ts";
import type { LegacyOptions, LegacyPage } from "./types.ts";

interface SinglePageOptions extends Pick<LegacyOptions, "prefix" | "selector" | "transform"> {
  /** The page's path, which gives its alias and uuid. */
  source: string;
  mtime?: Date | number;
}

/**
 * Extracts a page without reading its folder, so its links stay as they were written. Throws an OffprintError
 * whose message does not name the page.
 */
export async function extractSinglePage(bytes: Uint8Array, options: SinglePageOptions): Promise<LegacyPage> {
  const { source, mtime, selector, transform } = options;
  checkLegacyFileSize(bytes.length);
  const aliases = new LegacyAliases(normaliseAliasPrefix(options.prefix), [source], []);
  const page = toLegacyPageText(source, decodeHtml(bytes), mtime);
  page.notes.push(...aliases.notesOn(source));
  return extractPage(page, {
    identity: aliases.identityOf(source),
    selector: compileOptionalSelector(selector),
    transform,
    link: (url) => ({ url }),
  });
}

/** The mirror's `readForeign` option: extracts the content of a page that another program wrote. */
export async function readForeignPage(bytes: Uint8Array, source: string): Promise<ParsedPage> {
  const { node, notes, dropped } = await extractSinglePage(bytes, { source });
  const { title, body, type, author, created, modified, language, description, terms } = node;
  return {
    ...{ type, author, created, modified, language, description, terms },
    titles: { h1: title },
    html: body,
    extraHead: [],
    closed: true,
    notes: [
      // The mirror takes the alias from the file's path, so notes about it do not apply.
      ...notes.filter(({ code }) => code !== "alias").map(({ message }) => message),
      ...(dropped.length > 0 ? [`the filter dropped ${dropped.join(", ")}.`] : []),
    ],
  };
}
