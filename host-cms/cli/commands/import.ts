import { resolve } from "node:path";
import { Option } from "commander";
import { STATUSES, type Terms } from "../../../plugin/core/index.ts";
import { loadLegacyImporter } from "../../../plugin/import/index.ts";
import {
  type ImportOptions,
  identifyImportSource,
  importFromSource,
  siteFoldersInside,
} from "../../features/import/index.ts";
import {
  arrangeImportReport,
  countOfItems,
  withoutAttentionNotes,
} from "../../features/import-report/index.ts";
import type { CliCommand, GlobalFlags } from "../command.ts";
import { importReportLines } from "../import-report.ts";
import { exitOneIf, print, printJson, progressLine, runSummaryLine, warn } from "../output.ts";
import {
  addLegacySourceFlags,
  collectFlagValues,
  type LegacySourceFlags,
  legacySourceFromFlags,
} from "../source-flags.ts";

interface Flags extends LegacySourceFlags, Omit<ImportOptions, "terms"> {
  tags?: string[];
  term?: string[];
}

const PREFIX_HINT =
  "If the earlier import was of another folder, keep both: import that again, and this one with a --prefix of its own.";

/** `--tags a,b` and `--term category=News`. */
function termsOf({ tags = [], term = [] }: Flags): Terms {
  const terms = new Map<string, string[]>();
  const pairs = [
    ...tags.flatMap((list) => list.split(",")).map((name) => ["tags", name]),
    ...term.map((pair) => /^([^=]+)=(.*)$/s.exec(pair)?.slice(1) ?? ["tags", pair]),
  ];
  for (const [key = "", name = ""] of pairs) terms.set(key, [...(terms.get(key) ?? []), name]);
  return Object.fromEntries(terms);
}

async function importPath(path: string, flags: Flags, command: CliCommand): Promise<void> {
  const { dir, json } = command.optsWithGlobals<GlobalFlags>();
  // These throw for a wrong path or flag, before opening the site creates anything.
  const source = await identifyImportSource(legacySourceFromFlags(path, flags), ".");
  if (source.kind === "html") siteFoldersInside(path, [resolve(dir)]);
  await command.withSite(async (site) => {
    const options = { ...flags, terms: termsOf(flags) };
    const titles = new Map<string, string>();
    const result = await importFromSource(site, source, options, {
      onProgress: progressLine("import"),
      titles,
    });
    const { created, updated, unchanged, skipped, problems, notices, report } = result;
    if (json) {
      warn([...notices, ...problems]);
      printJson(result);
    } else {
      const arranged = arrangeImportReport(result);
      warn(importReportLines(arranged, titles));
      if (report && flags.dryRun)
        for (const { source, alias } of report.pages) print(`${source} -> /${alias}`);
      if (report) print((await loadLegacyImporter()).formatLegacyReport(withoutAttentionNotes(report)));
      const counts = { created, updated, unchanged, skipped, "to look at": countOfItems(arranged.attention) };
      const summary = runSummaryLine(counts, problems, "Nothing to import");
      print(flags.dryRun ? `Dry run, nothing stored: ${summary}` : summary);
    }
    exitOneIf(problems.length > 0);
    // Two folders with an `about.md` look like one folder that was moved and edited. Only the user knows which.
    const takesPrefix = ["html", "markdown", "generator"].includes(source.kind);
    if (takesPrefix && notices.some(({ code }) => code === "replaced-page")) warn(PREFIX_HINT);
  });
}

export function addImportCommand(program: CliCommand): void {
  const command = program
    .command("import")
    .description("import JSON Lines, a WordPress export, or an HTML or Markdown file or folder")
    .argument("<path>")
    .option("--owner <name>", "the author of every node")
    .addOption(new Option("--status <status>", "the status of every node").choices(STATUSES))
    .option("--type <type>", "the type of every node")
    .option("--tags <a,b>", "tags to add to every node", collectFlagValues)
    .option("--term <vocabulary=name>", "a term to add to every node; may be repeated", collectFlagValues)
    .addOption(
      new Option("--existing <action>", "what to do with nodes from an earlier import")
        .choices(["update", "skip"])
        .default("update"),
    )
    .option("--dry-run", "report what would be done, and store nothing")
    .examples("offprint import wordpress-export.xml", "offprint import old-site/ --prefix old --dry-run")
    .action(importPath);
  addLegacySourceFlags(command);
}
