/** One pass over the archive that changes nothing, and gives what is wrong with it. */
import type { Problem } from "../../core/index.ts";
import { ARCHIVE_STYLESHEET, CONTENTS_FILE } from "../../format/index.ts";
import type { ConfinedFolder } from "../archive/folder.ts";
import { isCleanCheckout } from "../archive/git.ts";
import { isDeletedUpload } from "../archive/listing.ts";
import type { MirrorContext } from "../options.ts";
import type { SyncRequest } from "../plan/rules.ts";
import type { Remedies } from "../remedies.ts";
import { hasHadUpkeep } from "../upkeep/upkeep.ts";
import { diagnose } from "./diagnose.ts";
import { type Finding, kindOfFile, type SuspectFile } from "./finding.ts";
import { type ArchiveReading, examineFiles, readArchive } from "./read-archive.ts";
import { rehearseRestore, type ScratchHost } from "./rehearse.ts";
import type { Lock, SpareCopySource } from "./repair-files.ts";

export interface VerifyOptions extends Pick<SyncRequest, "onProgress" | "signal"> {
  /** Writes again what the database or a spare copy can supply, and keeps a copy of what it replaces. */
  repair?: boolean;
  /** Takes changed and missing files as meant, apart from the pages and sources that the database knows. */
  accept?: boolean;
  /** @internal Without it, no restore is rehearsed. */
  openScratchHost?: () => Promise<ScratchHost>;
  /** @internal */
  spareCopies?: SpareCopySource;
  /** @internal Whether the site serves something other than a page at this site path. */
  isServed?: (path: string) => Promise<boolean>;
}

export interface Verification {
  folder: ConfinedFolder;
  remedies: Remedies;
  options: VerifyOptions;
  lock: Lock;
  /** Absent without a database. */
  context?: MirrorContext;
}

const BATCH = 200;

async function ledgerHashes({ ledger }: MirrorContext): Promise<Map<string, string>> {
  const hashes = new Map<string, string>();
  for await (const rows of ledger.columns.all("checksum"))
    for (const [, file, hash] of rows) hashes.set(file, hash);
  return hashes;
}

function lacksOnlyChecksum({ code, item }: Finding): boolean {
  return code === "outdated-checksum" || (code === "unrecorded" && kindOfFile(item) !== "pages");
}

async function findingsOf(verification: Verification, reading: ArchiveReading): Promise<Finding[]> {
  const { folder, remedies, context, lock, options } = verification;
  const suspects: SuspectFile[] = [];
  // Under the lock, so that a save which was under way is not taken for damage.
  for (let start = 0; start < reading.suspects.length; start += BATCH) {
    const paths = reading.suspects.slice(start, start + BATCH);
    suspects.push(...(await lock(() => examineFiles(folder, paths, context?.ledger))));
  }
  const { timesAreKept } = reading;
  const expectsChecksums = hasHadUpkeep(folder) || (reading.hasChecksums && folder.has(CONTENTS_FILE));
  const diagnosed = diagnose(suspects, {
    remedies,
    hasDatabase: !!context,
    expectsChecksums,
    timesAreKept,
    isRepair: options.repair,
  });
  // In a clean checkout, what was committed without its checksum waits for one, and git vouches for it meanwhile.
  const isVouchedFor = diagnosed.some(lacksOnlyChecksum) && (await isCleanCheckout(folder.root));
  const ofFiles = diagnosed.filter((finding) => !(isVouchedFor && lacksOnlyChecksum(finding)));
  const ofLists = reading.damagedLists.map((item): Finding => {
    const message = `this list of checksums has a damaged line. Run ${remedies.repair} to drop it.`;
    return { item, code: "damaged-checksums", message };
  });
  const ofFolders = [...reading.blocked].map(
    ([item, message]): Finding => ({ item: item || folder.root, code: "unreadable", message }),
  );
  const all = new Map([...ofLists, ...ofFolders, ...ofFiles].map((finding) => [finding.item, finding]));
  for (const link of reading.links.missingFiles(
    (file) => folder.has(file) || isDeletedUpload(folder, file),
  )) {
    const known = all.get(link.item);
    if (!known) all.set(link.item, link);
    else if (known.code === "missing")
      known.message = known.message.replace("missing.", "missing, and pages link to it.");
  }
  return [...all.values()];
}

async function noticesOf({ folder, remedies, options, context }: Verification, reading: ArchiveReading) {
  const notices: Problem[] = await reading.links.deadLinks(async (paths) => {
    const served = [...((await context?.host.locate(paths))?.keys() ?? [])];
    for (const path of paths) if (await options.isServed?.(path)) served.push(path);
    return served;
  });
  notices.push(...reading.links.deletedUploads((file) => !folder.has(file) && isDeletedUpload(folder, file)));
  const add = (item: string, code: string, message: string) => notices.push({ item, code, message });
  const { otherLineEndings, hasChecksums } = reading;
  if (otherLineEndings > 0) {
    const files = otherLineEndings === 1 ? "1 file has" : `${otherLineEndings} files have`;
    add(
      folder.root,
      "line-endings",
      `${files} other line endings than were recorded, as git may give them. Nothing else in them has changed.`,
    );
  }
  if (!hasChecksums && !hasHadUpkeep(folder))
    add(
      folder.root,
      "no-checksums",
      `it has no checksums yet, so only markup and links were checked. ${remedies.restore} or any save adds them.`,
    );
  for (const item of hasChecksums ? [CONTENTS_FILE, ARCHIVE_STYLESHEET] : [])
    if (!folder.has(item))
      add(item, "no-contents", `it is missing, but holds no content. ${remedies.sync} writes it.`);
  return notices;
}

export async function inspectArchive(verification: Verification) {
  const { folder, options, context } = verification;
  const hashes = context && (await ledgerHashes(context));
  const reading = await readArchive(folder, hashes, options);
  const findings = await findingsOf(verification, reading);
  const { openScratchHost } = options;
  const rehearsal =
    hashes && openScratchHost && (await rehearseRestore(context, openScratchHost, hashes, options));
  // A node with a bad file is expected to come back wrong.
  const explained = new Set(findings.map(({ uuid }) => uuid));
  const unexplained = rehearsal?.findings.filter(({ uuid }) => !explained.has(uuid)) ?? [];
  return {
    reading,
    findings: findings.concat(unexplained).sort((one, other) => (one.item < other.item ? -1 : 1)),
    notices: await noticesOf(verification, reading),
    rehearsed: rehearsal?.compared ?? null,
  };
}
