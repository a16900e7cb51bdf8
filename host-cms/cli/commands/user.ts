import { text } from "node:stream/consumers";
import { type Command, Option } from "commander";
import { generatePassword, type Users } from "../../content/index.ts";
import { ROLES, type Role } from "../../database/index.ts";
import type { Site } from "../../features/index.ts";
import { helpExamples, print, printJson } from "../output.ts";
import { type GlobalFlags, withSite } from "../with-site.ts";

interface Flags extends GlobalFlags {
  role: Role;
  passwordStdin?: boolean;
}

/** Generates a password, or reads it from stdin. Never from an argument, which other users of the machine can see. */
function passwordAction(
  verb: string,
  set: (users: Users, name: string, password: string, role: Role) => Promise<unknown>,
) {
  return withSite(async ({ users }, { role, passwordStdin, json }: Flags, name) => {
    const generated = passwordStdin ? undefined : generatePassword();
    await set(users, name, generated ?? (await text(process.stdin)).replace(/\r?\n$/, ""), role);
    if (json) printJson({ name, password: generated });
    else print(`${verb} ${name}.${generated ? `\nPassword: ${generated}` : ""}`);
  });
}

async function list({ users }: Site, { json }: GlobalFlags): Promise<void> {
  const items = await users.list();
  if (json) return printJson({ items });
  print(items.map(({ name, role }) => `${role.padEnd(6)} ${name}`).join("\n") || "There are no users yet.");
}

export function addUserCommands(program: Command): void {
  const stdin = [
    "--password-stdin",
    "read the password from standard input, instead of printing a new one",
  ] as const;
  const user = program
    .command("user")
    .description("add a user, or reset a password")
    .addHelpText(
      "after",
      helpExamples("offprint user add editor1 --role editor", "offprint user reset admin"),
    );
  user
    .command("add")
    .description("add a user")
    .argument("<name>")
    .addOption(new Option("--role <role>").choices(ROLES).default("admin"))
    .option(...stdin)
    .addHelpText("after", helpExamples("offprint user add editor1 --role editor"))
    .action(passwordAction("Added", (users, name, password, role) => users.add(name, role, password)));
  user
    .command("reset")
    .description("give a user a new password, and log that user out everywhere")
    .argument("<name>")
    .option(...stdin)
    .addHelpText("after", helpExamples("offprint user reset admin"))
    .action(
      passwordAction("Reset the password of", (users, name, password) => users.setPassword(name, password)),
    );
  user
    .command("list")
    .description("list the users and their roles")
    .addHelpText("after", helpExamples("offprint user list"))
    .action(withSite(list));
}
