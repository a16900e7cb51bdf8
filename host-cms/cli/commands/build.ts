import type { Command } from "commander";
import { problemOf } from "../../../plugin/mirror/index.ts";
import { cleanBuild } from "../../../plugin/static-site/index.ts";
import { expectNodes } from "../memory.ts";
import { counted, lineOf, NEEDS_ATTENTION, print, printJson, progress, summary, warn } from "../output.ts";
import { example, withFolder, withSite } from "../with-site.ts";

interface Flags {
  out?: string;
  only?: string[];
  force?: boolean;
  allowBrokenLinks?: boolean;
  dryRun?: boolean;
}

function build({ out, only, force, allowBrokenLinks }: Flags, command: Command): Promise<void> {
  return withSite(command, async (site, { json }) => {
    const { openBuilder, settingNotices } = await import("../../features/static-site/builder.ts");
    if (site.offprint && site.offprint.options.mode !== "passive") {
      const { steps, reports, notices } = await site.offprint.sync({ onProgress: progress("sync") });
      for (const problem of [...notices, ...reports.map(problemOf)]) warn(lineOf(problem));
      if (steps.length > 0) warn(`Synced ${counted(steps.length, "file")} first.`);
    }
    expectNodes(await site.nodes.highestId(), 10);
    const builder = await openBuilder(site, { out, warn });
    const report = await builder.run({ make: only, force, onProgress: progress("build") });
    const { written, removed, unchanged, problems, brokenLinks } = report;
    const notices = [...report.notices, ...(only ? [] : settingNotices(site))];
    if (problems.length > 0 || (brokenLinks.length > 0 && !allowBrokenLinks))
      process.exitCode = NEEDS_ATTENTION;
    if (json) return printJson({ written, removed, unchanged, problems, brokenLinks, notices });
    for (const problem of [...notices, ...brokenLinks, ...problems]) warn(lineOf(problem));
    if (brokenLinks.some(({ item }) => item === "/offprint.css"))
      warn("A theme's fonts and images go in the archive's files/ folder, and are linked as /files/NAME.");
    const counts = {
      written: written.length,
      removed: removed.length,
      unchanged,
      [brokenLinks.length === 1 ? "broken link" : "broken links"]: brokenLinks.length,
      "needing attention": problems.length,
    };
    print(summary(counts, "Nothing was built"));
  });
}

function clean({ out, dryRun }: Flags, command: Command): Promise<void> {
  return withFolder(command, async (folder, { json }) => {
    const { placeOf } = await import("../../features/static-site/place.ts");
    const { removed, problems } = await cleanBuild(placeOf(folder, out), { dryRun });
    if (problems.length > 0) process.exitCode = NEEDS_ATTENTION;
    if (json) return printJson({ removed, problems });
    for (const problem of problems) warn(lineOf(problem));
    if (!dryRun)
      return print(
        summary({ removed: removed.length, "needing attention": problems.length }, "Nothing to remove"),
      );
    for (const file of removed) print(`remove ${file}`);
    print(`${counted(removed.length, "file")} to remove.`);
  });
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
    .addHelpText("after", example("offprint --dir my-site build", "offprint build --only /about/team"))
    .action(build);
  program
    .command("clean")
    .description("remove the files that builds wrote, and no others")
    .option(...out)
    .option("--dry-run", "list the files and change nothing")
    .addHelpText("after", example("offprint --dir my-site clean"))
    .action(clean);
}
