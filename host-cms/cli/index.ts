#!/usr/bin/env node
/** The `offprint` command. To add a command, write a file in commands/ and call its `add...` function below. */
import { CommanderError } from "commander";
import { errorCode, errorMessage } from "../../plugin/core/index.ts";
import { OffprintError } from "../../plugin/index.ts";
import { DATABASE_REMEDIES, databaseFaultOf } from "../database/index.ts";
import { VERSION } from "../settings/index.ts";
import { CliCommand } from "./command.ts";
import { addBuildCommands } from "./commands/build.ts";
import { addConflictCommands } from "./commands/conflicts.ts";
import { addConnectCommand } from "./commands/connect.ts";
import { addContentCommands } from "./commands/content.ts";
import { addExtractCommand } from "./commands/extract.ts";
import { addFetchMediaCommand } from "./commands/fetch-media.ts";
import { addImportCommand } from "./commands/import.ts";
import { addMoveDatabaseCommand } from "./commands/move-database.ts";
import { addPublishCommand } from "./commands/publish.ts";
import { addPurgeCommand } from "./commands/purge.ts";
import { addRenderCommand } from "./commands/render.ts";
import { addServeCommand } from "./commands/serve.ts";
import { addSyncCommands } from "./commands/sync.ts";
import { addUserCommands } from "./commands/user.ts";
import { addVerifyCommand } from "./commands/verify.ts";
import { warn } from "./output.ts";

const EXIT_COULD_NOT_RUN = 2;

const program = new CliCommand("offprint")
  .description("A small CMS that keeps every page as a plain XHTML file, and reads outside edits back.")
  .version(VERSION)
  .option("--dir <folder>", "the site folder", ".")
  .option("--json", "print results as JSON")
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError("Add --help to see the options.")
  .examples("offprint --dir my-site serve --mode newer")
  .exitOverride();

// In the order of `--help`.
addServeCommand(program);
addSyncCommands(program);
addVerifyCommand(program);
addConnectCommand(program);
addImportCommand(program);
addFetchMediaCommand(program);
addExtractCommand(program);
addContentCommands(program);
addPurgeCommand(program);
addConflictCommands(program);
addBuildCommands(program);
addPublishCommand(program);
addRenderCommand(program);
addUserCommands(program);
addMoveDatabaseCommand(program);

// EPIPE is no error: the reader of a pipe, such as `head`, has read enough.
process.stdout.on("error", (error) => process.exit(errorCode(error) === "EPIPE" ? 0 : EXIT_COULD_NOT_RUN));

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : EXIT_COULD_NOT_RUN;
  const fault = databaseFaultOf(error);
  if (fault) warn(`${errorMessage(error)}: ${DATABASE_REMEDIES[fault]}`);
  else if (error instanceof OffprintError) warn(error.message);
  else if (process.env.OFFPRINT_DEBUG) console.error(error);
  else if (!(error instanceof CommanderError)) {
    warn(
      `${errorMessage(error)}\nWhat was finished is saved, and it is safe to run the command again. OFFPRINT_DEBUG=1 shows more.`,
    );
  }
}
