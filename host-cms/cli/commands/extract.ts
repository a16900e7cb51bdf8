import type { Command } from "commander";
import { loadLegacy } from "../../../plugin/import/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import { xslTransform } from "../../features/import/index.ts";
import { addSourceFlags, type SourceFlags } from "../legacy-flags.ts";
import { NEEDS_ATTENTION, printJson, warn } from "../output.ts";
import { example } from "../with-site.ts";

async function run(path: string, { xsl, ...flags }: SourceFlags): Promise<void> {
  const { kindOf, KIND_NAMES } = await import("../../../plugin/import/readers.ts");
  const kind = await kindOf(path);
  if (kind !== "html") {
    const why = `it is ${KIND_NAMES[kind]}, not HTML. To preview it, use import --dry-run.`;
    throw new OffprintError("not-html", `${path}: not read: ${why}`);
  }
  const { LegacySite, extractLine, formatReport } = await loadLegacy();
  const transform = xsl === undefined ? undefined : await xslTransform(xsl, { baseFolder: process.cwd() });
  const site = await LegacySite.open(path, { ...flags, transform });
  for await (const page of site.pages()) {
    printJson(extractLine(page));
    // A slow reader must not make the pages pile up in memory.
    if (process.stdout.writableNeedDrain) await new Promise((done) => process.stdout.once("drain", done));
  }
  const report = site.report();
  if (report.pages.length + report.failed.length + report.skipped.length === 0)
    throw new OffprintError("empty", `${path}: not read: it holds no HTML pages. Check the path.`);
  warn(formatReport(report, Number.POSITIVE_INFINITY));
  if (report.failed.length > 0) process.exitCode = NEEDS_ATTENTION;
}

export function addExtractCommand(program: Command): void {
  addSourceFlags(program.command("extract"))
    .description("print what import would take from HTML, one JSON line a page; stores nothing")
    .argument("<path>", "an HTML file, or a folder of them")
    .addHelpText(
      "after",
      example("offprint extract old-site/", 'offprint extract page.html --selector "td.main"'),
    )
    .action(run);
}
