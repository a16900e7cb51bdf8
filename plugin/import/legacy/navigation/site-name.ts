/** Chooses the site's name, logo, favicon and footer from what most of its pages have. */
import { incrementCount } from "../../maps.ts";
import { comparableText, countWords } from "../content/words.ts";
import type { Picture } from "./branding.ts";
import type { PageTemplate } from "./page-template.ts";

const MAX_NAME_WORDS = 10;
const MAX_FOOTER_LINES = 6;
/** A narrower picture cannot be read at the height of a header. */
const MIN_LOGO_ASPECT = 0.4;
const MIN_LETTERING_ASPECT = 12;
/** Titles that say nothing about the site. */
const NO_NAME =
  /^(?:home(?: ?page)?|index|main(?: page)?|start(?:seite)?|welcome|willkommen|accueil|inicio|untitled.*|new page.*|default|logo|banner|header)$/i;

/** A sentence that greets, or the start of one. */
const GREETING =
  /^(?:(?:herzlich )?(?:welcome|willkommen|welkom|velkommen|välkommen|bienvenue|bienvenidos?|benvenuti))(?:[^.!]{0,12}[.!] | (?:to (?:the (?:home ?page|web ?site) of )?|(?:bei|bij|til|till|chez) ))/i;

/** The values that at least `share` of the lists have, in the order in which they first appear. */
export function commonValues(lists: (string | undefined)[][], share: number): string[] {
  const counts = new Map<string, number>();
  for (const list of lists) for (const value of new Set(list)) if (value) incrementCount(counts, value);
  const least = Math.max(Math.min(2, lists.length), share * lists.length);
  return [...counts].flatMap(([value, count]) => (count >= least ? value : []));
}

/** The first of the candidates that can be a name, without words such as "Welcome to". */
export function chooseSiteName(candidates: (string | undefined)[]): string | undefined {
  return candidates
    .map((text = "") =>
      text
        .replace(GREETING, "")
        .replace(/[\s:|–-]+(?:logo|banner|home ?page)$/i, "")
        .trim(),
    )
    .find((name) => /\p{L}/u.test(name) && countWords(name) <= MAX_NAME_WORDS && !NO_NAME.test(name));
}

/** Some editors give each page its own copy of a picture. */
const fileNameOf = (url: string) => url.slice(url.lastIndexOf("/") + 1);

/** `home` is the home page's template. A picture that only that page has needs a stronger sign. */
export function chooseLogo(
  templates: PageTemplate[],
  home: PageTemplate | undefined,
  homeUrl = "",
  name = "",
): Picture | undefined {
  const common = new Set(
    commonValues(
      templates.map(({ pictures }) => pictures.map(({ url }) => fileNameOf(url))),
      0.4,
    ),
  );
  const scoreOf = ({ url, alt, link, hint, isAtTop, aspect = 1 }: Picture): number => {
    if (aspect < MIN_LOGO_ASPECT) return 0;
    const isNamed = name !== "" && comparableText(alt).includes(comparableText(name));
    const isButton = link !== undefined && (link !== homeUrl || NO_NAME.test(alt)) && !isNamed;
    if (isButton && (link !== homeUrl || hint < 1.5)) return 0;
    const score = 2 * hint + 3 * Number(isNamed) + 2 * Number(link === homeUrl) + Number(isAtTop);
    return common.has(fileNameOf(url)) ? score : score >= 3 ? score / 2 : 0;
  };
  const shared = templates.flatMap(({ pictures }) =>
    pictures.filter(({ url }) => common.has(fileNameOf(url))),
  );
  const scored = [...(home?.pictures ?? []), ...shared].map((picture) => ({
    picture,
    score: scoreOf(picture),
  }));
  const [best] = scored.sort((one, other) => other.score - one.score);
  return best?.score ? best.picture : undefined;
}

/**
 * A strip that only spells the name was made for the old background, and the name replaces it. Then the emblem that
 * stood before it is the logo, if there was one.
 */
export function withoutLettering(
  logo: Picture,
  templates: PageTemplate[],
  name?: string,
): Picture | undefined {
  if (logo.alt !== name || (logo.aspect ?? 1) < MIN_LETTERING_ASPECT) return logo;
  const before = templates.map(
    ({ pictures }) => pictures[pictures.findIndex(({ url }) => url === logo.url) - 1],
  );
  const [common] = commonValues(
    before.map((picture) => [picture?.url]),
    0.5,
  );
  return before.find(
    (picture) =>
      picture?.url === common && picture?.aspect && picture.aspect >= MIN_LOGO_ASPECT && picture.aspect < 2,
  );
}

export function chooseFooter(templates: PageTemplate[], home: PageTemplate | undefined): string[] {
  const footers = templates.map(({ footer }) => footer).filter((lines) => lines.length > 0);
  // Pages that were edited one by one differ in their punctuation.
  const keyOf = (line: string) => comparableText(line.replace(/<[^>]*>/g, ""));
  const spellings = new Map(
    [...footers.flat().toReversed(), ...(home?.footer ?? [])].map((line) => [keyOf(line), line]),
  );
  const keys =
    footers.length >= templates.length / 4
      ? commonValues(
          footers.map((lines) => lines.map(keyOf)),
          0.5,
        )
      : [];
  const common = keys.flatMap((key) => spellings.get(key) ?? []);
  // A credit that names each page's own year or date is taken from the home page.
  const isCredit = (line: string) => /©|\(c\)|copyright/i.test(line);
  const credits = home?.footer.filter(isCredit) ?? [];
  const lines = common.some(isCredit) ? common : [...common, ...credits];
  return lines.slice(0, MAX_FOOTER_LINES);
}
