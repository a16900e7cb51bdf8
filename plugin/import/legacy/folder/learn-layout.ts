import { posix } from "node:path";
import { setImmediate } from "node:timers/promises";
import { incrementCount, memoise } from "../../maps.ts";
import { TemplateDetector } from "../content/template.ts";
import { textRunsOf } from "../content/text-runs.ts";
import { hashIgnoringSpace } from "../content/words.ts";
import { findElements, hrefOf } from "../elements.ts";
import { cleanLabel, textOfLink } from "../navigation/lines.ts";
import { documentTitle } from "../page/metadata.ts";
import { parseLegacyPage } from "../page/parse.ts";
import { soleHeadline } from "../page/title.ts";
import { TitleDuplicates } from "../page/title-duplicates.ts";
import { TitlePatterns } from "../page/title-patterns.ts";
import type { LegacyInventory } from "./inventory.ts";
import type { LegacyFolder } from "./list-files.ts";
import { readLegacyPageText } from "./read-page.ts";
import { resolveLegacyLink } from "./resolve-link.ts";

export interface LearnedLayout {
  template: TemplateDetector;
  titlePatterns: TitlePatterns;
  duplicates: TitleDuplicates;
  /** How many pages the folder had. */
  pages: number;
}

const EVEN_SAMPLE = 200;
const PER_FOLDER = 4;
const MAX_SAMPLE = 400;
/** The links of a page from which labels are learned. */
const MAX_LINKS = 100;

/**
 * A sample of all pages, plus a few from each folder, since a section may have its own template. Pages are chosen
 * by hash, so that adding one hardly changes the sample.
 */
export function sampleOf(sources: string[]): string[] {
  const shuffled = sources
    .map((source) => ({ source, order: hashIgnoringSpace("shuffle", hashIgnoringSpace(source)) }))
    .sort((a, b) => a.order - b.order);
  const taken = new Map<string, number>();
  const sample = shuffled.filter(({ source }, at) => {
    const inFolder = incrementCount(taken, posix.dirname(source));
    return at < EVEN_SAMPLE || inFolder <= PER_FOLDER;
  });
  return sample.slice(0, MAX_SAMPLE).map(({ source }) => source);
}

export async function learnLayout(folder: LegacyFolder, inventory: LegacyInventory): Promise<LearnedLayout> {
  const { pages, lookup, forwards } = inventory;
  const targetOf = memoise((key: string) => {
    const [from = "", href = ""] = key.split("\0");
    const target = resolveLegacyLink(href, `${from}/page`, lookup, folder.prefix);
    return target.kind === "file" ? (forwards.get(target.source) ?? target.source) : undefined;
  });
  const learned = {
    template: new TemplateDetector(),
    titlePatterns: new TitlePatterns(),
    duplicates: new TitleDuplicates(),
    pages: pages.length,
  };
  for (const source of pages.length > 1 ? sampleOf(pages) : []) {
    try {
      const { document, body } = parseLegacyPage(readLegacyPageText(folder, source).text);
      learned.template.learn(source, textRunsOf(body));
      // Cloned, since a slice of a string keeps the whole page in memory.
      const [title, headline] = [documentTitle(document), structuredClone(soleHeadline(body))];
      learned.titlePatterns.learn(title, headline, source);
      learned.duplicates.learnPage(source, `${title}\n${headline}`);
      for (const link of findElements(body, (each) => /^[^#]+$/.test(hrefOf(each) ?? "")).slice(
        0,
        MAX_LINKS,
      )) {
        const target = targetOf(`${posix.dirname(source)}\0${hrefOf(link)}`);
        if (target) learned.duplicates.learnLink(target, cleanLabel(textOfLink(link)));
      }
    } catch {
      // The error is reported later, when the page is extracted.
    }
    await setImmediate();
  }
  return learned;
}
