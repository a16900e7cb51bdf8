/** Wrappers that turn a function into a command's action. The CMS loads only in them, so that `--help` is quick. */
import type { Command } from "commander";
import type { Site, SiteFolder } from "../features/index.ts";
import { limitHeapGrowthForSite } from "./heap-growth.ts";
import { warn } from "./output.ts";

/** The flags that every command takes. */
export interface GlobalFlags {
  dir: string;
  json?: boolean;
}

/** `argument` is the command's first, such as the title in `offprint new TITLE`. */
type Work<Opened, Flags, Argument> = (
  opened: Opened,
  flags: Flags & GlobalFlags,
  argument: Argument,
) => Promise<void>;

/** Opens the site, does the work and closes the site. */
export function withSite<Flags>(work: Work<Site, Flags, string>) {
  return async function (this: Command): Promise<void> {
    const flags = this.optsWithGlobals<Flags & GlobalFlags & { mode?: string; dryRun?: boolean }>();
    const { openSite } = await import("../features/index.ts");
    const dryRun = this.name() === "status" || flags.dryRun;
    const site = await openSite({ dir: flags.dir, flags: { mode: flags.mode }, dryRun });
    try {
      for (const warning of site.warnings) warn(warning);
      await limitHeapGrowthForSite(site);
      await work(site, flags, this.processedArgs[0]);
    } finally {
      await site.close();
    }
  };
}

/** The same, for work that needs no database. */
export function withSiteFolder<Flags>(work: Work<SiteFolder, Flags, string | undefined>) {
  return async function (this: Command): Promise<void> {
    const flags = this.optsWithGlobals<Flags & GlobalFlags>();
    const { openSiteFolder } = await import("../features/index.ts");
    const folder = await openSiteFolder({ dir: flags.dir });
    for (const warning of folder.settings.warnings()) warn(warning);
    await work(folder, flags, this.processedArgs[0]);
  };
}
