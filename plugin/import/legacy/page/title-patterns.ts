import { appendToGroup, incrementCount } from "../../maps.ts";

const SEPARATOR = /\s+(?:[-–—·•»«>/~]|--|::)\s+|\s*[|｜]\s*|:\s+/g;

/** A title is a leftover from copying a page if it is on this many unrelated pages, or on twice as many of any kind. */
const OVERUSED = 5;
const HOME_PAGE = /^index\.\w+$/i;

/** A later page of a list, such as `news/page/2` or `node?page=2`. */
export const isListPage = (source: string) => /\bpaged?[/=]\d/i.test(source);
export const withoutLanguageFolder = (source: string) => source.replace(/^[a-z]{2}(?:-\w\w)?\//, "");

/** Each way to cut a title in two at a separator. */
export function splitsOfTitle(title: string): { head: string; tail: string; separator: string }[] {
  const bracketed = /^(.+) (\([^()]+\))$/.exec(title.slice(0, 500));
  return [...title.slice(0, 500).matchAll(SEPARATOR)]
    .map(({ 0: separator, index }) => ({
      head: title.slice(0, index),
      tail: title.slice(index + separator.length),
      separator,
    }))
    .filter(({ head, tail }) => head && tail && head.split("(").length === head.split(")").length)
    .filter(({ head, separator }) => !(separator.includes(">") && head.includes("<")))
    .concat(bracketed ? { head: bracketed[1] ?? "", tail: bracketed[2] ?? "", separator: " " } : []);
}

/** Learns the site's name from what many titles begin or end with, and which titles and headlines are generic. */
export class TitlePatterns {
  readonly #counts = new Map<string, number>();
  /** Maps each title to the headlines of the pages that have it. */
  readonly #titles = new Map<string, Set<string>>();
  readonly #sources = new Map<string, string[]>();
  #pages = 0;
  #homeTitle = "";

  learn(title: string, headline: string, source: string): void {
    this.#pages++;
    if (!isListPage(source))
      appendToGroup(this.#sources, title, withoutLanguageFolder(source).replace(/(?:\.\w+)?(?:\?.*)?$/, ""));
    if (HOME_PAGE.test(source)) this.#homeTitle = title;
    // A repeated title does not show which part is the site's name, so its parts are counted once.
    const parts = this.#titles.has(title)
      ? []
      : splitsOfTitle(title).flatMap(({ head, tail }) => [`^${head}`, `$${tail}`]);
    if (!this.#counts.has(`#${headline}`))
      parts.push(...splitsOfTitle(headline).map(({ head }) => `>${head}`));
    this.#titles.set(title, (this.#titles.get(title) ?? new Set<string>()).add(headline));
    for (const key of [`=${title}`, `#${headline}`, ...parts]) incrementCount(this.#counts, key);
  }

  get hasSiblings(): boolean {
    return this.#pages > 1;
  }

  #isCommon(key: string, share: number): boolean {
    return (this.#counts.get(key) ?? 0) >= Math.max(2, this.#pages * share);
  }

  /** Whether so many pages have this title that it identifies none of them. */
  isGeneric(title: string): boolean {
    return this.#isCommon(`=${title}`, 0.5);
  }

  /** Whether the title is on too many pages to be meant for each. The home page and the pages of a list keep theirs. */
  isOverused(title: string, source: string): boolean {
    if (isListPage(source) || HOME_PAGE.test(source)) return false;
    const sources = new Set(this.#sources.get(title));
    const unnumbered = new Set([...sources].map((source) => source.replace(/\d+/g, "")));
    return unnumbered.size >= OVERUSED || sources.size >= 2 * OVERUSED;
  }

  /** What many titles begin or end with, or else the title that most pages have. */
  siteName(): string | undefined {
    const isPart = (key: string) => /^[$^]./.test(key) && this.#isCommon(key, 0.3);
    const parts = [...this.#counts].filter(([key]) => isPart(key));
    const [best] = parts.sort(([one, ones], [other, others]) => others - ones || other.length - one.length);
    const generic = [...this.#titles.keys()].find((title) => title && this.isGeneric(title));
    return best?.[0].slice(1) ?? (generic && (splitsOfTitle(generic)[0]?.head ?? generic));
  }

  /** Whether pages with different headlines share this title, as the chapters of a book may. */
  coversSeveral(title: string): boolean {
    return (this.#titles.get(title)?.size ?? 0) >= 3;
  }

  /** Whether a headline is rare enough in the folder to be a page's own, and not a banner. */
  isOwnHeadline(headline: string): boolean {
    const key = `#${headline}`;
    return this.hasSiblings && (this.#counts.get(key) ?? 0) < 3 && !this.#isCommon(key, 0.5);
  }

  /** Whether most pages have this headline. Only the home page may be called by it. */
  isBanner(headline: string, source: string): boolean {
    return (
      this.#pages > 2 && !HOME_PAGE.test(source) && !isListPage(source) && this.#isCommon(`#${headline}`, 0.5)
    );
  }

  /** Removes the site's name from a headline, if most headlines begin with it. */
  stripHeadline(headline: string): string {
    if (this.#pages < 5) return headline;
    return splitsOfTitle(headline).findLast(({ head }) => this.#isCommon(`>${head}`, 0.6))?.tail ?? headline;
  }

  strip(title: string): string {
    const afterName = splitsOfTitle(title).find(
      ({ head }) => head === this.#homeTitle && this.#isCommon(`^${head}`, 0),
    );
    if (afterName) return afterName.tail;
    const shorter = splitsOfTitle(title).find(({ tail }) => this.#isCommon(`$${tail}`, 0.15))?.head ?? title;
    // The site's name is at one end only. Text that many titles share at the other end is probably their subject.
    const share = shorter === title ? 0.25 : 0.8;
    return splitsOfTitle(shorter).findLast(({ head }) => this.#isCommon(`^${head}`, share))?.tail ?? shorter;
  }
}
