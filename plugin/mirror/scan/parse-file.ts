import { LIMITS, OffprintError } from "../../core/index.ts";
import { type Page, readPage } from "../../format/index.ts";
import type { FileState } from "../archive/file-state.ts";
import type { LedgerEntry } from "../ledger/entries.ts";
import type { ArchiveOptions } from "../options.ts";

export type ParserName = "jsdom" | "parse5";

export interface ParsedFile {
  page: Page;
  /** The page was cut out of a foreign file, which therefore holds more than the page does. */
  extracted: boolean;
}

function isDocument(bytes: Buffer): boolean {
  return /<(?:!doctype|\?xml|html|head|body)\b/i.test(bytes.toString("latin1", 0, 8192).replaceAll("\0", ""));
}

/** What a file says. Throws, with the cause and the remedy, when it must not be read. */
export async function parseFile(
  { bytes, path }: FileState,
  entry: LedgerEntry | undefined,
  parser: ParserName,
  { serialisers, readForeign }: Pick<ArchiveOptions, "serialisers" | "readForeign">,
): Promise<ParsedFile> {
  if (!bytes)
    throw new OffprintError(
      "too-large",
      `the file is larger than ${LIMITS.fileBytes / 2 ** 20} MB. Split the page.`,
    );
  const page = await readPage(bytes, { parser, serialisers });
  // HTML may leave out its closing tags, but a file that had them has more likely been cut short.
  if (entry && !entry.unclosed && !page.closed && isDocument(bytes)) {
    throw new OffprintError(
      "unfinished",
      "the file ends before </html>, so it may be half saved. Save it again.",
    );
  }
  const isForeign = [page.uuid, page.id, page.revision, page.format].every((value) => value === undefined);
  if (!readForeign || !isForeign || (entry && !entry.read)) return { page, extracted: false };
  return { page: { ...(await readForeign(bytes, path)), closed: page.closed }, extracted: true };
}
