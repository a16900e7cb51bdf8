import type { Command } from "commander";
import { problemOf } from "../../../plugin/mirror/index.ts";
import { cleanBuild } from "../../../plugin/static-site/index.ts";
import type { Site, SiteFolder } from "../../features/index.ts";
import { limitHeapGrowth } from "../heap-growth.ts";
import {
  EXIT_NEEDS_ATTENTION,
  helpExamples,
  pluralise,
  print,
  printJson,
  progressCounter,
  summaryLine,
  warn,
  warnProblems,
} from "../output.ts";
import { type GlobalFlags, withSite, withSiteFolder } from "../with-site.ts";

interface Flags extends GlobalFlags {
  out?: string;
  only?: string[];
  force?: boolean;
  allowBrokenLinks?: boolean;
  dryRun?: boolean;
}

async function build(site: Site, { out, only, force, allowBrokenLinks, json }: Flags): Promise<void> {
  const { openStaticSiteBuilder, buildSettingNotices } = await import("../../features/static-site/index.ts");
  if (site.offprint && site.offprint.options.mode !== "passive") {
    const { steps, reports, notices } = await site.offprint.sync({ onProgress: progressCounter("sync") });
    warnProblems(notices, reports.map(problemOf));
    if (steps.length > 0) warn(`Synced ${pluralise(steps.length, "file")} first.`);
  }
  limitHeapGrowth(await site.nodes.highestId(), 10);
  const builder = await openStaticSiteBuilder(site, { out, warn });
  const report = await builder.run({ make: only, force, onProgress: progressCounter("build") });
  const { written, removed, unchanged, problems, brokenLinks } = report;
  const notices = [...report.notices, ...(only ? [] : buildSettingNotices(site))];
  if (problems.length > 0 || (brokenLinks.length > 0 && !allowBrokenLinks))
    process.exitCode = EXIT_NEEDS_ATTENTION;
  if (json) return printJson({ written, removed, unchanged, problems, brokenLinks, notices });
  warnProblems(notices, brokenLinks, problems);
  if (brokenLinks.some(({ item }) => item === "/offprint.css"))
    warn("A theme's fonts and images go in the archive's files/ folder, and are linked as /files/NAME.");
  const counts = {
    written: written.length,
    removed: removed.length,
    unchanged,
    [brokenLinks.length === 1 ? "broken link" : "broken links"]: brokenLinks.length,
    "needing attention": problems.length,
  };
  print(summaryLine(counts, "Nothing was built"));
}

async function clean(folder: SiteFolder, { out, dryRun, json }: Flags): Promise<void> {
  const { buildFolders } = await import("../../features/static-site/index.ts");
  const { removed, problems } = await cleanBuild(buildFolders(folder, out), { dryRun });
  if (problems.length > 0) process.exitCode = EXIT_NEEDS_ATTENTION;
  if (json) return printJson({ removed, problems });
  warnProblems(problems);
  if (!dryRun)
    return print(
      summaryLine({ removed: removed.length, "needing attention": problems.length }, "Nothing to remove"),
    );
  for (const file of removed) print(`remove ${file}`);
  print(`${pluralise(removed.length, "file")} to remove.`);
}

export function addBuildCommands(program: Command): void {
  const out = ["--out <folder>", "the built folder; default: public, in the site folder"] as const;
  program
    .command("build")
    .description("write the public site as static files, or bring them up to date")
    .option(...out)
    .option("--only <route...>", "build these pages and their assets, and touch nothing else")
    .option("--force", "make every page again, also those that look current")
    .option("--allow-broken-links", "report broken links, but exit 0 for them")
    .addHelpText("after", helpExamples("offprint --dir my-site build", "offprint build --only /about/team"))
    .action(withSite(build));
  program
    .command("clean")
    .description("remove the files that builds wrote, and no others")
    .option(...out)
    .option("--dry-run", "list the files and change nothing")
    .addHelpText("after", helpExamples("offprint --dir my-site clean"))
    .action(withSiteFolder(clean));
}
