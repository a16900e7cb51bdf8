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
async function newPassword({ passwordStdin }: Flags): Promise<string> {
  return passwordStdin ? (await text(process.stdin)).replace(/\r?\n$/, "") : generatePassword();
}

function printResult(verb: string, name: string, password: string, { passwordStdin, json }: Flags): void {
  if (json) printJson(passwordStdin ? { name } : { name, password });
  else print(`${verb} ${name}.${passwordStdin ? "" : `\nPassword: ${password}`}`);
}

async function add({ users }: Site, flags: Flags, name: string): Promise<void> {
  const password = await newPassword(flags);
  await users.add(name, flags.role, password);
  printResult("Added", name, password, flags);
}

async function reset({ users }: Site, flags: Flags, name: string): Promise<void> {
  const password = await newPassword(flags);
  await users.setPassword(name, password);
  printResult("Reset the password of", name, password, flags);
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
    .siteAction(add);
  user
    .command("reset")
    .description("give a user a new password, and log that user out everywhere")
    .argument("<name>")
    .option("--password-stdin", stdinHelp)
    .examples("offprint user reset admin")
    .siteAction(reset);
  user
    .command("list")
    .description("list the users and their roles")
    .examples("offprint user list")
    .siteAction(list);
}
