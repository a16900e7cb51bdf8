/** Checks that a link such as `/guide#setting-up` leads to a part of its page. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeHTMLAttribute } from "entities/decode";
import type { Problem } from "../../core/index.ts";
import { percentDecodeFully } from "../../format/index.ts";
import { decodeHtml } from "../../html/index.ts";
import { syntaxOfMediaType } from "../media-types.ts";
import type { SiteSource } from "../source.ts";
import { decodeUrlPath } from "../url-paths.ts";
import { BROKEN_IN_SOURCE } from "./report.ts";
import type { RouteFileEntry } from "./route-table.ts";

/** `url` is that of one of the page's internal links, or "" for the page itself. */
export type FragmentLink = [url: string, fragment: string];

/** Browsers know `#top` and text fragments by themselves, and scripts read `#!/…`. */
const NEEDS_NO_ID = /^(?:$|top$|[!/])|:~:/i;
const NO_SUCH_ID = "that page has no part with that id. Correct the link, or give the id to a heading.";
const EARLIER_PAGE = "that page was saved before headings got ids. Change its text, or import it again.";
const ID_ATTRIBUTE = /[\s"'](?:id|name)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"'>]+))/gi;

/** Whether a link within `html` has to be checked. Most need not, since their id is plainly there. */
export function isDoubtfulFragment(html: string, fragment: string): boolean {
  return !html.includes(` id="${fragment}"`);
}

function idsIn(html: string): Set<string> {
  const found = [...html.matchAll(ID_ATTRIBUTE)];
  return new Set(found.map(([, ...values]) => percentDecodeFully(decodeHTMLAttribute(values.join("")))));
}

function idsInFile(path: string): Set<string> | undefined {
  try {
    return idsIn(decodeHtml(readFileSync(path)).text);
  } catch {
    // A partial build may not have made the page.
    return undefined;
  }
}

/** Reads only the built pages that such links lead to, each once. */
export async function brokenFragmentsIn(
  entries: Iterable<RouteFileEntry>,
  folder: string,
  source: SiteSource,
): Promise<Problem[]> {
  const linksByTarget = new Map<RouteFileEntry, [from: string, fragment: string][]>();
  for (const entry of entries) {
    for (const [url, fragment] of entry.built?.fragments ?? []) {
      const target = url === "" ? entry : entry.built?.links.find((link) => link.url === url)?.entry;
      if (!target || syntaxOfMediaType(target.type) !== "html" || NEEDS_NO_ID.test(fragment)) continue;
      if (!linksByTarget.has(target)) linksByTarget.set(target, []);
      linksByTarget.get(target)?.push([decodeUrlPath(entry.route.url), percentDecodeFully(fragment)]);
    }
  }
  const problems = new Map<string, Problem>();
  for (const [{ file, route }, links] of linksByTarget) {
    const ids = file === undefined ? undefined : idsInFile(join(folder, file));
    let idsOnceSaved: Set<string> | undefined;
    for (const [item, fragment] of links.sort()) {
      const address = `${decodeUrlPath(route.url)}#${fragment}`;
      if (!ids || ids.has(fragment) || problems.has(address)) continue;
      idsOnceSaved ??= idsIn((await source.htmlOnceSaved?.(route.url)) ?? "");
      // Such a link is right, so an upgrade must not make the build fail for it.
      const isEarlierPage = idsOnceSaved.has(fragment);
      const message = `links to ${address}, but ${isEarlierPage ? EARLIER_PAGE : NO_SUCH_ID}`;
      problems.set(address, {
        item,
        code: isEarlierPage || source.wasBroken?.(address, item) ? BROKEN_IN_SOURCE : "broken-fragment",
        message,
      });
    }
  }
  return [...problems.keys()].sort().flatMap((address) => problems.get(address) ?? []);
}
