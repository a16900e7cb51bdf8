/** Keeps up to date what describes the archive as a whole: checksums, stylesheet and table of contents. */
import { createHash } from "node:crypto";
import { hashOf } from "../../core/index.ts";
import { ARCHIVE_STYLESHEET } from "../../format/index.ts";
import { fileSignature } from "../archive/file-state.ts";
import { ConfinedFolder } from "../archive/folder.ts";
import { isCleanCheckout } from "../archive/git.ts";
import { hasArchiveMarker } from "../archive/marker.ts";
import { ArchiveWriter } from "../archive/writer.ts";
import { recordImportLog } from "../checksums/import-log.ts";
import { listsByBucket } from "../checksums/lists.ts";
import { isFolderError } from "../checksums/store.ts";
import { ARCHIVE_CSS } from "../contents/stylesheet.ts";
import { type ListedPage, listedPage } from "../contents/views.ts";
import { contentsFiles, writeContents } from "../contents/write.ts";
import type { MirrorContext } from "../options.ts";
import { completeOldEntries, completePageChecksums } from "./page-checksums.ts";

/** The stylesheet is written once the checksums are, so an archive without it may be from an earlier release. */
export function hasHadUpkeep(folder: ConfinedFolder): boolean {
  return folder.has(ARCHIVE_STYLESHEET);
}

function signaturesOf(folder: ConfinedFolder, paths: string[]): string {
  const stats = paths.map((path) => folder.stat(path));
  return hashOf(stats.map((some) => some && fileSignature(some)).join());
}

async function loadListedPages({ ledger }: MirrorContext) {
  const [pages, hash] = [[] as ListedPage[], createHash("sha256")];
  for await (const rows of ledger.columns.all("listing")) {
    hash.update(rows.join());
    for (const [, file, json] of rows) {
      const listing = json && JSON.parse(json);
      if (listing) pages.push(listedPage(file, listing));
    }
  }
  return { pages, listings: hash.digest("hex") };
}

/** Before a restore, the ledger knows few of the files, and the lists that came with them are better than its own. */
async function isMostlyUnread({ ledger }: MirrorContext, entries: number): Promise<boolean> {
  return (await ledger.reports.count("new")) > entries;
}

async function upkeep(context: MirrorContext, folder: ConfinedFolder, isExport: boolean): Promise<void> {
  const { host, ledger } = context;
  await recordImportLog(folder.root);
  const before = await ledger.notes.get("upkeep");
  const { count, version } = await ledger.columns.overview();
  const checksumsNow = (): string =>
    version + signaturesOf(folder, [...listsByBucket(folder).values()].flat());
  const contentsNow = (): string =>
    hashOf(signaturesOf(folder, contentsFiles(folder)) + context.options.siteName?.());
  const areChecksumsKnown = before?.checksums === checksumsNow();
  if (areChecksumsKnown && before.contents === contentsNow() && hasHadUpkeep(folder)) return;
  if (!isExport && (await isCleanCheckout(folder.root))) return;

  await completeOldEntries(context);
  if (!areChecksumsKnown && !(await completePageChecksums(context, folder))) return;
  const checksums = checksumsNow();
  if (!hasHadUpkeep(folder)) {
    const writer = new ArchiveWriter(folder, { durable: false });
    await host.sql.transaction(async () => writer.put(ARCHIVE_STYLESHEET, ARCHIVE_CSS));
  }
  if (await isMostlyUnread(context, count)) return;
  const { pages, listings } = await loadListedPages(context);
  if (before?.listings !== listings || before.contents !== contentsNow())
    await writeContents(context, folder, pages);
  await ledger.notes.put("upkeep", { checksums, contents: contentsNow(), listings });
}

/** With nothing to do, this costs two queries and a look at the lists' sizes and times. */
export async function keepUpArchive(context: MirrorContext, { isExport = false } = {}): Promise<void> {
  const folder = new ConfinedFolder(context.options.folder, context.options.fs);
  try {
    if (hasArchiveMarker(folder)) await upkeep(context, folder, isExport);
  } catch (error) {
    // A read-only archive can still be read. Where pages need writing too, those are reported with the cause.
    if (!isFolderError(error)) throw error;
  }
}
