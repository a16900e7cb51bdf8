import { Option } from "commander";
import { type Conflict, OffprintError } from "../../../plugin/index.ts";
import type { Site } from "../../features/index.ts";
import { requireMirror } from "../../features/mirror/index.ts";
import type { CliCommand, GlobalFlags } from "../command.ts";
import { conflictPartLines } from "../conflict-parts.ts";
import { exitOneIf, print, printJson, warn } from "../output.ts";

const CHOICES = { cms: "cms", file: "file", remote: "cms", local: "file", current: "current" } as const;

function liveVersion({ live, connection }: Conflict): string {
  if (connection)
    return live === "cms" ? `the version in ${connection}` : `the local version, not that in ${connection},`;
  return `the ${live === "cms" ? "CMS" : "file"}'s version`;
}

function headline(conflict: Conflict, { settings }: Site): string {
  const { id, file, nodeId, overlaps, created } = conflict;
  const { timeZone } = settings.current;
  // Swedish writes a date as in 2026-03-01 10:30:00.
  const date =
    timeZone === "UTC" ? created : `${new Date(created).toLocaleString("sv", { timeZone })} ${timeZone}`;
  return `${id}  ${file} (node ${nodeId}, ${date}): ${overlaps.join(", ")}; ${liveVersion(conflict)} went live`;
}

async function list(site: Site, { json }: GlobalFlags): Promise<void> {
  const items = await requireMirror(site).conflicts({ limit: 10_000 });
  if (json) return printJson({ items });
  print(items.map((conflict) => headline(conflict, site)).join("\n") || "There are no open conflicts.");
}

async function show(
  site: Site,
  { json, whole }: GlobalFlags & { whole?: boolean },
  id: string,
): Promise<void> {
  const conflict = await requireMirror(site).conflict(Number(id));
  const remedy = 'See "offprint conflicts" for the open ones.';
  if (!conflict) throw new OffprintError("not-found", `there is no conflict ${id}. ${remedy}`);
  if (json) return printJson(conflict);
  print(headline(conflict, site));
  print(await conflictPartLines(site, conflict, whole));
  const [one, other] = conflict.connection ? ["remote", "local"] : ["cms", "file"];
  if (!conflict.resolved)
    print(`\nResolve it with "offprint conflicts resolve ${id} --keep ${one}", or --keep ${other}.`);
}

async function resolve(site: Site, { json, keep }: GlobalFlags & { keep: keyof typeof CHOICES }, id: string) {
  const connection = (await requireMirror(site).conflict(Number(id)))?.connection;
  if (!connection && (keep === "remote" || keep === "local"))
    throw new OffprintError(
      "bad-flag",
      `there is no conflict ${id} with a connection. Use --keep cms or --keep file.`,
    );
  const { conflict, problems } = await requireMirror(site).resolveConflict(Number(id), CHOICES[keep]);
  if (json) printJson(conflict);
  else
    print(
      `Conflict ${id} on ${conflict.file} is resolved.${connection ? ` The next sync sends any change to ${connection}.` : ""}`,
    );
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
    .description("print the parts that clash: as they were, and as each side has them")
    .argument("<id>")
    .option("--whole", "print the three whole bodies, not just the passages that clash")
    .examples("offprint conflicts show 3", "offprint conflicts show 3 --whole")
    .siteAction(show);
  conflicts
    .command("resolve")
    .description("keep one side where the two overlap")
    .argument("<id>")
    .addOption(
      new Option(
        "--keep <side>",
        '"remote" and "local" are for a connection; "current" keeps the node as it is now',
      )
        .choices(Object.keys(CHOICES))
        .makeOptionMandatory(),
    )
    .examples(resolving)
    .siteAction(resolve);
}
