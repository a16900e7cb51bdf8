// Month names in other languages, from date-fns. Loading its locales is slow, so that waits until one is needed.
import { createRequire } from "node:module";
import type { Day, Locale, Month } from "date-fns";

/** Languages that count years as English does. Thai is left out, since its 2548 is the year 2005. */
const LOCALES = `af be bg bs ca cs cy da de de-AT el es et eu fi fr gl hr hu id is it lb lt lv mk ms nb nl pl pt ro ru
  sk sl sq sr sr-Latn sv tr uk`;
/** Words that only join the parts of a date, as in "le 1er mars", "3 de marzo" or "3 марта 2005 г." */
const JOINING_WORDS = "a am d de del den der do el er il kl klo las le o om r roku um uhr в г года о р року";

/** The months, from 1, that each known word can mean. A weekday or a joining word has none. */
let monthsByWord: Map<string, Set<number>> | undefined;

/** Without accents, which people often leave out. */
function wordsOf(text: string): string[] {
  const unaccented = text.normalize("NFD").replace(/\p{M}/gu, "");
  return unaccented.toLowerCase().match(/\p{L}+/gu) ?? [];
}

function loadWords(): Map<string, Set<number>> {
  const require = createRequire(import.meta.url);
  const words = new Map(wordsOf(JOINING_WORDS).map((word) => [word, new Set<number>()]));
  for (const code of LOCALES.split(/\s+/)) {
    const { localize }: Locale = require(`date-fns/locale/${code}`)[code.replace("-", "")];
    for (let day = 0; day < 7; day++)
      for (const word of wordsOf(localize.day(day as Day))) words.set(word, words.get(word) ?? new Set());
    // "formatting" is the form that stands beside a day, such as Russian's genitive.
    for (const context of ["standalone", "formatting"] as const)
      for (const width of ["wide", "abbreviated"] as const)
        for (let month = 0; month < 12; month++) {
          const word = wordsOf(localize.month(month as Month, { context, width })).at(-1) ?? "";
          if (word.length >= 3) words.set(word, (words.get(word) ?? new Set()).add(month + 1));
        }
  }
  return words;
}

/**
 * The months, from 1, that the words of a date can mean. "listopad" gives two: it is October in Croatian and
 * November in Polish. Gives none if a word is unknown, or unless exactly one word is a month.
 */
export function foreignMonthsIn(date: string): number[] {
  monthsByWord ??= loadWords();
  const [months, ...others] = wordsOf(date)
    .map((word) => monthsByWord?.get(word))
    .filter((meanings) => meanings?.size !== 0);
  return months && others.length === 0 ? [...months] : [];
}
