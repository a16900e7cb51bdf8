// `verify` without a database beside sha256sum, on the same files in the same run. See docs/performance.md.
//   node test/bench/verify.js [--pages 10000] [--rounds 3]
import { mkdtempSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { lacking, median, offprint, timed } from "./measure.js";
import { put, writeJsonLines } from "./pages.js";

const { values: flags } = parseArgs({
  options: { pages: { type: "string", default: "10000" }, rounds: { type: "string", default: "3" } },
});
const absent = lacking(["sha256sum", "time"]);
if (absent.length > 0) {
  console.error(`The benchmark needs ${absent.join(" and ")}.`);
  process.exit(2);
}

/** A site of `count` pages whose database has been taken away. */
function archiveOnly(root, name, count) {
  const site = join(root, name);
  writeJsonLines(`${site}.jsonl`, count);
  put(join(site, "offprint.json"), '{"mirror": false}');
  timed(offprint(site, "import", `${site}.jsonl`));
  put(join(site, "offprint.json"), "{}");
  timed(offprint(site, "export"));
  renameSync(join(site, "data"), `${site}-data`);
  return site;
}

const root = mkdtempSync(join(tmpdir(), "offprint-bench-"));
try {
  const count = Number(flags.pages);
  const [site, tiny] = [archiveOnly(root, "site", count), archiveOnly(root, "tiny", 1)];
  const hashAll = 'find "$0" -name "*.htm" -exec sha256sum {} + > /dev/null';
  const jobs = [
    offprint(site, "verify"),
    offprint(tiny, "verify"),
    ["sh", "-c", hashAll, join(site, "archive")],
  ];
  const rounds = Array.from({ length: Number(flags.rounds) }, () => jobs.map((job) => timed(job)));
  if (!rounds[0][0].stdout.includes(`Read ${count} pages`)) throw new Error(rounds[0][0].stdout);
  const [ours, startUp, peer] = jobs.map((_, job) => median(rounds.map((round) => round[job].seconds)));
  const megabytes = median(rounds.map(([{ megabytes }]) => megabytes));
  const ratio = (ours - startUp) / peer;
  console.log(
    "| Pages | `verify` | Start-up | `sha256sum` | Ratio, less start-up (≤ 4) | Memory (< 400 MB) |",
  );
  console.log("|---|---|---|---|---|---|");
  const seconds = [ours, startUp, peer].map((some) => `${some.toPrecision(3)} s`).join(" | ");
  console.log(
    `| ${count.toLocaleString("en")} | ${seconds} | ${ratio.toFixed(2)} | ${Math.round(megabytes)} MB |`,
  );
  if (ratio > 4 || megabytes >= 400) process.exitCode = 1;
} finally {
  rmSync(root, { recursive: true, force: true });
}
