// Content finding beside Readability: scores, time and memory. Run `npm run build` first.
//   node test/bench/extraction.js [--pages N] [sites] [articles] [others] [tuning] [held-out]
//     [hand-written] [made-by-people] [tables] [import] [memory]
// A site's name, such as gnuplot, runs that site alone.
// made-by-people needs OFFPRINT_OLD_SITES, as navigation.js does.
// --pages scores an even spread of N pages of each site; the template is still learned from the folder.
import { execFileSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { parseArgs } from "node:util";
import { Readability } from "@mozilla/readability";
import { JSDOM, VirtualConsole } from "jsdom";
import { extractSinglePage, LegacySite } from "../../dist/plugin/import/legacy/index.js";
import {
  articleBytes,
  pagesIn,
  resultsOf,
  scoreArticles,
  scoreSite,
  spread,
  withFolder,
} from "../plugin/import/legacy/corpus.js";
import { HELD_OUT_SITES, TUNING_SITES } from "../plugin/import/legacy/debian-sites.js";
import { HAND_WRITTEN_SITES } from "../plugin/import/legacy/hand-written-sites.js";
import { REAL_SITES } from "../plugin/import/legacy/real-sites.js";
import {
  ARTICLES,
  average,
  OTHER_SITES,
  SITES,
  scorePage,
  textOfHtml,
} from "../plugin/import/legacy/scoring.js";
import {
  HELD_OUT_TABLE_LAYOUTS,
  MORE_TABLE_LAYOUTS,
  TABLE_LAYOUTS,
  tableSite,
} from "../plugin/import/legacy/table-layouts.js";

const BIN = join(import.meta.dirname, "../../dist/host-cms/cli/index.js");

const { values, positionals } = parseArgs({ options: { pages: { type: "string" } }, allowPositionals: true });
const wanted = (part) => positionals.length === 0 || positionals.includes(part);

function present(folder, debianPackage) {
  const remedy = debianPackage ? ` Install ${debianPackage}.` : "";
  const hasPages = existsSync(folder) && pagesIn(folder).length > 0;
  if (!hasPages) console.log(`Skipped: ${folder} holds no pages.${remedy}`);
  return hasPages;
}

function figures(scores) {
  const { f1, precision, recall } = average(scores);
  return `F1 ${f1.toFixed(3)} (P ${precision.toFixed(3)}, R ${recall.toFixed(3)})`;
}

/** Processor time, which other programs disturb less than they do the clock. */
async function timed(work) {
  const start = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(start);
  return [result, (user + system) / 1e6];
}

async function readability(bytes) {
  const open = (text) => new JSDOM(text, { virtualConsole: new VirtualConsole() }).window;
  let window;
  try {
    window = open(bytes.toString("utf8"));
  } catch {
    // jsdom throws on some invalid calc() values, which is no fault of Readability's.
    window = open(bytes.toString("utf8").replaceAll("calc(", "("));
  }
  const article = new Readability(window.document).parse();
  window.close();
  await setImmediate();
  return { title: article?.title ?? "", body: article?.content ?? "" };
}

async function compare(label, site, folder) {
  const [legacySite, opening] = await timed(() => LegacySite.open(folder, { isShown: () => true }));
  const all = legacySite.sources;
  const scored = all.filter((source) => site.scored?.test(source) ?? true);
  const sources = spread(scored, Number(values.pages ?? all.length));
  const [ours, extracting] = await timed(() => resultsOf(legacySite, sources));
  const [theirs, theirTime] = await timed(async () => {
    const results = [];
    for (const source of sources)
      results.push({ source, ...(await readability(readFileSync(join(folder, source)))) });
    return results;
  });
  const [a, b] = [ours, theirs].map((results) => scoreSite(site, results));
  const line = (key) =>
    `ours ${figures(a.map((each) => each[key]))}  Readability ${figures(b.map((each) => each[key]))}`;
  const ratio = (extracting + (opening * sources.length) / all.length) / theirTime;
  console.log(`  ${label.padEnd(10)} ${line("titled")}  time ${ratio.toFixed(2)}×  ${a.length} pages`);
  if (label === "as it is") console.log(`  ${"strict".padEnd(10)} ${line("strict")}`);
}

const peoplesSites = Object.entries(REAL_SITES)
  .filter(([name]) => process.env.OFFPRINT_OLD_SITES && name !== "apache-manual")
  .map(([name, site]) => [name, { ...site, folder: join(process.env.OFFPRINT_OLD_SITES, name) }]);

for (const [part, sites] of [
  ["sites", SITES],
  ["others", OTHER_SITES],
  ["tuning", TUNING_SITES],
  ["held-out", HELD_OUT_SITES],
  ["hand-written", HAND_WRITTEN_SITES],
  ["made-by-people", Object.fromEntries(peoplesSites)],
]) {
  for (const [name, site] of Object.entries(sites)) {
    if (!wanted(part) && !wanted(name)) continue;
    if (!present(site.folder, site.package)) continue;
    console.log(`${name}: the truth is ${site.truth}`);
    await withFolder(site, false, (folder) => compare("as it is", site, folder));
    if (["others", "hand-written", "made-by-people"].includes(part)) continue;
    await withFolder(site, true, (folder) => compare("unmarked", site, folder));
  }
}

async function scoreTableLayout(layout) {
  const { files, truths } = tableSite(layout);
  const folder = mkdtempSync(join(tmpdir(), "offprint-"));
  for (const [source, html] of Object.entries(files)) writeFileSync(join(folder, source), html);
  const results = await resultsOf(await LegacySite.open(folder), Object.keys(files));
  rmSync(folder, { recursive: true });
  return results.map(({ source, body }) => scorePage(textOfHtml(body), textOfHtml(truths[source].join(" "))));
}

if (wanted("tables")) {
  console.log("tables: the truth is the content that each page was made from");
  for (const [name, layouts] of [
    ["tuned on", { ...TABLE_LAYOUTS, ...MORE_TABLE_LAYOUTS }],
    ["held out", HELD_OUT_TABLE_LAYOUTS],
  ]) {
    const scores = (await Promise.all(Object.values(layouts).map(scoreTableLayout))).flat();
    console.log(`  ${name.padEnd(10)} ${figures(scores)}  ${scores.length} pages`);
  }
}

if (wanted("articles") && present(ARTICLES)) {
  console.log("articles: the truth is ground-truth.json");
  let folder;
  const ways = {
    "lone pages": async (source) => (await extractSinglePage(articleBytes(source), { source })).node.body,
    "as a folder": async (source) => {
      folder ??= await LegacySite.open(join(ARTICLES, "html"));
      return (await folder.page(source)).node.body;
    },
    Readability: async (source) => (await readability(articleBytes(source))).body,
  };
  for (const [name, bodyOf] of Object.entries(ways)) {
    const [scores, seconds] = await timed(() => scoreArticles(bodyOf));
    const part = (heldBack) => average(scores.filter((each) => each.heldBack === heldBack)).f1.toFixed(3);
    console.log(
      `  ${name.padEnd(12)} ${figures(scores)}  tuned on ${part(false)}  held back ${part(true)}  ${seconds.toFixed(1)} s`,
    );
  }
}

/** Runs a real import into a new site. Gives its processor time and its peak memory in MB. */
function importing(folder) {
  const dir = mkdtempSync(join(tmpdir(), "offprint-"));
  const hook = 'process.on("exit", () => console.log(JSON.stringify(process.resourceUsage())))';
  const command = ["--import", `data:text/javascript,${hook}`, BIN, "--dir", dir, "import", folder];
  const start = performance.now();
  const output = execFileSync(process.execPath, command, { encoding: "utf8" });
  const clock = (performance.now() - start) / 1000;
  rmSync(dir, { recursive: true });
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(output.trim().split("\n").at(-1));
  return { seconds: (userCPUTime + systemCPUTime) / 1e6, clock, peak: Math.round(maxRSS / 1024) };
}

if (wanted("import") && present(SITES.apache.folder)) {
  const { folder } = SITES.apache;
  const pages = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".html"));
  const [ours, start] = [importing(folder), performance.now()];
  const [, theirs] = await timed(async () => {
    for (const page of pages) await readability(readFileSync(join(folder, page)));
  });
  const clock = (ours.clock * 1000) / (performance.now() - start);
  console.log(
    `import: the command on the Apache manual's ${pages.length} pages, beside jsdom and Readability`,
  );
  console.log(
    `  ${(ours.seconds / theirs).toFixed(2)}× their processor time, ${clock.toFixed(2)}× by the clock`,
  );
}

if (wanted("memory") && present(SITES.postgresql.folder)) {
  const from = SITES.postgresql.folder;
  const names = readdirSync(from).filter((name) => name.endsWith(".html"));
  const folder = mkdtempSync(join(tmpdir(), "offprint-"));
  console.log("memory: the import command on copies of the PostgreSQL manual");
  for (let count = 1; count <= 5000; count++) {
    const [copy, name] = [
      join(folder, `copy${Math.floor(count / names.length)}`),
      names[count % names.length],
    ];
    mkdirSync(copy, { recursive: true });
    writeFileSync(join(copy, name), readFileSync(join(from, name)));
    if (count !== 1250 && count !== 5000) continue;
    const { seconds, peak } = importing(folder);
    console.log(`  ${count} pages: ${peak} MB at the peak, ${seconds.toFixed(0)} s of processor time`);
  }
  rmSync(folder, { recursive: true });
}
