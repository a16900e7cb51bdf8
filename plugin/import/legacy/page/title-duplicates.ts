/** Gives pages that share one title, or have only their file's name, a title of their own. */
import { posix } from "node:path";
import { appendToGroup, incrementCount } from "../../maps.ts";
import { comparableText, countWords } from "../content/words.ts";
import { isPlaceholderTitle } from "./title.ts";
import { isListPage, type TitlePatterns, withoutLanguageFolder } from "./title-patterns.ts";

const MAX_LABEL_WORDS = 8;
/** Labels that would fit any page. */
const VAGUE_LABEL =
  /^(?:(?:click)?here|(?:read)?more|back|next|prev(?:ious)?|up|top|this|link|continued?|(?:page)?\d*)$/;

/** Also without the suffix before a query, as in `index.html?year=2012.html`. */
const withoutSuffix = (source: string) => source.replace(/\.\w{2,5}(?=$|\?)/g, "");

const wordsOf = (text: string): string[] => text.match(/\p{L}+|\d+/gu) ?? [];

/**
 * What one name has that the others and the title lack: `2` for quest2.htm beside quest1.htm. Whole words and numbers
 * only. Folders count only where the files' own names are the same.
 */
function distinctPart(source: string, others: string[], title: string): string {
  const nameOf = (path: string) => posix.basename(withoutSuffix(path).replace(/\/index$/i, ""));
  const hasOwnName = !isListPage(source) && others.every((other) => nameOf(other) !== nameOf(source));
  const [own = [], ...rest] = [source, ...others].map((path) =>
    wordsOf(hasOwnName ? nameOf(path) : withoutSuffix(path)),
  );
  const isShared = (word: string) => rest.every((words) => words.includes(word));
  const part = own.filter((word) => !isShared(word) && !/^index$/i.test(word)).join(" ");
  if (/\p{L}/u.test(part) && comparableText(title).includes(comparableText(part))) return "";
  return part.replace(/^\d+$/, (number) => (own.at(-2) === "page" ? `page ${number}` : number));
}

export class TitleDuplicates {
  readonly #sourcesByTitle = new Map<string, string[]>();
  readonly #labels = new Map<string, Map<string, number>>();
  /** The first page that each label led to, or null once it has led to another too. */
  readonly #targets = new Map<string, string | null>();

  /** `title` is all that names the page, so pages with one title but different headlines are no duplicates. */
  learnPage(source: string, title: string): void {
    appendToGroup(this.#sourcesByTitle, title, source);
  }

  learnLink(target: string, label: string): void {
    if (
      countWords(label) > MAX_LABEL_WORDS ||
      label.includes("://") ||
      VAGUE_LABEL.test(comparableText(label))
    )
      return;
    const counts = this.#labels.get(target) ?? new Map<string, number>();
    this.#labels.set(target, counts);
    // Cloned, since a slice of a string keeps the whole page in memory.
    const key = counts.has(label) ? label : structuredClone(label);
    incrementCount(counts, key);
    this.#targets.set(key, this.#targets.has(key) && this.#targets.get(key) !== target ? null : target);
  }

  /** The text by which links to a page most often name it, and no other page. */
  labelOf(source: string): string | undefined {
    const own = [...(this.#labels.get(source) ?? [])].filter(
      ([label]) => this.#targets.get(label) === source,
    );
    return own.sort(([, one], [, other]) => other - one)[0]?.[0];
  }

  /**
   * `title`, made distinct if other pages have the same `key`. Translations are told apart by their language, and
   * a headline is the author's own choice.
   */
  distinct(source: string, key: string, title: string, hasHeadline: boolean): string {
    const others = (this.#sourcesByTitle.get(key) ?? []).filter((other) => other !== source);
    const isTranslation = (other: string) => withoutLanguageFolder(other) === withoutLanguageFolder(source);
    if (others.every(isTranslation)) return title;
    const label = this.labelOf(source);
    const isOwn = label && !comparableText(title).includes(comparableText(label));
    const part = distinctPart(source, others, title);
    // A numbered series keeps its name.
    if (
      /^(?:\p{L}+ )?\d+$/u.test(part) &&
      withoutSuffix(source).endsWith(part.replace(/.* /, "")) &&
      others.length < 50
    )
      return `${title} (${part})`;
    if (hasHeadline) return title;
    if (isOwn) return comparableText(label).includes(comparableText(title)) ? label : `${title}: ${label}`;
    return /\p{L}/u.test(part) && posix.dirname(source) + posix.parse(source).name !== ".index"
      ? `${title} (${part})`
      : title;
  }
}

function titleFromName(source: string): string {
  const { dir, name } = posix.parse(source);
  const stem = /^(?:index|default)$/i.test(name) ? posix.basename(dir) || "Home" : name;
  return stem.normalize("NFC").replace(/[-_]+/g, " ").trim() || "Untitled";
}

/** `taken` is the title that the page's head and content gave, which may be none. */
export function ownTitle(
  source: string,
  taken: string,
  { head, headline }: { head: string; headline: string },
  { titlePatterns, duplicates }: { titlePatterns?: TitlePatterns; duplicates?: TitleDuplicates },
): string {
  const isShared =
    isPlaceholderTitle(head) || titlePatterns?.isGeneric(head) || titlePatterns?.isOverused(head, source);
  if (!taken || (isShared && taken === headline && titlePatterns?.isBanner(headline, source))) {
    const label = duplicates?.labelOf(source);
    if (label || !duplicates || !titlePatterns) return label ?? titleFromName(source);
    // A name such as `img12` says less than the title that its series shares.
    const isSeries = /\d$/.test(withoutSuffix(source)) && titlePatterns.isOverused(head, source);
    return isSeries && !titlePatterns.isGeneric(head) && !isPlaceholderTitle(head)
      ? duplicates.distinct(source, `${head}\n${headline}`, titlePatterns.strip(head), false)
      : titleFromName(source);
  }
  const title = titlePatterns?.stripHeadline(taken) ?? taken;
  if (!duplicates || !comparableText(head).includes(comparableText(taken))) return title;
  return duplicates.distinct(
    source,
    `${head}\n${headline}`,
    title,
    comparableText(headline) === comparableText(taken),
  );
}
