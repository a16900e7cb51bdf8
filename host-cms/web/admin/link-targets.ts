// What the editor's link picker offers.
import { canonicalPath, nodeUrl, sitePathOfNode } from "../../../plugin/format/index.ts";
import { listNodeIds, updateSearchIndex } from "../../content/index.ts";
import type { NodeSqlCondition } from "../../database/index.ts";
import type { Site } from "../../features/index.ts";
import type { LinkSuggestions, LinkTarget } from "./browser/link-dialog.ts";

const MAX_PAGES = 6;
const INDEXING_MS = 1000;

async function targetsOf({ nodes }: Site, ids: number[]): Promise<LinkTarget[]> {
  const found = (await nodes.byIds(ids)).sort((one, other) => ids.indexOf(one.id) - ids.indexOf(other.id));
  return found.map((node) => ({
    title: node.title,
    url: nodeUrl(node),
    path: node.alias === "index" ? "/" : `/${sitePathOfNode(node)}`,
    state: node.status !== "draft" ? "Published" : node.publishAt ? "Scheduled" : "Draft",
  }));
}

/** SQLite folds only ASCII letters, so each word is also tried as typed and with a capital. */
function titleConditions(words: string): NodeSqlCondition[] {
  return (words.match(/[\p{L}\p{N}]+/gu) ?? []).slice(0, 8).map((word, index) => [
    `LOWER(nodes.title) LIKE :lower${index} OR nodes.title LIKE :typed${index} OR nodes.title LIKE :capital${index}`,
    {
      [`lower${index}`]: `%${word.toLowerCase()}%`,
      [`typed${index}`]: `%${word}%`,
      [`capital${index}`]: `%${word.replace(/^./u, (first) => first.toUpperCase())}%`,
    },
  ]);
}

/** Pages with the words in their title come first, and then those with them anywhere. No words give the latest pages. */
async function searchPages({ db }: Site, words: string): Promise<number[]> {
  const options = { order: "changed", limit: MAX_PAGES } as const;
  if (words === "") return listNodeIds(db, {}, options);
  await updateSearchIndex(db, AbortSignal.timeout(INDEXING_MS));
  const byTitle = await listNodeIds(db, { words, conditions: titleConditions(words) }, options);
  const byText = byTitle.length < MAX_PAGES ? await listNodeIds(db, { words }, options) : [];
  return [...new Set([...byTitle, ...byText])].slice(0, MAX_PAGES);
}

/** The pages for what was typed, which is words or an address. */
export async function suggestLinkTargets(site: Site, typed: string): Promise<LinkSuggestions> {
  if (/^(?:[a-z]+:\S|\/\/|#)/i.test(typed)) return { pages: [] };
  const path = typed.startsWith("/") ? canonicalPath(typed.replace(/[?#].*/s, "")) || "index" : undefined;
  const head = path && (await site.nodes.locate([path])).get(path);
  if (head) return { pages: [], exact: (await targetsOf(site, [head.id]))[0] };
  return { pages: await targetsOf(site, await searchPages(site, typed)) };
}
