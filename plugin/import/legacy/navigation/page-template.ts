import { attributeOf, type Element, isText, type ParentNode, textOf } from "../../../html/index.ts";
import type { TextStatsLookup } from "../content/text-stats.ts";
import { countWords } from "../content/words.ts";
import { findElements } from "../elements.ts";
import { bannerTextOf, faviconOf, footerLinesOf, type Picture, picturesOf, taglineOf } from "./branding.ts";
import { type Line, linesOf, textOfLine } from "./lines.ts";
import { isInternal, type LinkBlock, type LinkResolver, linkBlocksOf } from "./link-blocks.ts";
import { findPagerLinks, pagerElement } from "./pager.ts";
import type { TrimmedTree } from "./trimmed-tree.ts";

/** What surrounded the content of one page. Its URLs are those of the new site. */
export interface PageTemplate {
  blocks: LinkBlock[];
  pictures: Picture[];
  footer: string[];
  /** Sentences that other pages have too, and that are no credits. */
  sharedText: string[];
  /** Headings and short lines that seem to be the page's own. */
  ownLines: string[];
  favicon?: string;
  banner?: string;
  tagline?: string;
  /** The `src` of each script and iframe, since those files may hold a menu. */
  embedded: string[];
}

const SENTENCE_WORDS = 8;

function isOwnLine({ parts }: Line, originals: TrimmedTree["originals"], measure: TextStatsLookup): boolean {
  const { words, recurringWords } = measure(
    parts.flatMap(({ node }) => (isText(node) && originals.get(node)) || []),
  );
  return words > 1 && recurringWords === 0;
}

/** Splits the sentences that were trimmed into the page's own, and those that other pages have too. */
function trimmedSentences(lines: Line[], { originals }: TrimmedTree, measure: TextStatsLookup) {
  const sentences = { own: [] as string[], shared: [] as string[], short: [] as string[] };
  for (const line of lines) {
    const texts = line.parts.flatMap(
      ({ node, isStrong }) => (isText(node) && !isStrong && originals.get(node)) || [],
    );
    const { words, recurringWords } = measure(texts);
    if (words >= SENTENCE_WORDS)
      sentences[recurringWords > words / 2 ? "shared" : "own"].push(textOfLine(line));
    else if (isOwnLine(line, originals, measure)) sentences.short.push(textOfLine(line));
  }
  return sentences;
}

/** `pager` is to be added to the content. `ownText` is what was trimmed although no other page has it. */
export function readPageTemplate(
  document: ParentNode,
  trimmed: TrimmedTree,
  resolve: LinkResolver,
  measure?: TextStatsLookup,
): { template: PageTemplate; pager?: Element; ownText: string[] } {
  const { body } = trimmed;
  const lines = linesOf(body);
  const pagerLinks = findPagerLinks(lines);
  const footer = footerLinesOf(lines, resolve);
  const isCredit = (line: Line) => footerLinesOf([{ ...line, isAfterContent: false }], resolve).length > 0;
  const others = lines.filter((line) => !isCredit(line));
  const { own = [], shared = [], short = [] } = measure ? trimmedSentences(others, trimmed, measure) : {};
  const scripts = findElements(body, /^(?:script|iframe)$/);
  // iWeb draws its menu by script, from the site's feed.
  const feeds = scripts.flatMap((script) => {
    const root = /new NavBar\(.*"path-to-root": "([^"]*)"/.exec(textOf(script))?.[1];
    return root === undefined ? [] : `${root.replaceAll("\\/", "/")}feed.xml`;
  });
  return {
    template: {
      blocks: linkBlocksOf(body, lines, resolve, new Set(pagerLinks.map(({ part }) => part))),
      pictures: picturesOf(body, resolve),
      footer,
      sharedText: shared.filter((text) => countWords(text) >= SENTENCE_WORDS).slice(0, 5),
      ownLines: short.slice(0, 20).map((text) => text.slice(0, 100)),
      favicon: faviconOf(document, resolve),
      banner: bannerTextOf(body),
      tagline: taglineOf(body),
      embedded: [...scripts.flatMap((each) => attributeOf(each, "src") ?? []), ...feeds],
    },
    pager: pagerElement(pagerLinks, (href) => !href.startsWith("#") && isInternal(resolve(href))),
    ownText: own,
  };
}
