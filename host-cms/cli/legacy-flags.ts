import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import type { Command } from "commander";
import { loadLegacy, refuseGeneratorSource } from "../../plugin/import/index.ts";
import { OffprintError } from "../../plugin/index.ts";
import { xslTransform } from "../features/import/index.ts";
import type { LegacySource } from "../features/legacy/index.ts";

export type SourceFlags = Omit<LegacySource, "folder">;

export const repeatable = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function addSourceFlags(command: Command): Command {
  return command
    .option("--prefix <path>", "the site path under which the pages stand, such as old/manual")
    .option("--selector <css>", "the element that holds each HTML page's content; default: find it")
    .option("--xsl <file>", "an XSL template that takes the content from each HTML page")
    .option(
      "--exclude <pattern>",
      "leave out files or folders of the HTML site; may be repeated",
      repeatable,
    );
}

/** Throws if one of these flags was given where it would do nothing. */
function refuseSourceFlags(flags: SourceFlags, why: string): void {
  const given = (["prefix", "selector", "xsl", "exclude"] as const).find((key) => flags[key] !== undefined);
  if (given) throw new OffprintError("bad-flag", `--${given} ${why}`);
}

/** Paths in flags are from the current folder, not the site's. */
export function sourceOf(path: string, { prefix, selector, xsl, exclude }: SourceFlags): LegacySource {
  const isFile = xsl !== undefined && (existsSync(xsl) || /[./\\]/.test(xsl));
  return { folder: resolve(path), prefix, selector, exclude, xsl: isFile ? resolve(xsl) : xsl };
}

/** The `legacy` setting that `serve --legacy` stands for. Throws, before anything is created, if it is wrong. */
export async function legacySetting(
  flags: SourceFlags & { legacy?: string; archiveOnly?: boolean },
  dir: string,
): Promise<LegacySource[] | undefined> {
  const { legacy } = flags;
  if (legacy === undefined) return void refuseSourceFlags(flags, "applies to a legacy folder. Add --legacy.");
  if (flags.archiveOnly)
    throw new OffprintError("bad-flag", "--legacy needs the database. Leave out --archive-only.");
  if (!statSync(legacy, { throwIfNoEntry: false })?.isDirectory())
    throw new OffprintError("missing", `${legacy}: not served: there is no such folder. Check the path.`);
  refuseGeneratorSource(legacy);
  const source = sourceOf(legacy, flags);
  (await import("../features/import/legacy-source.ts")).ownFoldersIn(legacy, [dir]);
  const { checkOptions } = await loadLegacy();
  checkOptions(source);
  if (source.xsl)
    await xslTransform(source.xsl, { baseFolder: ".", cacheFolder: resolve(dir, "data", "cache", "xsl") });
  return [source];
}
