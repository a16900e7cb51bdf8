// How reading a file grows with its size, and what one typical page costs beside a bare parse5 parse.
// Run `npm run build`, then `node test/bench/reading.js`. Name "typical" or some shapes to run only those.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { parse } from "parse5";
import { LIMITS } from "../../dist/plugin/core/limits.js";
import { parseNodeFile } from "../../dist/plugin/format/read.js";
import { serialiseNodeFile } from "../../dist/plugin/format/write.js";
import { filterHtml } from "../../dist/plugin/html/filter.js";
import { rewriteLinks } from "../../dist/plugin/html/links.js";

const MB = 2 ** 20;
const SENTENCE = "The quick brown fox jumps over the lazy dog, and then it does so again. ";
const PARAGRAPH = `<p>${SENTENCE.repeat(2)}<a href="/news/fox">More &amp; more</a> <em>café</em>. ${SENTENCE.repeat(2)}</p>\n`;

const fill = (unit, size) => unit.repeat(Math.floor(size / Buffer.byteLength(unit)));
const numbered = (unit, size) =>
  Array.from({ length: size / unit(10 ** 6).length }, (_, index) => unit(index)).join("");

const SHAPES = {
  prose: (size) => fill(PARAGRAPH, size),
  "prose, tag soup": (size) => fill(PARAGRAPH.replace("</p>", ""), size),
  table: (size) => `<table>${fill(`<tr><td>${SENTENCE}<td>12<td>34\n`, size)}</table>`,
  "embedded image": (size) => `<img src="data:image/png;base64,${fill("iVBORw0K", size)}">`,
  script: (size) => `<script>${fill("if (a < b) c();\n", size)}</script>`,
  "deep nesting": (size) =>
    fill(`${"<div>".repeat(390)}${SENTENCE.repeat(200)}${"</div>".repeat(390)}`, size),
  "many attributes": (size) => `<p${numbered((index) => ` a${index}="b"`, size)}>x</p>`,
  "unclosed divs": (size) => fill("<div>", size),
  "copied formatting": (size) =>
    `<p>${numbered((index) => `<b id=${index}>`, 4000)}${fill("<p>x", size - 4000)}`,
  "tiny elements": (size) => fill("<p>", size),
};

function pageOf(html) {
  const date = "2026-03-01T09:30:00Z";
  return {
    ...{
      id: 1,
      uuid: "3f2b8c1e-5d4a-4e6f-9a7b-0c1d2e3f4a5b",
      type: "page",
      title: "Foxes",
      alias: "foxes",
      html,
    },
    ...{ format: "filtered_html", status: "published", author: "admin", terms: { tags: ["fox", "dog"] } },
    ...{ language: "en", description: "", fields: {}, created: date, modified: date, revision: 1 },
    ...{ formerAliases: [], managedBy: null, extraHead: [] },
  };
}

/** Runs in a process of its own, so that peak memory is this file's. */
async function readOne(shape, size) {
  const bytes = Buffer.from(serialiseNodeFile(pageOf("@")).replace("@", () => SHAPES[shape](size - 2000)));
  const start = performance.now();
  const outcome = await parseNodeFile(bytes, { parser: "parse5" }).then(
    () => "",
    (error) => ` (${error.code ?? error.message})`,
  );
  const seconds = ((performance.now() - start) / 1000).toFixed(2);
  console.log(`${seconds} s, ${Math.round(process.resourceUsage().maxRSS / 1024)} MB${outcome}`);
}

function growth(shapes) {
  const sizes = [MB, 4 * MB, LIMITS.bodyBytes - MB, LIMITS.fileBytes];
  console.log(`| Shape | ${sizes.map((size) => `${size / MB} MB`).join(" | ")} |`);
  for (const shape of shapes) {
    const run = (size) =>
      execFileSync(process.execPath, [fileURLToPath(import.meta.url), "--one", shape, size]);
    console.log(`| ${shape} | ${sizes.map((size) => String(run(size)).trim()).join(" | ")} |`);
  }
}

/** The best of several rounds, in milliseconds a call. */
async function time(job, calls = 1000) {
  let best = Number.POSITIVE_INFINITY;
  for (let round = 0; round < 8; round++) {
    const start = performance.now();
    for (let call = 0; call < calls; call++) await job();
    best = Math.min(best, (performance.now() - start) / calls);
  }
  return best;
}

async function typical() {
  const html = `<h2>Foxes</h2>\n${fill(PARAGRAPH, 4096)}<ul><li>One</li><li>Two<br><img src="/a.png" alt=""></li></ul>`;
  const soup = html.replaceAll("</p>", "");
  const text = serialiseNodeFile(pageOf(html));
  const [file, soupFile] = [Buffer.from(text), Buffer.from(text.replaceAll("</p>", ""))];
  const peer = await time(() => parse(text));
  const jobs = {
    "parse5 alone": [() => parse(text)],
    "rewriteLinks and serialiseNodeFile": [
      () => serialiseNodeFile(pageOf(rewriteLinks(html, (url) => `..${url}.htm`))),
    ],
    filterHtml: [() => filterHtml(html, "filtered_html")],
    "filterHtml, tag soup": [() => filterHtml(soup, "filtered_html")],
    "parseNodeFile in bulk": [() => parseNodeFile(file, { parser: "parse5" })],
    "parseNodeFile in bulk, tag soup": [() => parseNodeFile(soupFile, { parser: "parse5" })],
    "parseNodeFile with jsdom": [() => parseNodeFile(file), 50],
  };
  for (const [name, job] of Object.entries(jobs)) {
    const ms = await time(...job);
    console.log(`| ${name} | ${ms.toFixed(3)} ms | ${(ms / peer).toFixed(2)} |`);
  }
}

const chosen = process.argv.slice(2);
if (chosen[0] === "--one") await readOne(chosen[1], Number(chosen[2]));
else {
  if (chosen.length === 0 || chosen.includes("typical")) await typical();
  const shapes = Object.keys(SHAPES).filter((shape) => chosen.length === 0 || chosen.includes(shape));
  if (shapes.length > 0) growth(shapes);
}
