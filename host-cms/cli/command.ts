import { Command } from "commander";
import type { Site, SiteFolder } from "../features/index.ts";
import { limitHeapGrowthForSite } from "./heap-growth.ts";
import { warn } from "./output.ts";

/** The flags that every command takes. */
export interface GlobalFlags {
  dir: string;
  json?: boolean;
}

/** `argument` is the command's first, such as the title in `offprint new TITLE`. */
type Action<Opened, Flags> = (opened: Opened, flags: Flags, argument: string) => Promise<void>;

/** Commander's `Command`, with actions that open the site. The CMS loads only then, so that `--help` is quick. */
export class CliCommand extends Command {
  override createCommand(name?: string): CliCommand {
    return new CliCommand(name);
  }

  /** Ends the command's help with these command lines. */
  examples(...lines: string[]): this {
    return this.addHelpText("after", `\nExample${lines.length > 1 ? "s" : ""}:\n  ${lines.join("\n  ")}`);
  }

  /** Sets an action that gets the opened site. */
  siteAction<Flags extends GlobalFlags>(action: Action<Site, Flags>): this {
    return this.action(() =>
      this.withSite((site) => action(site, this.optsWithGlobals(), this.processedArgs[0])),
    );
  }

  /** Sets an action that needs no database. */
  folderAction<Flags extends GlobalFlags>(action: Action<SiteFolder, Flags>): this {
    return this.action(async () => {
      const flags = this.optsWithGlobals<Flags>();
      const { openSiteFolder } = await import("../features/index.ts");
      const folder = await openSiteFolder({ dir: flags.dir });
      warn(folder.settings.warnings());
      await action(folder, flags, this.processedArgs[0]);
    });
  }

  /** Opens the site, does the work and closes the site. */
  async withSite(work: (site: Site) => Promise<void>): Promise<void> {
    const { dir, mode, dryRun = this.name() === "status" } = this.optsWithGlobals();
    const { openSite } = await import("../features/index.ts");
    const site = await openSite({ dir, flags: { mode }, dryRun });
    try {
      warn(site.warnings);
      await limitHeapGrowthForSite(site);
      await work(site);
    } finally {
      await site.close();
    }
  }
}
