/** Verifies an archive, with or without its database, and repairs it if asked to. */
import { isoTimestamp, type Problem, problemFromError } from "../../core/index.ts";
import { ConfinedFolder } from "../archive/folder.ts";
import { hasArchiveMarker } from "../archive/marker.ts";
import { uuidOfTypedSource } from "../archive/sidecars.ts";
import { dropDamagedLines } from "../checksums/all.ts";
import { isFolderError } from "../checksums/store.ts";
import { type MirrorContext, shouldBeArchived } from "../options.ts";
import { LIBRARY_REMEDIES, type Remedies } from "../remedies.ts";
import { completeOldEntries, recordFromLedger } from "../upkeep/page-checksums.ts";
import { checkSideFiles, settleSideFiles } from "../upkeep/side-files.ts";
import { hasHadUpkeep, keepUpArchive } from "../upkeep/upkeep.ts";
import type { Finding, VerifyReport } from "./finding.ts";
import { inspectArchive, type Verification, type VerifyOptions } from "./inspect.ts";
import { acceptFiles, putBackFiles, setAsideSources } from "./repair-files.ts";
import { rewritePages } from "./repair-pages.ts";

type Inspection = Awaited<ReturnType<typeof inspectArchive>>;

async function recordSideFiles(context: MirrorContext, folder: ConfinedFolder) {
  return settleSideFiles(context, folder, await checkSideFiles(context, folder, false), {
    takesEdits: false,
  });
}

async function sourcesOfUnarchivedNodes({ host, options }: MirrorContext, findings: Finding[]) {
  const sources = findings.filter(({ item, uuid, suspect }) => suspect && !uuid && uuidOfTypedSource(item));
  const nodes = await host.load(sources.flatMap(({ item }) => uuidOfTypedSource(item) ?? []));
  const unarchived = new Set(
    nodes.filter((node) => !shouldBeArchived(node, options)).map(({ uuid }) => uuid),
  );
  return sources.filter(({ item }) => unarchived.has(uuidOfTypedSource(item) ?? ""));
}

/** Adds to `done` as it goes, so that a failure halfway still tells what was changed. */
async function repair(
  verification: Verification,
  { findings, reading }: Inspection,
  done: Pick<VerifyReport, "repaired" | "notices">,
) {
  const { folder, context, lock, options } = verification;
  const withCode = (code: Finding["code"]): Finding[] => findings.filter((finding) => finding.code === code);
  for (const { item } of withCode("damaged-checksums")) {
    await lock(async () => dropDamagedLines(folder, item));
    done.repaired.push({ item, code: "rewritten", message: "written again without its damaged lines." });
  }
  if (context) {
    const outdated = withCode("outdated-checksum");
    if (
      await recordFromLedger(
        context,
        folder,
        outdated.flatMap(({ uuid }) => uuid ?? []),
      )
    )
      for (const { item } of outdated)
        done.repaired.push({ item, code: "recorded", message: "its checksum is recorded." });
    const pages = await rewritePages(
      context,
      findings.filter(({ code }) => code !== "outdated-checksum"),
    );
    const unneeded = await sourcesOfUnarchivedNodes(context, findings);
    done.repaired = done.repaired.concat(
      pages.repaired,
      await lock(async () => setAsideSources(folder, unneeded)),
    );
    done.notices = done.notices.concat(pages.notices);
  }
  const mended = new Set(done.repaired.map(({ item }) => item));
  const rest = findings.filter(({ item, uuid }) => !uuid && !mended.has(item));
  const copies = await putBackFiles(rest, { ...verification, ...reading, ...options });
  done.repaired = done.repaired.concat(copies.repaired);
  done.notices = done.notices.concat(copies.notices);
  if (!context) return;
  await recordSideFiles(context, folder);
  await keepUpArchive(context);
}

async function verify(verification: Verification): Promise<VerifyReport> {
  const { folder, options, context, lock } = verification;
  let inspection = await inspectArchive(verification);
  const done = { repaired: [] as Problem[], notices: [] as Problem[] };
  try {
    if (options.repair && inspection.findings.length > 0) {
      await repair(verification, inspection, done);
      inspection = await inspectArchive(verification);
    }
    const accepted = options.accept
      ? await lock(() => acceptFiles(folder, inspection.findings, !!context))
      : [];
    done.repaired = done.repaired.concat(accepted);
    if (accepted.length > 0) inspection = await inspectArchive(verification);
  } catch (error) {
    if (!isFolderError(error) || options.signal?.aborted) throw error;
    const { message } = problemFromError(folder.root, error);
    done.notices.push({ item: folder.root, code: "unwritten", message: `not all was repaired: ${message}` });
  }
  const { findings, notices, rehearsed, reading } = inspection;
  const problems: Problem[] = findings.map(({ item, code, message }) => ({ item, code, message }));
  if (!hasArchiveMarker(folder) && reading.checked.pages === 0) {
    const message = "there is no archive here. Put it back, or name the folder that holds it.";
    problems.unshift({ item: folder.root, code: "no-archive", message });
  }
  const { checked, hasChecksums } = reading;
  return {
    checked,
    rehearsed,
    hasChecksums,
    problems,
    notices: done.notices.concat(notices),
    repaired: done.repaired,
  };
}

/** Checks an archive against its own checksums. It needs no database. */
export function verifyArchive(
  archive: string,
  options: VerifyOptions = {},
  remedies: Remedies = LIBRARY_REMEDIES,
) {
  return verify({ folder: new ConfinedFolder(archive), options, remedies, lock: (work) => work() });
}

/** Takes the files that a repair has mended off the list of problems that the last run left. */
async function endReports(context: MirrorContext, { repaired, problems }: VerifyReport): Promise<void> {
  const mended = new Set(repaired.map(({ item }) => item));
  for (const { item } of problems) mended.delete(item);
  if (mended.size === 0) return;
  const reports = await context.ledger.reports.list();
  await context.ledger.reports.replace(reports.filter(({ file }) => !mended.has(file)));
}

/** Checks an archive against its checksums and its database, and notes the result. */
export async function verifyMirror(context: MirrorContext, options: VerifyOptions): Promise<VerifyReport> {
  const { host, ledger, remedies } = context;
  const folder = new ConfinedFolder(context.options.folder, context.options.fs);
  const lock: Verification["lock"] = (work) => host.sql.transaction(work);
  let hasNodes = false;
  for await (const heads of host.heads()) hasNodes ||= heads.length > 0;
  await completeOldEntries(context);
  // An archive from an earlier release gets its checksums here, from what the ledger knows of it.
  if (hasNodes && !hasHadUpkeep(folder) && hasArchiveMarker(folder)) {
    await recordSideFiles(context, folder);
    await keepUpArchive(context);
  }
  // A database that has yet to be restored knows nothing to compare with.
  const report = await verify({ folder, options, remedies, lock, context: hasNodes ? context : undefined });
  await endReports(context, report);
  const [at, problems] = [isoTimestamp(), report.problems.length];
  const passedAt = problems === 0 ? at : (await ledger.notes.get("verified"))?.passedAt;
  await ledger.notes.put("verified", { at, problems, passedAt });
  return report;
}
