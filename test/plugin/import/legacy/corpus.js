// Scores the pipeline on real sites. Takes the pipeline as an argument: tests give the source, the benchmark dist/.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { ARTICLES, articles, scorePage, scoreTitled, textOfHtml, truthOf, unmarked } from "./scoring.js";

/** Follows no link to a folder, which may be a loop. */
export const pagesIn = (root, folder = "") =>
  readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const source = join(folder, entry.name);
    return entry.isDirectory() ? pagesIn(root, source) : source.endsWith(".html") ? [source] : [];
  });

/** Runs `use` on a site's folder, or on a copy whose content has no id, class or role. */
export async function withFolder(site, stripped, use) {
  if (!stripped) return use(site.folder);
  const folder = mkdtempSync(join(tmpdir(), "offprint-"));
  try {
    for (const source of pagesIn(site.folder)) {
      mkdirSync(dirname(join(folder, source)), { recursive: true });
      const html = readFileSync(join(site.folder, source), "utf8");
      writeFileSync(join(folder, source), site.scored?.test(source) === false ? html : unmarked(site, html));
    }
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** At most `count` of `sources`, evenly spread. */
export const spread = (sources, count) =>
  sources.filter((_, at) => at % Math.ceil(sources.length / count) === 0);

/** The bar of Previous and Next links that Offprint puts after the content. It is navigation, as the menu is. */
const ADDED_PAGER = /<nav class="pager">(?:(?!<nav).)*<\/nav>$/s;

/** Scores each `{ source, title, body }`, without headline and pager (`titled`) and word for word (`strict`). */
export function scoreSite(site, results) {
  return results.flatMap(({ source, title, body }) => {
    const truth = truthOf(site, readFileSync(join(site.folder, source), "utf8"));
    if (truth === undefined) return [];
    const titled = scoreTitled(title, textOfHtml(body.replace(ADDED_PAGER, "")), truth);
    return { titled, strict: scorePage(textOfHtml(body), truth) };
  });
}

export async function resultsOf(legacySite, sources) {
  const results = new Map(sources.map((source) => [source, { source, title: "", body: "" }]));
  for await (const { source, node } of legacySite.pages(sources)) results.set(source, { source, ...node });
  return [...results.values()];
}

export const articleBytes = (source) => readFileSync(join(ARTICLES, "html", source));

/** Scores each article by the HTML that `bodyOf` gives for its file name. */
export async function scoreArticles(bodyOf) {
  const scores = [];
  for (const { source, truth, heldBack } of articles()) {
    scores.push({ ...scorePage(textOfHtml(await bodyOf(source)), truth), heldBack });
  }
  return scores;
}
