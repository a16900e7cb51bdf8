import { resolve } from "node:path";
import { type Command, Option } from "commander";
import { STATUSES, type Terms } from "../../../plugin/core/index.ts";
import { loadLegacy } from "../../../plugin/import/index.ts";
import type { ImportOptions, ImportResult } from "../../features/import/index.ts";
import {
  EXIT_NEEDS_ATTENTION,
  helpExamples,
  print,
  printJson,
  progressCounter,
  summaryLine,
  warn,
  warnProblems,
} from "../output.ts";
import { addSourceFlags, collectFlagValues, type SourceFlags, sourceFromFlags } from "../source-flags.ts";
import { type GlobalFlags, withSite } from "../with-site.ts";

interface Flags extends GlobalFlags, SourceFlags, Omit<ImportOptions, "terms"> {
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

function printResult(result: ImportResult, { json, dryRun }: Flags): void {
  const { created, updated, unchanged, skipped, problems, notices } = result;
  warnProblems(notices, problems);
  const counts = { created, updated, unchanged, skipped, "needing attention": problems.length };
  if (json) printJson(result);
  else print(`${dryRun ? "Dry run, nothing stored: " : ""}${summaryLine(counts, "Nothing to import")}`);
  if (problems.length > 0) process.exitCode = EXIT_NEEDS_ATTENTION;
}

async function importPath(this: Command, path: string): Promise<void> {
  const flags = this.optsWithGlobals<Flags>();
  const { identifyImportSource, importFromSource, siteFoldersInside } = await import(
    "../../features/import/index.ts"
  );
  // These throw for a wrong path or flag, before opening the site creates anything.
  const source = await identifyImportSource(sourceFromFlags(path, flags), ".");
  if (source.kind === "html") siteFoldersInside(path, [resolve(flags.dir)]);
  await withSite(async (site) => {
    const options = { ...flags, terms: termsOf(flags) };
    const result = await importFromSource(site, source, options, { onProgress: progressCounter("import") });
    if (result.report && !flags.json) {
      if (flags.dryRun) for (const { source, alias } of result.report.pages) print(`${source} -> /${alias}`);
      print((await loadLegacy()).formatReport(result.report));
    }
    printResult(result, flags);
    // Two folders with an `about.md` look like one folder that was moved and edited. Only the user knows which.
    const takesPrefix = ["html", "markdown", "generator"].includes(source.kind);
    if (takesPrefix && result.notices.some(({ code }) => code === "replaced-page")) warn(PREFIX_HINT);
  }).call(this);
}

export function addImportCommand(program: Command): void {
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
    .addHelpText(
      "after",
      helpExamples(
        "offprint import wordpress-export.xml",
        "offprint import old-site/ --prefix old --dry-run",
      ),
    )
    .action(importPath);
  addSourceFlags(command);
}
