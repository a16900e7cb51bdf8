import type { Command } from "commander";
import type { SettingValues, Site, SiteFolder } from "../features/index.ts";
import { fitHeapTo } from "./memory.ts";
import { warn } from "./output.ts";

export interface GlobalOptions {
  dir: string;
  json?: boolean;
}

/** Opens the command's site, does the work and closes it. The CMS loads only now, so that `--help` is quick. */
export async function withSite(
  command: Command,
  work: (site: Site, options: GlobalOptions) => Promise<void>,
  flags: SettingValues = {},
): Promise<void> {
  const options = command.optsWithGlobals<GlobalOptions>();
  const { openSite } = await import("../features/site.ts");
  const dryRun = command.name() === "status" || command.opts().dryRun === true;
  const site = await openSite({ dir: options.dir, flags, dryRun });
  try {
    for (const warning of site.warnings) warn(warning);
    await fitHeapTo(site);
    await work(site, options);
  } finally {
    await site.close();
  }
}

/** The same, for work that needs no database. */
export async function withFolder(
  command: Command,
  work: (folder: SiteFolder, options: GlobalOptions) => Promise<void>,
): Promise<void> {
  const options = command.optsWithGlobals<GlobalOptions>();
  const folder = await (await import("../features/site.ts")).openSiteFolder({ dir: options.dir });
  for (const warning of folder.settings.warnings()) warn(warning);
  await work(folder, options);
}

export function example(...lines: string[]): string {
  return `\nExample${lines.length > 1 ? "s" : ""}:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}
