import { text } from "node:stream/consumers";
import { type Command, Option } from "commander";
import { generatePassword, type Users } from "../../content/index.ts";
import { ROLES, type Role } from "../../database/index.ts";
import { print, printJson } from "../output.ts";
import { example, withSite } from "../with-site.ts";

interface Flags {
  role: Role;
  passwordStdin?: boolean;
}

/** A password is never an argument, which other users of the machine could see. */
function settingPassword(
  done: string,
  set: (users: Users, name: string, password: string, flags: Flags) => Promise<unknown>,
) {
  return (name: string, flags: Flags, command: Command): Promise<void> =>
    withSite(command, async ({ users }, { json }) => {
      const generated = flags.passwordStdin ? undefined : generatePassword();
      await set(users, name, generated ?? (await text(process.stdin)).replace(/\r?\n$/, ""), flags);
      if (json) printJson({ name, password: generated });
      else print(`${done} ${name}.${generated ? `\nPassword: ${generated}` : ""}`);
    });
}

export function addUserCommands(program: Command): void {
  const stdin = [
    "--password-stdin",
    "read the password from standard input, instead of printing a new one",
  ] as const;
  const user = program
    .command("user")
    .description("add a user, or reset a password")
    .addHelpText("after", example("offprint user add editor1 --role editor", "offprint user reset admin"));
  user
    .command("add")
    .description("add a user")
    .argument("<name>")
    .addOption(new Option("--role <role>").choices(ROLES).default("admin"))
    .option(...stdin)
    .addHelpText("after", example("offprint user add editor1 --role editor"))
    .action(settingPassword("Added", (users, name, password, { role }) => users.add(name, role, password)));
  user
    .command("reset")
    .description("give a user a new password, and log that user out everywhere")
    .argument("<name>")
    .option(...stdin)
    .addHelpText("after", example("offprint user reset admin"))
    .action(
      settingPassword("Reset the password of", (users, name, password) => users.setPassword(name, password)),
    );
  user
    .command("list")
    .description("list the users and their roles")
    .addHelpText("after", example("offprint user list"))
    .action((_flags: object, command: Command) =>
      withSite(command, async ({ users }, { json }) => {
        const items = await users.list();
        if (json) printJson({ items });
        else
          print(
            items.map(({ name, role }) => `${role.padEnd(6)} ${name}`).join("\n") ||
              "There are no users yet.",
          );
      }),
    );
}
