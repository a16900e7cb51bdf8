/** The first stage of a verification: reads every byte, and picks out the files that need a closer look. */
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { errorMessage } from "../../core/index.ts";
import { parseNodeFile } from "../../format/index.ts";
import { cannotOpenMessage } from "../archive/file-state.ts";
import type { ConfinedFolder } from "../archive/folder.ts";
import { listPageFiles, listSideFiles } from "../archive/listing.ts";
import { readTypedSource, uuidOfTypedSource } from "../archive/sidecars.ts";
import { readAllChecksums } from "../checksums/all.ts";
import {
  type Checksum,
  hasSameTime,
  isSameContent,
  measureFile,
  withoutBytes,
} from "../checksums/checksum.ts";
import { hasLogOnlyGrown } from "../checksums/import-log.ts";
import { ChecksumStore, checksumsIn } from "../checksums/store.ts";
import type { Ledger } from "../ledger/index.ts";
import type { SyncRequest } from "../plan/rules.ts";
import { peekDeclaredIdentity } from "../scan/peek-identity.ts";
import { doesBodyGiveHtml } from "../scan/typed-source-check.ts";
import { kindOfFile, type SuspectFile } from "./finding.ts";
import { LinkCheck } from "./links.ts";

export type ArchiveReading = Awaited<ReturnType<typeof readArchive>>;

export function hasHash({ hash, lfHash }: Checksum, wanted: string | undefined): boolean {
  return wanted !== undefined && (hash === wanted || lfHash === wanted);
}

/** `expected` is the ledger's hash of each page file. */
export async function readArchive(
  folder: ConfinedFolder,
  expected: Map<string, string> | undefined,
  { onProgress, signal }: Pick<SyncRequest, "onProgress" | "signal">,
) {
  const { latest, damagedLists } = await readAllChecksums(folder);
  const { pages, blocked } = await listPageFiles(folder, { signatures: false });
  const paths = new Set([...pages.keys(), ...listSideFiles(folder)]);
  // macOS may give a name back in another Unicode form than the one that was recorded.
  const present = new Set([...paths].map((path) => path.normalize()));
  const links = new LinkCheck((file) => present.has(file));
  for (const [path, lines] of latest)
    if (!present.has(path) && lines.some(({ checksum }) => checksum)) paths.add(path);
  for (const path of expected?.keys() ?? []) if (!present.has(path)) paths.add(path);

  const checked = { pages: 0, sources: 0, uploads: 0, others: 0, bytes: 0 };
  const counts = { sameTime: 0, otherTime: 0, otherLineEndings: 0 };
  const suspects: string[] = [];
  /** A whole upload for each hash, from which a damaged twin can be repaired. */
  const uploadsByHash = new Map<string, string>();
  let done = 0;
  for (const path of paths) {
    if (++done % 200 === 0) {
      signal?.throwIfAborted();
      onProgress?.(done, paths.size);
      await yieldToEventLoop();
    }
    const [found, kind] = [await measureFile(folder, path).catch(() => undefined), kindOfFile(path)];
    const name = latest.has(path) ? path : path.normalize();
    const recorded = found && checksumsIn(latest.get(name)).find((some) => isSameContent(some, found));
    const isKnown =
      found && (kind !== "pages" || !expected || hasHash(found, expected.get(path) ?? expected.get(name)));
    if (!recorded || !isKnown) suspects.push(path);
    if (!found) continue;
    checked[kind]++;
    checked.bytes += found.size;
    if (recorded) counts[hasSameTime(recorded, found) ? "sameTime" : "otherTime"]++;
    if (recorded && recorded.hash !== found.hash) counts.otherLineEndings++;
    if (kind === "uploads") uploadsByHash.set(found.hash, path);
    // The links of a damaged page may be damaged too, and would only add noise.
    if (kind === "pages" && found.bytes && (recorded || !latest.has(name))) links.add(path, found.bytes);
  }
  // A plain copy or a git clone gives every file a new time, which then says nothing about edits.
  const timesAreKept = counts.sameTime > counts.otherTime;
  const { otherLineEndings } = counts;
  // Opening an archive from an earlier release may record a mark or a log, which says nothing of its content.
  const hasChecksums = [...latest.keys()].some((path) => kindOfFile(path) !== "others");
  return {
    checked,
    suspects,
    blocked,
    damagedLists,
    links,
    uploadsByHash,
    timesAreKept,
    otherLineEndings,
    hasChecksums,
  };
}

async function whyUnreadable(
  folder: ConfinedFolder,
  path: string,
  bytes: Buffer,
): Promise<string | undefined> {
  const uuid = uuidOfTypedSource(path);
  if (uuid) {
    const source = readTypedSource(folder, uuid);
    if (!source) return "it is not the JSON that Offprint writes.";
    return (await doesBodyGiveHtml(source, false)) ? undefined : "its body does not give its page.";
  }
  if (kindOfFile(path) !== "pages") return undefined;
  return parseNodeFile(bytes, { parser: "parse5" }).then(() => undefined, errorMessage);
}

/** Looks at files again, and gathers what is known of them. With a ledger, it needs a transaction. */
export async function examineFiles(folder: ConfinedFolder, paths: string[], ledger?: Ledger) {
  const store = new ChecksumStore(folder);
  const byFile = await ledger?.entries.byFiles(paths);
  const byUuid = await ledger?.entries.byUuids(paths.flatMap((path) => uuidOfTypedSource(path) ?? []));
  const suspects: SuspectFile[] = [];
  for (const path of paths) {
    const entry = byFile?.get(path) ?? byUuid?.get(uuidOfTypedSource(path) ?? "");
    const suspect: SuspectFile = { path, entry, recorded: checksumsIn(store.latest(path)) };
    suspects.push(suspect);
    try {
      const found = await measureFile(folder, path);
      suspect.found = found && withoutBytes(found);
      if (suspect.found && hasLogOnlyGrown(path, suspect.recorded, found)) suspect.recorded = [suspect.found];
      if (!found?.bytes) continue;
      suspect.unreadable = await whyUnreadable(folder, path, found.bytes);
      if (kindOfFile(path) === "pages") suspect.declaredUuid = peekDeclaredIdentity(found.bytes).uuid;
    } catch (error) {
      suspect.blocked = cannotOpenMessage(error);
    }
  }
  return suspects;
}
