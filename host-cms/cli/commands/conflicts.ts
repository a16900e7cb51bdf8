import { type Command, Option } from "commander";
import { type Conflict, OffprintError } from "../../../plugin/index.ts";
import type { Choice, Content } from "../../../plugin/mirror/index.ts";
import { pluginOf } from "../../features/mirror/index.ts";
import { lineOf, NEEDS_ATTENTION, print, printJson, warn } from "../output.ts";
import { example, withSite } from "../with-site.ts";

function headline({ id, file, nodeId, overlaps, live, created }: Conflict): string {
  return `${id}  ${file} (node ${nodeId}, ${created}): ${overlaps.join(", ")}; the ${live === "cms" ? "CMS" : "file"}'s version went live`;
}

function partOf(content: Content, part: string): string {
  const value = part.startsWith("fields.")
    ? content.fields[part.slice("fields.".length)]
    : content[part as keyof Content];
  return typeof value === "string" ? value : (JSON.stringify(value) ?? "(none)");
}

function list(_flags: object, command: Command): Promise<void> {
  return withSite(command, async (site, { json }) => {
    const items = await pluginOf(site).conflicts({ limit: 10_000 });
    if (json) printJson({ items });
    else print(items.map(headline).join("\n") || "There are no open conflicts.");
  });
}

function show(id: string, _flags: object, command: Command): Promise<void> {
  return withSite(command, async (site, { json }) => {
    const conflict = await pluginOf(site).conflict(Number(id));
    if (!conflict)
      throw new OffprintError(
        "not-found",
        `there is no conflict ${id}. See "offprint conflicts" for the open ones.`,
      );
    if (json) return printJson(conflict);
    print(headline(conflict));
    for (const part of conflict.overlaps) {
      for (const [side, content] of Object.entries(conflict.versions))
        print(`\n--- ${part}, ${side} ---\n${partOf(content, part)}`);
    }
    if (!conflict.resolved)
      print(`\nResolve it with "offprint conflicts resolve ${id} --keep cms", or --keep file.`);
  });
}

function resolve(id: string, { keep }: { keep: Choice }, command: Command): Promise<void> {
  return withSite(command, async (site, { json }) => {
    const { conflict, problems } = await pluginOf(site).resolveConflict(Number(id), keep);
    if (json) printJson(conflict);
    else print(`Conflict ${id} on ${conflict.file} is resolved.`);
    for (const problem of problems) warn(lineOf(problem));
    if (problems.some(({ code }) => code !== "kept-copy" && code !== "replaced"))
      process.exitCode = NEEDS_ATTENTION;
  });
}

export function addConflictCommands(program: Command): void {
  const resolving = "offprint conflicts resolve 3 --keep file";
  const conflicts = program
    .command("conflicts")
    .description("list, show and resolve edits that overlapped")
    .addHelpText("after", example("offprint conflicts", "offprint conflicts show 3", resolving));
  conflicts
    .command("list", { isDefault: true })
    .description("list the open conflicts")
    .addHelpText("after", example("offprint conflicts list --json"))
    .action(list);
  conflicts
    .command("show")
    .description("print the base, CMS and file versions")
    .argument("<id>")
    .addHelpText("after", example("offprint conflicts show 3"))
    .action(show);
  conflicts
    .command("resolve")
    .description("keep one side where the two overlap")
    .argument("<id>")
    .addOption(
      new Option("--keep <side>", '"current" keeps the node as it is now')
        .choices(["cms", "file", "current"])
        .makeOptionMandatory(),
    )
    .addHelpText("after", example(resolving))
    .action(resolve);
}
