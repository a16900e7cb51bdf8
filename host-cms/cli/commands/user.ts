import { text } from "node:stream/consumers";
import { Option } from "commander";
import { generatePassword } from "../../content/index.ts";
import { ROLES, type Role } from "../../database/index.ts";
import type { Site } from "../../features/index.ts";
import type { CliCommand, GlobalFlags } from "../command.ts";
import { print, printJson } from "../output.ts";

interface Flags extends GlobalFlags {
  role: Role;
  passwordStdin?: boolean;
}

/** Generates a password, or reads it from stdin. Never from an argument, which other users of the machine can see. */
async function setPassword(job: "add" | "reset", { users }: Site, flags: Flags, name: string): Promise<void> {
  const generated = flags.passwordStdin ? undefined : generatePassword();
  const password = generated ?? (await text(process.stdin)).replace(/\r?\n$/, "");
  await (job === "add" ? users.add(name, flags.role, password) : users.setPassword(name, password));
  if (flags.json) return printJson({ name, password: generated });
  print(job === "add" ? `Added ${name}.` : `Reset the password of ${name}.`);
  if (generated) print(`Password: ${generated}`);
}

async function list({ users }: Site, { json }: GlobalFlags): Promise<void> {
  const items = await users.list();
  if (json) return printJson({ items });
  print(items.map(({ name, role }) => `${role.padEnd(6)} ${name}`).join("\n") || "There are no users yet.");
}

export function addUserCommands(program: CliCommand): void {
  const stdinHelp = "read the password from standard input, instead of printing a new one";
  const user = program
    .command("user")
    .description("add a user, or reset a password")
    .examples("offprint user add editor1 --role editor", "offprint user reset admin");
  user
    .command("add")
    .description("add a user")
    .argument("<name>")
    .addOption(new Option("--role <role>").choices(ROLES).default("admin"))
    .option("--password-stdin", stdinHelp)
    .examples("offprint user add editor1 --role editor")
    .siteAction<Flags>((...args) => setPassword("add", ...args));
  user
    .command("reset")
    .description("give a user a new password, and log that user out everywhere")
    .argument("<name>")
    .option("--password-stdin", stdinHelp)
    .examples("offprint user reset admin")
    .siteAction<Flags>((...args) => setPassword("reset", ...args));
  user
    .command("list")
    .description("list the users and their roles")
    .examples("offprint user list")
    .siteAction(list);
}
