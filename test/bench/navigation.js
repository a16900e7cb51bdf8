// Whether a visitor can still use an old site after `import`, `build` and `serve --legacy`. Run `npm run build` first.
//   OFFPRINT_OLD_SITES=folder node test/bench/navigation.js [--list] [site …]
// Each subfolder of OFFPRINT_OLD_SITES is one site. See docs/old-menus.md.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { LegacySite } from "../../dist/plugin/import/legacy/index.js";
import { resultsOf, scoreSite, spread } from "../plugin/import/legacy/corpus.js";
import { REAL_SITES } from "../plugin/import/legacy/real-sites.js";
import { average, SITES } from "../plugin/import/legacy/scoring.js";
import { freePort, offprint, withServer } from "./measure.js";
import { crawl, folderSite, serverSite } from "./site-crawl.js";

const { values: flags, positionals } = parseArgs({
  options: { list: { type: "boolean" } },
  allowPositionals: true,
});

const MIN_PHRASES = 10;

function phrasesOf(text) {
  const blocks = text.split("¶").map((block) => block.match(/[\p{L}\p{N}]+/gu) ?? []);
  return new Set(blocks.flatMap((words) => words.slice(3).map((_, at) => words.slice(at, at + 4).join(" "))));
}

/** The phrases that are on at most three pages. Where lists repeat a post, those on at most a tenth of the site. */
function ownPhrases(text, counts, pages) {
  const onAtMost = (most) => [...phrasesOf(text)].filter((phrase) => counts.get(phrase) <= most);
  const rare = onAtMost(3);
  return rare.length >= MIN_PHRASES ? rare : onAtMost(Math.max(3, pages / 10));
}

/** All that a visitor could reach on the old site. */
async function readOldSite(folder) {
  const open = folderSite(folder);
  const clicks = await crawl(open);
  const pages = await Promise.all([...clicks.keys()].map((url) => open(url)));
  const counts = new Map();
  for (const { text } of pages)
    for (const phrase of phrasesOf(text)) counts.set(phrase, (counts.get(phrase) ?? 0) + 1);
  const targets = new Map();
  for (const url of new Set([
    ...clicks.keys(),
    ...pages.flatMap((page) => [...page.links, ...page.pictures]),
  ])) {
    const found = await open(url);
    const own = found?.links && ownPhrases(found.text, counts, pages.length);
    // A plain file server ignores a query, so such a link never had content of its own.
    if (found && !url.includes("?")) targets.set(url, { bytes: found.bytes, own });
  }
  return { clicks, targets };
}

/** A file must have the same bytes. A page must have half of its own phrases, if it has more than a title's worth. */
function hasOwnContent({ bytes, own }, found) {
  if (!found || bytes) return found?.bytes?.equals(bytes) ?? false;
  const phrases = phrasesOf(found.text ?? String(found.bytes));
  return own.length < MIN_PHRASES || own.filter((phrase) => phrases.has(phrase)).length >= own.length / 2;
}

async function measure({ clicks, targets }, open) {
  const [all, withoutLists] = [await crawl(open), await crawl(open, ({ isNode }) => isNode)];
  const [farther, onlyListed, wrong] = [[], [], []];
  for (const [url, before] of clicks) {
    const now = (await open(url))?.url;
    if (before === 1 && !(all.get(now) <= 1)) farther.push(url);
    // A frame of the home page was part of that page.
    if (before > 0 && !withoutLists.has(now)) onlyListed.push(url);
  }
  for (const [url, target] of targets) if (!hasOwnContent(target, await open(url))) wrong.push(url);
  return { farther, onlyListed, wrong };
}

async function whileServing(dir, args, work) {
  const port = await freePort();
  const origin = `http://127.0.0.1:${port}`;
  return withServer(offprint(dir, "serve", "--port", `${port}`, ...args), `${origin}/healthz`, () =>
    work(serverSite(origin)),
  );
}

async function f1Of(name, folder) {
  const legacy = REAL_SITES[name] && (await LegacySite.open(folder, { isShown: () => true }));
  if (!legacy) return "";
  const site = { folder, ...REAL_SITES[name] };
  const sources = spread(
    legacy.sources.filter((source) => !source.startsWith("ko/")),
    60,
  );
  return average(scoreSite(site, await resultsOf(legacy, sources)).map(({ titled }) => titled)).f1.toFixed(3);
}

async function report(name, folder, scratch) {
  const old = await readOldSite(folder);
  const [imported, inPlace] = [join(scratch, "imported"), join(scratch, "in-place")];
  for (const args of [["import", folder], ["build"]]) {
    const [program, ...rest] = offprint(imported, ...args);
    const { status } = spawnSync(program, rest, { stdio: "ignore" });
    if (status !== 0) console.log(`${name}: ${args[0]} ended with status ${status}.`);
  }
  const ways = {
    imported: await whileServing(imported, [], (open) => measure(old, open)),
    built: await measure(old, folderSite(join(imported, "public"))),
    "in place": await whileServing(inPlace, ["--legacy", folder], (open) => measure(old, open)),
  };
  const firstClicks = [...old.clicks.values()].filter((clicks) => clicks === 1).length;
  const f1 = await f1Of(name, folder);
  for (const [way, faults] of Object.entries(ways)) {
    const { farther, onlyListed, wrong } = faults;
    const cell = (shown, total, isMet) => `${shown} of ${total}${isMet ? "" : ", missed"}`;
    const cells = [
      cell(firstClicks - farther.length, firstClicks, farther.length <= 0.05 * firstClicks),
      cell(onlyListed.length, old.clicks.size, onlyListed.length <= 0.02 * old.clicks.size),
      cell(old.targets.size - wrong.length, old.targets.size, wrong.length === 0),
    ];
    console.log(`| ${name} | ${way} | ${cells.join(" | ")} | ${f1} |`);
    for (const [kind, urls] of flags.list ? Object.entries(faults) : [])
      if (urls.length > 0) console.log(`    ${kind}: ${urls.slice(0, 12).join(" ")}`);
  }
}

const root = process.env.OFFPRINT_OLD_SITES;
const folders = root ? readdirSync(root, { withFileTypes: true }).filter((entry) => !entry.isFile()) : [];
const sites = folders.map(({ name }) => [name, resolve(root, name)]);
if (!root) console.log("Skipped: real sites. Name a folder of them in OFFPRINT_OLD_SITES.");
if (existsSync(SITES.apache.folder)) sites.push(["apache-manual", dirname(SITES.apache.folder)]);
else console.log(`Skipped: ${SITES.apache.folder} is missing. Set OFFPRINT_CORPORA.`);

console.log(
  "| Site | Way | Still one click from home | Only through lists | URLs with their own content | F1 |",
);
console.log("|---|---|---|---|---|---|");
for (const [name, folder] of sites) {
  if (positionals.length > 0 && !positionals.includes(name)) continue;
  const scratch = mkdtempSync(join(tmpdir(), "offprint-bench-"));
  try {
    await report(name, folder, scratch);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
