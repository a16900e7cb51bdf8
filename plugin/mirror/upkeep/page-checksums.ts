/** Adds the checksums of pages that the lists lack: in an archive from an earlier release, or after a crash. */
import type { ConfinedFolder } from "../archive/folder.ts";
import { compactBucket, mayNeedCompacting, readAllChecksums } from "../checksums/all.ts";
import { measureFile } from "../checksums/checksum.ts";
import { listsByBucket } from "../checksums/lists.ts";
import { ChecksumStore, checksumsIn } from "../checksums/store.ts";
import { listingOf } from "../ledger/listings.ts";
import type { MirrorContext } from "../options.ts";

const BATCH = 1000;

/** Fills the columns that an earlier release did not have. */
export async function completeOldEntries({ host, ledger }: MirrorContext): Promise<void> {
  while ((await ledger.columns.withoutListing(1)).length > 0) {
    await host.sql.transaction(async () => {
      const uuids = await ledger.columns.withoutListing(BATCH);
      const listings = new Map((await host.load(uuids)).map((node) => [node.uuid, listingOf(node)]));
      const entries = [...(await ledger.entries.byUuids(uuids)).values()];
      await ledger.entries.put(
        entries.map((entry) => ({ ...entry, listing: listings.get(entry.uuid) ?? "null" })),
      );
    });
  }
}

/**
 * The ledger's hash is recorded, and not the file's, so that a file that is damaged already is found out. A line
 * that disagrees with both is left: it may have come with a newer file from another clone.
 */
export function recordFromLedger({ host, ledger }: MirrorContext, folder: ConfinedFolder, uuids: string[]) {
  return host.sql.transaction(async () => {
    const store = new ChecksumStore(folder);
    for (const { file, hash, signature, displacedFrom } of (await ledger.entries.byUuids(uuids)).values()) {
      const found = await measureFile(folder, file).catch(() => undefined);
      const [size = 0, mtimeMs = 0] = signature?.split(":").map(Number) ?? [];
      if (found?.hash === hash) await store.recordFromDisk(file);
      else if (!displacedFrom && store.latest(file).length === 0) store.record(file, { hash, size, mtimeMs });
    }
    return store.flush();
  });
}

/** Returns false if the lists could not be written. */
export async function completePageChecksums(
  context: MirrorContext,
  folder: ConfinedFolder,
): Promise<boolean> {
  const { latest } = await readAllChecksums(folder);
  const lacking: string[] = [];
  for await (const rows of context.ledger.columns.all("checksum")) {
    for (const [uuid, file, hash] of rows) {
      const isListed = checksumsIn(latest.get(file)).some(
        (some) => some.hash === hash || some.lfHash === hash,
      );
      if (!isListed) lacking.push(uuid);
    }
  }
  for (let start = 0; start < lacking.length; start += BATCH)
    if (!(await recordFromLedger(context, folder, lacking.slice(start, start + BATCH)))) return false;

  const buckets = listsByBucket(folder);
  for (const lists of buckets.values()) {
    const bytes = Math.max(...lists.map((path) => folder.stat(path)?.size ?? 0));
    if (mayNeedCompacting(bytes, latest.size / buckets.size))
      await context.host.sql.transaction(async () => compactBucket(folder, lists));
  }
  return true;
}
