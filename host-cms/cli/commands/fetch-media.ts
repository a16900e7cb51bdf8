import { resolve } from "node:path";
import { InvalidArgumentError } from "commander";
import { LIMITS } from "../../../plugin/core/index.ts";
import { connectionNamesOf } from "../../features/connections/index.ts";
import { fetchMedia } from "../../features/fetch-media/index.ts";
import type { Site } from "../../features/index.ts";
import type { CliCommand, GlobalFlags } from "../command.ts";
import { exitOneIf, print, printJson, progressLine, runSummaryLine, warn } from "../output.ts";
import { collectFlagValues } from "../source-flags.ts";

interface Flags extends GlobalFlags {
  from?: string;
  host?: string[];
  maxSize?: number;
  dryRun?: boolean;
}

const MEGABYTE = 2 ** 20;
const MAX_MEGABYTES = LIMITS.uploadBytes / MEGABYTE;

function parseMegabytes(text: string): number {
  const size = Number(text.replace(/\s*MB?$/i, ""));
  if (size > 0 && size <= MAX_MEGABYTES) return size;
  throw new InvalidArgumentError(`Give a number of megabytes, up to ${MAX_MEGABYTES}.`);
}

async function run(site: Site, { from, host = [], maxSize, dryRun, json }: Flags): Promise<void> {
  const result = await fetchMedia(site, {
    from: from === undefined ? undefined : resolve(from),
    hosts: host.flatMap((list) => list.split(",")).map((name) => name.trim()),
    maxBytes: maxSize && Math.floor(maxSize * MEGABYTE),
    dryRun,
    isConnected: async (node) => (await connectionNamesOf(site, [node])).size > 0,
    onProgress: progressLine("fetch-media"),
  });
  const { fetched, reused, pages, problems, notices } = result;
  exitOneIf(problems.length > 0);
  if (json) return printJson(result);
  if (dryRun) print(fetched.map((file) => `fetch ${file.from}`));
  warn([...problems, ...notices]);
  const counts = {
    [dryRun ? "to fetch" : "fetched"]: fetched.length,
    "here already": reused,
    [`${pages === 1 ? "page" : "pages"} ${dryRun ? "to rewrite" : "rewritten"}`]: pages,
  };
  const summary = runSummaryLine(counts, problems, "Nothing to fetch");
  print(dryRun ? `Dry run, nothing stored: ${summary}` : summary);
}

export function addFetchMediaCommand(program: CliCommand): void {
  program
    .command("fetch-media")
    .description("copy the pictures and downloads that pages load from other servers into the archive")
    .option("--from <folder>", "take them from the old site's root or uploads folder, and download nothing")
    .option(
      "--host <a,b>",
      "fetch only from these hosts, which may then have private addresses; may be repeated",
      collectFlagValues,
    )
    .option("--max-size <megabytes>", `the largest file; default: ${MAX_MEGABYTES}`, parseMegabytes)
    .option("--dry-run", "list what would be fetched, and contact no server")
    .examples("offprint fetch-media --dry-run", "offprint fetch-media --from backup/wp-content/uploads")
    .siteAction(run);
}
