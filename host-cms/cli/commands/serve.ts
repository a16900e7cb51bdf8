import { once } from "node:events";
import { statSync } from "node:fs";
import { errorCode } from "../../../plugin/core/index.ts";
import { loadLegacyImporter, refuseGeneratorSource } from "../../../plugin/import/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import type { NewActivityEvent } from "../../../plugin/mirror/index.ts";
import { generatePassword } from "../../content/index.ts";
import { loadXslTransform, siteFoldersInside } from "../../features/import/index.ts";
import type { SettingValues, Site } from "../../features/index.ts";
import type { LegacySource } from "../../features/legacy/index.ts";
import { reserveArchivedIds, summariseProblems } from "../../features/mirror/index.ts";
import type { CmsServer } from "../../web/index.ts";
import type { CliCommand, GlobalFlags } from "../command.ts";
import { limitHeapGrowthForSite } from "../heap-growth.ts";
import { print } from "../output.ts";
import { addLegacySourceFlags, type LegacySourceFlags, legacySourceFromFlags } from "../source-flags.ts";

interface Flags extends SettingValues, LegacySourceFlags {
  legacy?: string;
  archiveOnly?: boolean;
}

/** The `legacy` setting that `--legacy` stands for. Throws, before anything is created, if a flag is wrong. */
async function legacySetting(flags: Flags, dir: string): Promise<LegacySource[] | undefined> {
  const { legacy } = flags;
  if (legacy === undefined) {
    const stray = (["prefix", "selector", "xsl", "exclude"] as const).find((key) => flags[key] !== undefined);
    if (stray) throw new OffprintError("bad-flag", `--${stray} applies to a legacy folder. Add --legacy.`);
    return undefined;
  }
  if (flags.archiveOnly)
    throw new OffprintError("bad-flag", "--legacy needs the database. Leave out --archive-only.");
  if (!statSync(legacy, { throwIfNoEntry: false })?.isDirectory())
    throw new OffprintError("missing", `${legacy}: not served: there is no such folder. Check the path.`);
  refuseGeneratorSource(legacy);
  const source = legacySourceFromFlags(legacy, flags);
  siteFoldersInside(legacy, [dir]);
  (await loadLegacyImporter()).checkLegacyOptions(source);
  if (source.xsl) await loadXslTransform(source.xsl, ".", dir);
  return [source];
}

/** There is no default password. The first start creates the admin with a random one, and returns the lines that show it. */
async function createFirstAdmin({ users }: Site): Promise<string[]> {
  if ((await users.list()).length > 0) return [];
  const password = generatePassword();
  try {
    await users.add("admin", "admin", password);
  } catch (error) {
    if (errorCode(error) === "user-exists") return [];
    throw error;
  }
  const hint = '  This is shown once. "offprint user reset admin" makes a new one.';
  return ["  User: admin", `  Password: ${password}`, hint];
}

async function restoreHint({ offprint, nodes }: Site): Promise<string[]> {
  if ((await nodes.lastChange()) > 0) return [];
  const hint = 'The database is empty, but the archive is not. Run "offprint restore" to bring its pages in.';
  return (await offprint?.reports())?.some(({ state }) => state === "new") ? [hint] : [];
}

async function startMessage(site: Site | undefined, address: string): Promise<string> {
  if (!site) return `Offprint is serving ${address} read-only, from the archive alone.`;
  const how = site.offprint ? `in ${site.offprint.options.mode} mode` : "with no archive";
  const hints = [...(await createFirstAdmin(site)), ...(await restoreHint(site))];
  return [`Offprint is serving ${address} ${how}.`, `Admin pages: ${address}/admin`, ...hints].join("\n");
}

/** The mirror logs a problem only when it first finds it, which may have been before this start. It never logs a lost upload. */
async function logStandingProblems(
  { offprint, uploads, nodes }: Site,
  log: CmsServer["app"]["log"],
): Promise<void> {
  if (!offprint) return;
  try {
    const missing = await uploads.manifest.missingUploads(nodes);
    for (const { item, code, message } of missing)
      log.warn({ kind: code, file: item }, `${item}: ${message}`);
    const reports = (await offprint.reports()).map(({ state }) => ({ code: state }));
    const conflicts = (await offprint.conflicts({ limit: 1000 })).map(() => ({ code: "conflict" }));
    const summary = summariseProblems([...reports, ...conflicts, ...missing]);
    if (summary.length > 0)
      log.warn(`${summary.join(" ")} "offprint status" and the Archive page say what to do.`);
  } catch {
    // The database has just failed, which the server logs and outlasts.
  }
}

function suggestArchiveOnly(error: unknown): never {
  if (!(error instanceof OffprintError) || error.code !== "no-database") throw error;
  const hint = 'Meanwhile, "offprint serve --archive-only" serves the pages from their files.';
  throw new OffprintError(error.code, `${error.message} ${hint}`);
}

async function serve(given: Flags, command: CliCommand): Promise<void> {
  const { dir } = command.optsWithGlobals<GlobalFlags>();
  const { archiveOnly, legacy, prefix, selector, xsl, exclude, ...settings } = given;
  const flags = { ...settings, legacy: await legacySetting(given, dir) };
  const { openSite, openSiteFolder } = await import("../../features/index.ts");
  const { createServer } = await import("../../web/index.ts");
  let server: CmsServer | undefined;
  const onEvent = ({ kind, file, nodeId, message, attention }: NewActivityEvent): void => {
    // An ordinary write is not logged: whoever saved has already had an answer.
    if (attention || kind !== "write")
      server?.app.log[attention ? "warn" : "info"]({ kind, file, nodeId }, `${file}: ${message}`);
  };
  const site = archiveOnly ? undefined : await openSite({ dir, flags, onEvent }).catch(suggestArchiveOnly);
  try {
    const folder = site ?? (await openSiteFolder({ dir, flags }));
    if (site) await limitHeapGrowthForSite(site);
    // The other modes restore the archive as they start, and so take its ids.
    if (site?.offprint?.options.mode === "passive") await reserveArchivedIds(site);
    site?.uploads.manifest.update();
    server = await createServer(folder, site);
    for (const warning of site?.warnings ?? folder.settings.warnings()) server.app.log.warn(warning);
    const stopped = new AbortController();
    // After the first signal, a second has its usual effect and ends the process at once.
    const signal = Promise.race(["SIGINT", "SIGTERM"].map((name) => once(process, name, stopped))).finally(
      () => stopped.abort(),
    );
    signal.catch(() => undefined);
    await server.start(async (address) => print(await startMessage(site, address)));
    if (site) await logStandingProblems(site, server.app.log);
    await signal;
    server.app.log.info("Shutting down.");
  } finally {
    await server?.close();
    await site?.close();
  }
}

export function addServeCommand(program: CliCommand): void {
  const command = program
    .command("serve")
    .description("run the CMS, and watch the archive")
    .option("--port <number>", "default: 3000; 0 takes any free port")
    .option("--host <address>", "default: 127.0.0.1, which only this machine can reach")
    .option("--mode <mode>", "passive, aggressive or newer, in place of the setting")
    .option("--archive-only", "serve the published pages from their files, read-only, with no database")
    .option("--legacy <folder>", "serve a folder of HTML pages in place; the next four options apply to it")
    .examples("offprint --dir my-site serve --mode newer --port 8080")
    .action(serve);
  addLegacySourceFlags(command);
}
