import { LIMITS, OffprintError } from "../../core/index.ts";
import { isContentsPage, parseNodeFile } from "../../format/index.ts";
import type { FileState } from "../archive/file-state.ts";
import type { LedgerEntry } from "../ledger/entries.ts";
import type { ArchiveOptions } from "../options.ts";
import type { ParsedFile } from "../sync-facts.ts";

export type ParserName = "jsdom" | "parse5";

function isDocument(bytes: Buffer): boolean {
  return /<(?:!doctype|\?xml|html|head|body)\b/i.test(bytes.toString("latin1", 0, 8192).replaceAll("\0", ""));
}

/** Parses a file. Throws an OffprintError with cause and remedy if the file must not be read. */
export async function parsePageFile(
  { bytes, path }: FileState,
  entry: LedgerEntry | undefined,
  parser: ParserName,
  { serialisers, readForeign }: Pick<ArchiveOptions, "serialisers" | "readForeign">,
  timeZone?: string,
): Promise<ParsedFile> {
  const limit = `${LIMITS.fileBytes / 2 ** 20} MB`;
  if (!bytes) throw new OffprintError("too-large", `the file is larger than ${limit}. Split the page.`);
  // As a page, it would publish the titles of drafts.
  if (isContentsPage(bytes))
    throw new OffprintError("contents", "it is a copy of the archive's table of contents. Remove it.");
  const page = await parseNodeFile(bytes, { parser, serialisers, timeZone });
  // HTML may leave out its closing tags, but a file that had them has more likely been cut short.
  if (entry && !entry.lacksClosingTags && !page.closed && isDocument(bytes)) {
    const message = "the file ends before </html>, so it may be half saved. Save it again.";
    throw new OffprintError("unfinished", message);
  }
  const isForeign = [page.uuid, page.id, page.revision, page.format].every((value) => value === undefined);
  if (!readForeign || !isForeign || (entry && !entry.wasRead)) return { page, extracted: false };
  return { page: { ...(await readForeign(bytes, path)), closed: page.closed }, extracted: true };
}
