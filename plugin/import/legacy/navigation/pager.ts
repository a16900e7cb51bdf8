/** Links such as Previous, Next and page numbers differ on every page, so they stay with the page. */
import { attributeOf, type ChildNode, createText, type Element, isElement } from "../../../html/index.ts";
import { countWords } from "../content/words.ts";
import { wrapInTag } from "../edit-tree.ts";
import { firstElement, parentElementOf } from "../elements.ts";
import { cleanLabel, type Line, type LinePart } from "./lines.ts";

const NOUN = "page|post|entry|entries|article|chapter|section|topic|image|photo|picture|seite|página|pagina";
const PAGE_NUMBER = /^\d{1,3}$/;
const phrase = (words: string) => new RegExp(`^(?:(?:${NOUN}) )?(?:${words})(?: (?:${NOUN})s?)?$`, "i");

/** In the order in which they are shown. The page numbers come before `up`. */
const DIRECTIONS = {
  first: { label: "First", words: phrase("first|erste") },
  prev: {
    label: "Previous",
    words: phrase(
      "prev(?:ious)?|back|newer|zurück|vorherige|précédente?|anterior|precedente|vorige|назад|前へ",
    ),
  },
  up: { label: "Up", words: phrase("up") },
  next: {
    label: "Next",
    words: phrase(
      "next|older|weiter|nächste|suivante?|siguiente|successiv[ao]|próxim[ao]|volgende|далее|次へ",
    ),
  },
  last: { label: "Last", words: phrase("last|letzte") },
};
type Direction = keyof typeof DIRECTIONS;
const NAMES = Object.keys(DIRECTIONS) as Direction[];

const directionOf = (text: string) =>
  NAMES.find((name) => DIRECTIONS[name].words.test(text.replace(/^\P{L}+|\P{L}+$/gu, "")));

/** By the markup: `rel="next"`, a class such as `nav-previous`, or a picture called next.gif. */
function directionInMarkup(link: Element, text: string): Direction | undefined {
  const rel = /\b(prev|next|up)(?:ious)?\b/.exec(attributeOf(link, "rel") ?? "")?.[1];
  const names = [link, parentElementOf(link)].map((each) => (each && attributeOf(each, "class")) ?? "");
  const picture = firstElement(link, "img");
  const file = (picture && attributeOf(picture, "src")?.replace(/.*\//, "")) ?? "";
  const isWordless = countWords(text) === 0;
  const named = (
    isWordless ? /(?:^|[\s_-])(prev|next|up)(?:ious)?(?:[\s_.-]|$)/ : /\b(prev|next)(?:ious)?\b/
  ).exec([...names, isWordless ? file : ""].join(" "))?.[1];
  const arrow = /^\s*(?:<+-*|[«‹←]+)\s*$/.test(text)
    ? "prev"
    : /^\s*(?:-*>+|[»›→]+)\s*$/.test(text) && "next";
  return (rel ?? named ?? (arrow || undefined)) as Direction | undefined;
}

export interface PagerLink {
  part: LinePart;
  direction?: Direction;
  label: string;
  /** The name of the page that it leads to. */
  title?: string;
}

export function findPagerLinks(lines: Line[]): PagerLink[] {
  const links: PagerLink[] = [];
  const numbers: PagerLink[] = [];
  /** Text such as "Next:", which names the link after it. */
  let lead = "";
  const unlinkedNumbers: PagerLink[] = [];
  for (const part of lines.flatMap((line) => line.parts)) {
    const label = cleanLabel(part.text);
    if (part.href === undefined || !isElement(part.node)) {
      if (/\p{L}/u.test(label)) lead = label.replace(/^\P{L}+/u, "");
      if (part.href === undefined && PAGE_NUMBER.test(label)) unlinkedNumbers.push({ part, label });
      continue;
    }
    const [byLead, byLabel] = [directionOf(lead), directionOf(label.split(":")[0] ?? "")];
    const isNumber = PAGE_NUMBER.test(label);
    const direction = isNumber ? undefined : (byLabel ?? byLead ?? directionInMarkup(part.node, part.text));
    if (isNumber) numbers.push({ part, label });
    else if (direction) {
      const word = byLabel ? label.split(":")[0] : byLead ? lead : DIRECTIONS[direction].label;
      const title = byLabel ? label.replace(/^[^:]*:?\s*/, "") : countWords(label) > 0 ? label : "";
      links.push({ part, direction, label: word ?? "", title });
    }
    lead = "";
  }
  const hasSteps = links.some(({ direction }) => direction === "prev" || direction === "next");
  const isCounting = numbers.every(({ label }, at) => at < numbers.length - 1 || Number(label) >= 2);
  // The page's own number is no link. It fills a gap between the others, or stands next to them.
  const distances = ({ label }: PagerLink) =>
    numbers.map((other) => Math.abs(Number(other.label) - Number(label)));
  const own = unlinkedNumbers
    .filter((each) => each.label !== "0" && Math.min(...distances(each)) === 1)
    .slice(0, 1);
  return [
    ...links.filter(({ direction }) => hasSteps || direction === "up"),
    ...(hasSteps || (numbers.length >= 2 && isCounting) ? [...numbers, ...own] : []),
  ];
}

/** One bar, however often the page repeated it. `isUsable` rules out links that are broken or need a script. */
export function pagerElement(links: PagerLink[], isUsable: (href: string) => boolean): Element | undefined {
  const usable = links.filter(({ part }) => part.href === undefined || isUsable(part.href));
  if (usable.every(({ part }) => part.href === undefined)) return undefined;
  const longestFirst = usable.toReversed().sort((one, other) => other.label.length - one.label.length);
  const distinct = new Map(longestFirst.map((link) => [link.direction ?? link.label, link]));
  const rank = ({ direction, label }: PagerLink) =>
    direction ? NAMES.indexOf(direction) : 1 + (1 + Number(label)) / 2000;
  const anchors = [...distinct.values()]
    .sort((one, other) => rank(one) - rank(other))
    .flatMap(({ part, direction, label, title }): ChildNode[] => [
      createText(" "),
      part.href === undefined
        ? wrapInTag("strong", [createText(label)])
        : wrapInTag("a", [createText(label)], {
            href: part.href,
            ...(direction && { rel: direction }),
            ...(title && { title }),
          }),
    ]);
  return wrapInTag("nav", anchors.slice(1), { class: "pager" });
}
