import { type Command, Option } from "commander";
import { type Conflict, OffprintError } from "../../../plugin/index.ts";
import type { Choice, Content } from "../../../plugin/mirror/index.ts";
import type { Site } from "../../features/index.ts";
import { requireMirror } from "../../features/mirror/index.ts";
import { EXIT_NEEDS_ATTENTION, helpExamples, print, printJson, warnProblems } from "../output.ts";
import { type GlobalFlags, withSite } from "../with-site.ts";

/** In another time zone than UTC, a date is shown as in `2026-03-01T10:30:00 Europe/Berlin`. */
async function showDate(date: string, { settings }: Site): Promise<string> {
  const { timeZone } = settings.current;
  if (timeZone === "UTC") return date;
  const { toLocalTime } = await import("../../theme/index.ts");
  return `${toLocalTime(date, timeZone)} ${timeZone}`;
}

async function headline(
  site: Site,
  { id, file, nodeId, overlaps, live, created }: Conflict,
): Promise<string> {
  return `${id}  ${file} (node ${nodeId}, ${await showDate(created, site)}): ${overlaps.join(", ")}; the ${live === "cms" ? "CMS" : "file"}'s version went live`;
}

function partOf(content: Content, part: string): string {
  const value = part.startsWith("fields.")
    ? content.fields[part.slice("fields.".length)]
    : content[part as keyof Content];
  return typeof value === "string" ? value : (JSON.stringify(value) ?? "(none)");
}

async function list(site: Site, { json }: GlobalFlags): Promise<void> {
  const items = await requireMirror(site).conflicts({ limit: 10_000 });
  if (json) return printJson({ items });
  const lines = await Promise.all(items.map((conflict) => headline(site, conflict)));
  print(lines.join("\n") || "There are no open conflicts.");
}

async function show(site: Site, { json }: GlobalFlags, id: string): Promise<void> {
  const conflict = await requireMirror(site).conflict(Number(id));
  const remedy = 'See "offprint conflicts" for the open ones.';
  if (!conflict) throw new OffprintError("not-found", `there is no conflict ${id}. ${remedy}`);
  if (json) return printJson(conflict);
  print(await headline(site, conflict));
  for (const part of conflict.overlaps) {
    for (const [side, content] of Object.entries(conflict.versions))
      print(`\n--- ${part}, ${side} ---\n${partOf(content, part)}`);
  }
  if (!conflict.resolved)
    print(`\nResolve it with "offprint conflicts resolve ${id} --keep cms", or --keep file.`);
}

async function resolve(
  site: Site,
  { json, keep }: GlobalFlags & { keep: Choice },
  id: string,
): Promise<void> {
  const { conflict, problems } = await requireMirror(site).resolveConflict(Number(id), keep);
  if (json) printJson(conflict);
  else print(`Conflict ${id} on ${conflict.file} is resolved.`);
  warnProblems(problems);
  if (problems.some(({ code }) => code !== "kept-copy" && code !== "replaced"))
    process.exitCode = EXIT_NEEDS_ATTENTION;
}

export function addConflictCommands(program: Command): void {
  const resolving = "offprint conflicts resolve 3 --keep file";
  const conflicts = program
    .command("conflicts")
    .description("list, show and resolve edits that overlapped")
    .addHelpText("after", helpExamples("offprint conflicts", "offprint conflicts show 3", resolving));
  conflicts
    .command("list", { isDefault: true })
    .description("list the open conflicts")
    .addHelpText("after", helpExamples("offprint conflicts list --json"))
    .action(withSite(list));
  conflicts
    .command("show")
    .description("print the base, CMS and file versions")
    .argument("<id>")
    .addHelpText("after", helpExamples("offprint conflicts show 3"))
    .action(withSite(show));
  conflicts
    .command("resolve")
    .description("keep one side where the two overlap")
    .argument("<id>")
    .addOption(
      new Option("--keep <side>", '"current" keeps the node as it is now')
        .choices(["cms", "file", "current"])
        .makeOptionMandatory(),
    )
    .addHelpText("after", helpExamples(resolving))
    .action(withSite(resolve));
}
