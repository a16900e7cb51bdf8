/** The flags that say how to read a source, shared by `import`, `extract` and `serve --legacy`. */
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { LegacySource } from "../features/legacy/index.ts";
import type { CliCommand } from "./command.ts";

export type LegacySourceFlags = Omit<LegacySource, "folder">;

/** The parser for a flag that may be given more than once. */
export const collectFlagValues = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function addLegacySourceFlags(command: CliCommand): CliCommand {
  return command
    .option("--prefix <path>", "the site path under which the pages stand, such as old/manual")
    .option("--selector <css>", "the element that holds each HTML page's content; default: find it")
    .option("--xsl <file>", "an XSL template that takes the content from each HTML page")
    .option(
      "--exclude <pattern>",
      "leave out files or folders of the HTML site; may be repeated",
      collectFlagValues,
    );
}

/** Makes the paths absolute, since in flags they are relative to the current folder and not to the site's. */
export function legacySourceFromFlags(
  path: string,
  { prefix, selector, xsl, exclude }: LegacySourceFlags,
): LegacySource {
  const isFile = xsl !== undefined && (existsSync(xsl) || /[./\\]/.test(xsl));
  return { folder: resolve(path), prefix, selector, exclude, xsl: isFile ? resolve(xsl) : xsl };
}
