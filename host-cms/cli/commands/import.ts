import { resolve } from "node:path";
import { type Command, Option } from "commander";
import { STATUSES, type Terms } from "../../../plugin/core/index.ts";
import { loadLegacy } from "../../../plugin/import/index.ts";
import type { ImportOptions, ImportResult } from "../../features/import/index.ts";
import { addSourceFlags, repeatable, type SourceFlags, sourceOf } from "../legacy-flags.ts";
import { lineOf, NEEDS_ATTENTION, print, printJson, progress, summary, warn } from "../output.ts";
import { example, type GlobalOptions, withSite } from "../with-site.ts";

interface Flags extends SourceFlags, Omit<ImportOptions, "terms"> {
  tags?: string[];
  term?: string[];
}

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

/** Two folders with an `about.md` look like one folder that was moved and edited. Only the user knows. */
function suggestPrefix({ notices }: ImportResult): void {
  if (!notices.some(({ code }) => code === "replaced-page")) return;
  warn(
    "If the earlier import was of another folder, keep both: import that again, and this one with a --prefix of its own.",
  );
}

function show(result: ImportResult, { json, dryRun }: GlobalOptions & Flags): void {
  const { created, updated, unchanged, skipped, problems, notices } = result;
  for (const problem of [...notices, ...problems]) warn(lineOf(problem));
  const counts = { created, updated, unchanged, skipped, "needing attention": problems.length };
  if (json) printJson(result);
  else print(`${dryRun ? "Dry run, nothing stored: " : ""}${summary(counts, "Nothing to import")}`);
  if (problems.length > 0) process.exitCode = NEEDS_ATTENTION;
}

async function run(path: string, flags: Flags, command: Command): Promise<void> {
  const all = command.optsWithGlobals<GlobalOptions & Flags>();
  const options = { ...flags, terms: termsOf(flags) };
  const { importSource, recogniseSource } = await import("../../features/import/import-source.ts");
  const source = await recogniseSource(sourceOf(path, flags), ".");
  if (source.kind === "html")
    (await import("../../features/import/legacy-source.ts")).ownFoldersIn(path, [resolve(all.dir)]);
  await withSite(command, async (site) => {
    const result = await importSource(site, source, options, { onProgress: progress("import") });
    if (result.report && !all.json) {
      if (flags.dryRun) for (const { source, alias } of result.report.pages) print(`${source} -> /${alias}`);
      print((await loadLegacy()).formatReport(result.report));
    }
    show(result, all);
    if (["html", "markdown", "generator"].includes(source.kind)) suggestPrefix(result);
  });
}

export function addImportCommand(program: Command): void {
  const command = program
    .command("import")
    .description("import JSON Lines, a WordPress export, or an HTML or Markdown file or folder")
    .argument("<path>")
    .option("--owner <name>", "the author of every node")
    .addOption(new Option("--status <status>", "the status of every node").choices(STATUSES))
    .option("--type <type>", "the type of every node")
    .option("--tags <a,b>", "tags to add to every node", repeatable)
    .option("--term <vocabulary=name>", "a term to add to every node; may be repeated", repeatable)
    .addOption(
      new Option("--existing <action>", "what to do with nodes from an earlier import")
        .choices(["update", "skip"])
        .default("update"),
    )
    .option("--dry-run", "report what would be done, and store nothing")
    .addHelpText(
      "after",
      example("offprint import wordpress-export.xml", "offprint import old-site/ --prefix old --dry-run"),
    )
    .action(run);
  addSourceFlags(command);
}
