import { once } from "node:events";
import { detectImportKind, IMPORT_KIND_NAMES, loadLegacyImporter } from "../../../plugin/import/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import { loadXslTransform } from "../../features/import/index.ts";
import type { CliCommand } from "../command.ts";
import { exitOneIf, printJson, warn } from "../output.ts";
import { addLegacySourceFlags, type LegacySourceFlags } from "../source-flags.ts";

async function extract(path: string, { xsl, ...flags }: LegacySourceFlags): Promise<void> {
  const kind = await detectImportKind(path);
  if (kind !== "html") {
    const why = `it is ${IMPORT_KIND_NAMES[kind]}, not HTML. To preview it, use import --dry-run.`;
    throw new OffprintError("not-html", `${path}: not read: ${why}`);
  }
  const { LegacySite, toExtractCommandOutput, formatLegacyReport } = await loadLegacyImporter();
  const transform = xsl === undefined ? undefined : await loadXslTransform(xsl, process.cwd());
  const legacy = await LegacySite.open(path, { ...flags, transform });
  for await (const page of legacy.pages()) {
    printJson(toExtractCommandOutput(page));
    // A slow reader must not make the pages pile up in memory.
    if (process.stdout.writableNeedDrain) await once(process.stdout, "drain");
  }
  const report = legacy.report();
  if (report.pages.length + report.failed.length + report.skipped.length === 0)
    throw new OffprintError("empty", `${path}: not read: it holds no HTML pages. Check the path.`);
  warn(formatLegacyReport(report, Number.POSITIVE_INFINITY));
  exitOneIf(report.failed.length > 0);
}

export function addExtractCommand(program: CliCommand): void {
  addLegacySourceFlags(program.command("extract"))
    .description("print what import would take from HTML, one JSON line a page; stores nothing")
    .argument("<path>", "an HTML file, or a folder of them")
    .examples("offprint extract old-site/", 'offprint extract page.html --selector "td.main"')
    .action(extract);
}
