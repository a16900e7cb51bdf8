import { Option } from "commander";
import { type Conflict, OffprintError } from "../../../plugin/index.ts";
import type { ConflictChoice, NodeContent } from "../../../plugin/mirror/index.ts";
import type { Site } from "../../features/index.ts";
import { requireMirror } from "../../features/mirror/index.ts";
import type { CliCommand, GlobalFlags } from "../command.ts";
import { exitOneIf, print, printJson, warn } from "../output.ts";

function headline({ id, file, nodeId, overlaps, live, created }: Conflict, { settings }: Site): string {
  const { timeZone } = settings.current;
  // Swedish writes a date as in 2026-03-01 10:30:00.
  const date =
    timeZone === "UTC" ? created : `${new Date(created).toLocaleString("sv", { timeZone })} ${timeZone}`;
  return `${id}  ${file} (node ${nodeId}, ${date}): ${overlaps.join(", ")}; the ${live === "cms" ? "CMS" : "file"}'s version went live`;
}

function partOf(content: NodeContent, part: string): string {
  const value = part.startsWith("fields.")
    ? content.fields[part.slice("fields.".length)]
    : content[part as keyof NodeContent];
  return typeof value === "string" ? value : (JSON.stringify(value) ?? "(none)");
}

async function list(site: Site, { json }: GlobalFlags): Promise<void> {
  const items = await requireMirror(site).conflicts({ limit: 10_000 });
  if (json) return printJson({ items });
  print(items.map((conflict) => headline(conflict, site)).join("\n") || "There are no open conflicts.");
}

async function show(site: Site, { json }: GlobalFlags, id: string): Promise<void> {
  const conflict = await requireMirror(site).conflict(Number(id));
  const remedy = 'See "offprint conflicts" for the open ones.';
  if (!conflict) throw new OffprintError("not-found", `there is no conflict ${id}. ${remedy}`);
  if (json) return printJson(conflict);
  print(headline(conflict, site));
  for (const part of conflict.overlaps) {
    for (const [side, content] of Object.entries(conflict.versions))
      print(`\n--- ${part}, ${side} ---\n${partOf(content, part)}`);
  }
  if (!conflict.resolved)
    print(`\nResolve it with "offprint conflicts resolve ${id} --keep cms", or --keep file.`);
}

async function resolve(site: Site, { json, keep }: GlobalFlags & { keep: ConflictChoice }, id: string) {
  const { conflict, problems } = await requireMirror(site).resolveConflict(Number(id), keep);
  if (json) printJson(conflict);
  else print(`Conflict ${id} on ${conflict.file} is resolved.`);
  warn(problems);
  exitOneIf(problems.some(({ code }) => code !== "kept-copy" && code !== "replaced"));
}

export function addConflictCommands(program: CliCommand): void {
  const resolving = "offprint conflicts resolve 3 --keep file";
  const conflicts = program
    .command("conflicts")
    .description("list, show and resolve edits that overlapped")
    .examples("offprint conflicts", "offprint conflicts show 3", resolving);
  conflicts
    .command("list", { isDefault: true })
    .description("list the open conflicts")
    .examples("offprint conflicts list --json")
    .siteAction(list);
  conflicts
    .command("show")
    .description("print the base, CMS and file versions")
    .argument("<id>")
    .examples("offprint conflicts show 3")
    .siteAction(show);
  conflicts
    .command("resolve")
    .description("keep one side where the two overlap")
    .argument("<id>")
    .addOption(
      new Option("--keep <side>", '"current" keeps the node as it is now')
        .choices(["cms", "file", "current"])
        .makeOptionMandatory(),
    )
    .examples(resolving)
    .siteAction(resolve);
}
