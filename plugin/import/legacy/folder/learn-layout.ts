import { posix } from "node:path";
import { setImmediate } from "node:timers/promises";
import { increment } from "../../maps.ts";
import { Template } from "../content/template.ts";
import { piecesOf } from "../content/text-runs.ts";
import { hashText } from "../content/words.ts";
import { titleOf } from "../page/metadata.ts";
import { parseMarkup } from "../page/parse.ts";
import { soleHeadline } from "../page/title.ts";
import { SiteNames } from "../page/title-patterns.ts";

export interface Learned {
  template: Template;
  siteNames: SiteNames;
  /** How many pages the folder had. */
  pages: number;
}

const EVEN_SAMPLE = 200;
const PER_FOLDER = 4;
const MAX_SAMPLE = 400;

/**
 * An even sample, and a few pages of each folder, since a section may have a template of its own.
 * Chosen by hash, so that adding a page hardly changes it.
 */
export function sampleOf(sources: string[]): string[] {
  const shuffled = sources
    .map((source) => ({ source, order: hashText("shuffle", hashText(source)) }))
    .sort((a, b) => a.order - b.order);
  const taken = new Map<string, number>();
  const sample = shuffled.filter(({ source }, at) => {
    const inFolder = increment(taken, posix.dirname(source));
    return at < EVEN_SAMPLE || inFolder <= PER_FOLDER;
  });
  return sample.slice(0, MAX_SAMPLE).map(({ source }) => source);
}

export async function learn(sources: string[], textOf: (source: string) => string): Promise<Learned> {
  const learned = { template: new Template(), siteNames: new SiteNames(), pages: sources.length };
  for (const source of sources.length > 1 ? sampleOf(sources) : []) {
    try {
      const { document, body } = parseMarkup(textOf(source));
      learned.template.learn(source, piecesOf(body));
      // Cloned, since a slice of a string keeps the whole page in memory.
      learned.siteNames.learn(titleOf(document), structuredClone(soleHeadline(body)));
    } catch {
      // The page fails again when its turn comes, and is reported then.
    }
    await setImmediate();
  }
  return learned;
}
