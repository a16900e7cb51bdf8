import { reportToProblem } from "../../../plugin/mirror/index.ts";
import { BROKEN_IN_SOURCE, cleanBuild } from "../../../plugin/static-site/index.ts";
import type { Site, SiteFolder } from "../../features/index.ts";
import { publishDueNodes } from "../../features/scheduling/index.ts";
import {
  openStaticSiteBuilder,
  resolveBuildFolders,
  staticSettingNotices,
} from "../../features/static-site/index.ts";
import type { CliCommand, GlobalFlags } from "../command.ts";
import { limitHeapGrowth } from "../heap-growth.ts";
import { countLabel, exitOneIf, print, printJson, progressLine, runSummaryLine, warn } from "../output.ts";

interface Flags extends GlobalFlags {
  out?: string;
  only?: string[];
  force?: boolean;
  allowBrokenLinks?: boolean;
  dryRun?: boolean;
}

async function build(site: Site, { out, only, force, allowBrokenLinks, json }: Flags): Promise<void> {
  if (site.offprint && site.offprint.options.mode !== "passive") {
    const { steps, reports, notices } = await site.offprint.sync({ onProgress: progressLine("sync") });
    warn([...notices, ...reports.map(reportToProblem)]);
    if (steps.length > 0) warn(`Synced ${countLabel(steps.length, "file")} first.`);
  }
  const due = await publishDueNodes(site);
  warn([...due.published, ...due.problems]);
  limitHeapGrowth(await site.nodes.highestId(), 10);
  const builder = await openStaticSiteBuilder(site, { out, warn });
  const report = await builder.run({ make: only, force, onProgress: progressLine("build") });
  const { written, removed, unchanged, problems, brokenLinks } = report;
  const notices = [...report.notices, ...(only ? [] : staticSettingNotices(site))];
  const hasNewBrokenLink = brokenLinks.some(({ code }) => code !== BROKEN_IN_SOURCE);
  exitOneIf(problems.length > 0 || (hasNewBrokenLink && !allowBrokenLinks));
  if (json) return printJson({ written, removed, unchanged, problems, brokenLinks, notices });
  warn([...notices, ...brokenLinks, ...problems]);
  if (brokenLinks.some(({ item }) => item === "/offprint.css"))
    warn("A theme's fonts and images go in the archive's files/ folder, and are linked as /files/NAME.");
  const broken = { [brokenLinks.length === 1 ? "broken link" : "broken links"]: brokenLinks.length };
  const counts = { written: written.length, removed: removed.length, unchanged, ...broken };
  print(runSummaryLine(counts, problems, "Nothing was built"));
}

async function clean(folder: SiteFolder, { out, dryRun, json }: Flags): Promise<void> {
  const { removed, problems } = await cleanBuild(resolveBuildFolders(folder, out), { dryRun });
  exitOneIf(problems.length > 0);
  if (json) return printJson({ removed, problems });
  warn(problems);
  if (!dryRun) return print(runSummaryLine({ removed: removed.length }, problems, "Nothing to remove"));
  for (const file of removed) print(`remove ${file}`);
  print(`${countLabel(removed.length, "file")} to remove.`);
}

export function addBuildCommands(program: CliCommand): void {
  const out = ["--out <folder>", "the built folder; default: public, in the site folder"] as const;
  program
    .command("build")
    .description("write the public site as static files, or bring them up to date")
    .option(...out)
    .option("--only <route...>", "build these pages and their assets, and touch nothing else")
    .option("--force", "make every page again, also those that look current")
    .option("--allow-broken-links", "report broken links, but exit 0 for them")
    .examples("offprint --dir my-site build", "offprint build --only /about/team")
    .siteAction(build);
  program
    .command("clean")
    .description("remove the files that builds wrote, and no others")
    .option(...out)
    .option("--dry-run", "list the files and change nothing")
    .examples("offprint --dir my-site clean")
    .folderAction(clean);
}
