import { once } from "node:events";
import type { Command } from "commander";
import { loadLegacy } from "../../../plugin/import/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import { EXIT_NEEDS_ATTENTION, helpExamples, printJson, warn } from "../output.ts";
import { addSourceFlags, type SourceFlags } from "../source-flags.ts";

async function extract(path: string, { xsl, ...flags }: SourceFlags): Promise<void> {
  const { kindOf, KIND_NAMES } = await import("../../../plugin/import/index.ts");
  const kind = await kindOf(path);
  if (kind !== "html") {
    const why = `it is ${KIND_NAMES[kind]}, not HTML. To preview it, use import --dry-run.`;
    throw new OffprintError("not-html", `${path}: not read: ${why}`);
  }
  const { LegacySite, extractLine, formatReport } = await loadLegacy();
  const { loadXslTransform } = await import("../../features/import/index.ts");
  const transform = xsl === undefined ? undefined : await loadXslTransform(xsl, process.cwd());
  const legacy = await LegacySite.open(path, { ...flags, transform });
  for await (const page of legacy.pages()) {
    printJson(extractLine(page));
    // A slow reader must not make the pages pile up in memory.
    if (process.stdout.writableNeedDrain) await once(process.stdout, "drain");
  }
  const report = legacy.report();
  if (report.pages.length + report.failed.length + report.skipped.length === 0)
    throw new OffprintError("empty", `${path}: not read: it holds no HTML pages. Check the path.`);
  warn(formatReport(report, Number.POSITIVE_INFINITY));
  if (report.failed.length > 0) process.exitCode = EXIT_NEEDS_ATTENTION;
}

export function addExtractCommand(program: Command): void {
  addSourceFlags(program.command("extract"))
    .description("print what import would take from HTML, one JSON line a page; stores nothing")
    .argument("<path>", "an HTML file, or a folder of them")
    .addHelpText(
      "after",
      helpExamples("offprint extract old-site/", 'offprint extract page.html --selector "td.main"'),
    )
    .action(extract);
}
