/** Chooses the site's name, logo, favicon and footer from what most of its pages have. */
import { incrementCount } from "../../maps.ts";
import { comparableText, countWords } from "../content/words.ts";
import type { Picture } from "./branding.ts";
import type { PageTemplate } from "./page-template.ts";

const MAX_NAME_WORDS = 10;
const MAX_FOOTER_LINES = 4;
/** Titles that say nothing about the site. */
const NO_NAME =
  /^(?:home(?: ?page)?|index|main(?: page)?|start(?:seite)?|welcome|willkommen|accueil|inicio|untitled.*|new page.*|default|logo|banner|header)$/i;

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
        .replace(
          /^welcome to (?:the (?:home ?page|web ?site) of )?|[\s:|–-]+(?:logo|banner|home ?page)$/gi,
          "",
        )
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
  const scoreOf = ({ url, alt, link, hint, isAtTop }: Picture): number => {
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

export function chooseFooter(templates: PageTemplate[], home: PageTemplate | undefined): string[] {
  const footers = templates.map(({ footer }) => footer).filter((lines) => lines.length > 0);
  const common = footers.length >= templates.length / 4 ? commonValues(footers, 0.5) : [];
  // A credit that names each page's own year or date is taken from the home page.
  const credits = home?.footer.filter((line) => /©|\(c\)|copyright/i.test(line)) ?? [];
  return (common.length > 0 ? common : credits).slice(0, MAX_FOOTER_LINES);
}
