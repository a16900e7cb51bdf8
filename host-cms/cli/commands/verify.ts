import { existsSync } from "node:fs";
import { join } from "node:path";
import { errorMessage } from "../../../plugin/core/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import type { VerifyReport } from "../../../plugin/mirror/index.ts";
import { databaseFaultOf } from "../../database/index.ts";
import { fetchUploadFromConnections } from "../../features/connections/index.ts";
import type { SiteFolder } from "../../features/index.ts";
import { isBareArchive, verifySite, verifyWithoutDatabase } from "../../features/mirror/index.ts";
import type { CliCommand, GlobalFlags } from "../command.ts";
import { limitHeapGrowth } from "../heap-growth.ts";
import { countLabel, exitOneIf, print, printJson, progressLine, warn } from "../output.ts";

interface Flags extends GlobalFlags {
  repair?: boolean;
  accept?: boolean;
}

const DEAD_LINKS_SHOWN = 20;

/** Opening the site would create a database, and a copy that is being checked must stay as it is. */
function hasDatabase(folder: SiteFolder): boolean {
  const { dir, env, settings } = folder;
  const exists = !!env.OFFPRINT_DATABASE_URL || existsSync(join(dir, "data/offprint.sqlite"));
  return exists && settings.current.mirror && !isBareArchive(folder);
}

async function runVerification(folder: SiteFolder, { repair, accept }: Flags): Promise<VerifyReport> {
  const show = progressLine("verify");
  const onProgress = (done: number, total: number): void => {
    limitHeapGrowth(total);
    show(done, total);
  };
  const options = { repair, accept, onProgress };
  if (!hasDatabase(folder)) return verifyWithoutDatabase(folder, options);
  try {
    const { openSite } = await import("../../features/index.ts");
    const site = await openSite({ dir: folder.dir, dryRun: true });
    const logins = new Map();
    const fetchUpload = (path: string) => fetchUploadFromConnections(site, path, logins);
    return await verifySite(site, { ...options, fetchUpload }).finally(() => site.close());
  } catch (error) {
    if (!databaseFaultOf(error) && !(error instanceof OffprintError && error.code === "no-database"))
      throw error;
    // This is just when one wants to know whether the archive can be relied on.
    const report = await verifyWithoutDatabase(folder, options);
    const message = `the archive was checked without it: ${errorMessage(error)}`;
    report.notices.unshift({ item: "the database", code: "no-database", message });
    return report;
  }
}

function summaryOf({ checked, rehearsed, hasChecksums, problems, repaired }: VerifyReport): string {
  const { pages, sources, uploads, bytes } = checked;
  const whole = hasChecksums ? "The archive is whole" : "No fault was found";
  const verdict = problems.length === 0 ? whole : `${problems.length} needing attention`;
  const files = `${countLabel(pages, "page")}, ${countLabel(sources, "source")} and ${countLabel(uploads, "upload")}`;
  const rehearsal =
    rehearsed === null
      ? "with no database to compare"
      : `and rehearsed a restore of ${countLabel(rehearsed, "node")}`;
  const mended = repaired.length > 0 ? `${repaired.length} mended. ` : "";
  return `${mended}${verdict}. Read ${files} (${(bytes / 1e6).toFixed(1)} MB), ${rehearsal} (${process.uptime().toFixed(1)} s).`;
}

function printReport(report: VerifyReport): void {
  const deadLinks = report.notices.filter(({ code }) => code === "dead-link");
  const unlisted = deadLinks.length - DEAD_LINKS_SHOWN;
  warn(deadLinks.slice(0, DEAD_LINKS_SHOWN));
  if (unlisted > 0) warn(`${unlisted} more addresses lead nowhere. --json lists them all.`);
  warn(report.notices.filter(({ code }) => code !== "dead-link"));
  print([...report.repaired, ...report.problems, summaryOf(report)]);
}

export function addVerifyCommand(program: CliCommand): void {
  program
    .command("verify")
    .description("read every byte of the archive against its checksums; exits 1 unless it is whole")
    .option("--repair", "write again what the database or a connection can supply, keeping a copy")
    .option("--accept", "take changed uploads and missing files as meant")
    .examples("offprint --dir /mnt/backup/my-site verify", "offprint verify --repair")
    .folderAction(async (folder, flags: Flags) => {
      if (!existsSync(folder.dir))
        throw new OffprintError(
          "bad-folder",
          `${flags.dir} does not exist. Give the site's folder with --dir.`,
        );
      const report = await runVerification(folder, flags);
      if (flags.json) printJson(report);
      else printReport(report);
      exitOneIf(report.problems.length > 0);
    });
}
