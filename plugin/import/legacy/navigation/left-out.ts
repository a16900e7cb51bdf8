/** Names what only one page had, if it was trimmed with that page's template and found no place in the site's. */
import type { Problem, SiteProfile } from "../../../core/index.ts";
import { incrementCount } from "../../maps.ts";
import { lettersOf } from "../content/words.ts";
import type { CollectedTemplates } from "./collected-templates.ts";
import { isInternal } from "./link-blocks.ts";

const PAGES_NAMED = 10;
const LINES_QUOTED = 3;

export function leftOutNotes(
  sources: string[],
  collected: CollectedTemplates,
  profile: SiteProfile,
): Problem[] {
  const kept = lettersOf(JSON.stringify(profile));
  const pages = sources.flatMap((source) => {
    const { template, links = [] } = collected.get(source) ?? {};
    const entries = template?.blocks.flat() ?? [];
    return template ? { source, links, lines: template.ownLines, entries } : [];
  });
  const linked = new Set(pages.flatMap(({ links }) => links));
  const counts = new Map<string | undefined, number>();
  for (const { lines, entries } of pages)
    for (const each of new Set([...lines, ...entries.map(({ url }) => url)])) incrementCount(counts, each);
  // A link within the site is not missed if it leads to a part of a page, or if a visitor can get there anyway.
  const isLostLink = (url: string) =>
    !(isInternal(url) && (url.includes("#") || linked.has(url) || pages.length === 1));

  const notes = pages.flatMap(({ source, lines, entries }) => {
    const labels = entries.flatMap(({ url, label }) =>
      url && counts.get(url) === 1 && isLostLink(url) ? label : [],
    );
    const lost = [...new Set([...lines.filter((line) => counts.get(line) === 1), ...labels])].filter(
      (text) => !kept.includes(lettersOf(text)),
    );
    const quoted = lost.slice(0, LINES_QUOTED).map((text) => `"${text}"`);
    if (lost.length > LINES_QUOTED) quoted.push(`${lost.length - LINES_QUOTED} more`);
    const message = `left out with the menus, though no other page has it: ${quoted.join(", ")}. Put it back if it is wanted.`;
    return lost.length > 0 ? { item: source, code: "attention", message } : [];
  });
  const [next, ...others] = notes.splice(PAGES_NAMED);
  if (next && others.length > 0)
    next.message += ` The same holds for other text on ${others.length} more of the pages.`;
  return next ? [...notes, next] : notes;
}
