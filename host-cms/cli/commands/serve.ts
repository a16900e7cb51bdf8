import { once } from "node:events";
import type { Command } from "commander";
import { codeOf } from "../../../plugin/core/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import type { NewEvent } from "../../../plugin/mirror/index.ts";
import { generatePassword } from "../../content/index.ts";
import type { SettingValues, Site } from "../../features/index.ts";
import { spareArchivedIds } from "../../features/mirror/index.ts";
import type { Server } from "../../web/index.ts";
import { addSourceFlags, legacySetting, type SourceFlags } from "../legacy-flags.ts";
import { fitHeapTo } from "../memory.ts";
import { print } from "../output.ts";
import { example, type GlobalOptions } from "../with-site.ts";

interface Flags extends SettingValues, SourceFlags {
  legacy?: string;
  archiveOnly?: boolean;
}

/** There is no default password: the first start makes one, and shows it this once. */
async function welcome({ users }: Site, address: string): Promise<string> {
  if ((await users.list()).length > 0) return `Admin pages: ${address}/admin`;
  const password = generatePassword();
  try {
    await users.add("admin", "admin", password);
  } catch (error) {
    if (codeOf(error) !== "user-exists") throw error;
    return `Admin pages: ${address}/admin`;
  }
  return `Admin pages: ${address}/admin\n  User: admin\n  Password: ${password}\n  This is shown once. "offprint user reset admin" makes a new one.`;
}

async function restoreHint({ offprint, nodes }: Site): Promise<string[]> {
  const unread =
    (await nodes.lastChange()) === 0 && (await offprint?.reports())?.some(({ state }) => state === "new");
  return unread
    ? ['The database is empty, but the archive is not. Run "offprint restore" to bring its pages in.']
    : [];
}

function withAlternative(error: unknown): never {
  if (!(error instanceof OffprintError) || error.code !== "no-database") throw error;
  throw new OffprintError(
    error.code,
    `${error.message} Meanwhile, "offprint serve --archive-only" serves the pages from their files.`,
  );
}

async function serve(given: Flags, command: Command): Promise<void> {
  const { dir } = command.optsWithGlobals<GlobalOptions>();
  const { archiveOnly, legacy, prefix, selector, xsl, exclude, ...settings } = given;
  const flags = { ...settings, legacy: await legacySetting(given, dir) };
  const [{ openSite, openSiteFolder }, { createServer }] = await Promise.all([
    import("../../features/site.ts"),
    import("../../web/server.ts"),
  ]);
  let server: Server | undefined;
  const onEvent = ({ kind, file, nodeId, message, attention }: NewEvent): void => {
    // Whoever saved has had an answer, so only what came from outside is news.
    if (attention || kind !== "write")
      server?.app.log[attention ? "warn" : "info"]({ kind, file, nodeId }, `${file}: ${message}`);
  };
  const site = archiveOnly ? undefined : await openSite({ dir, flags, onEvent }).catch(withAlternative);
  try {
    const folder = site ?? (await openSiteFolder({ dir, flags }));
    if (site) await fitHeapTo(site);
    // The other modes restore as they start.
    if (site?.offprint?.options.mode === "passive") await spareArchivedIds(site);
    site?.uploads.roll.update();
    server = await createServer(folder, site);
    for (const warning of site?.warnings ?? folder.settings.warnings()) server.app.log.warn(warning);
    const stopped = new AbortController();
    // After the first signal, a second has its usual effect and ends the process at once.
    const signal = Promise.race(["SIGINT", "SIGTERM"].map((name) => once(process, name, stopped))).finally(
      () => stopped.abort(),
    );
    signal.catch(() => undefined);
    const how = !site
      ? "read-only, from the archive alone"
      : site.offprint
        ? `in ${site.offprint.options.mode} mode`
        : "with no archive";
    await server.start(async (address) => {
      const more = site ? [await welcome(site, address), ...(await restoreHint(site))] : [];
      print([`Offprint is serving ${address} ${how}.`, ...more].join("\n"));
    });
    await signal;
    server.app.log.info("Shutting down.");
  } finally {
    await server?.close();
    await site?.close();
  }
}

export function addServeCommand(program: Command): void {
  const command = program
    .command("serve")
    .description("run the CMS, and watch the archive")
    .option("--port <number>", "default: 3000; 0 takes any free port")
    .option("--host <address>", "default: 127.0.0.1, which only this machine can reach")
    .option("--mode <mode>", "passive, aggressive or newer, in place of the setting")
    .option("--archive-only", "serve the published pages from their files, read-only, with no database")
    .option("--legacy <folder>", "serve a folder of HTML pages in place; the next four options apply to it")
    .addHelpText("after", example("offprint --dir my-site serve --mode newer --port 8080"))
    .action(serve);
  addSourceFlags(command);
}
