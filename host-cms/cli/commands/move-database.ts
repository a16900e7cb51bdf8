import { resolve } from "node:path";
import { moveDatabase } from "../../database/index.ts";
import type { CliCommand, GlobalFlags } from "../command.ts";
import { countLabel, print, printJson } from "../output.ts";

async function move(_flags: object, command: CliCommand): Promise<void> {
  const { dir, json } = command.optsWithGlobals<GlobalFlags>();
  const rows = await moveDatabase(resolve(dir, "data/offprint.sqlite"), process.env.OFFPRINT_DATABASE_URL);
  const { nodes = 0, revisions = 0, users = 0, offprint_conflicts: conflicts = 0 } = rows;
  if (json) return printJson({ nodes, revisions, users, conflicts });
  const content = `${countLabel(nodes, "node")}, ${countLabel(revisions, "revision")}`;
  const rest = `${countLabel(users, "user")} and ${countLabel(conflicts, "conflict")}`;
  print(`Moved ${content}, ${rest}. Keep OFFPRINT_DATABASE_URL set from now on.`);
}

export function addMoveDatabaseCommand(program: CliCommand): void {
  program
    .command("move-database")
    .description("copy everything from SQLite to the empty database in OFFPRINT_DATABASE_URL")
    .examples("OFFPRINT_DATABASE_URL=postgres://offprint@localhost/site offprint move-database")
    .action(move);
}
