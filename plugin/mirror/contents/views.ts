/** Sorts the archive's pages by folder, date and tag, and cuts each view into parts of a readable size. */
import { crc32 } from "node:zlib";
import type { Listing } from "../ledger/listings.ts";

export interface ListedPage {
  file: string;
  title: string;
  created: string;
  isDraft: boolean;
  /** Terms as they are shown: `news`, or `category: Recipes`. */
  tags: string[];
}

export type PageGroup = [heading: string, pages: ListedPage[]];

export interface ContentsView {
  /** Names its files and its anchor. */
  name: string;
  title: string;
  groups(): PageGroup[];
}

/** One file of a large view. */
export interface ViewPart {
  /** Tells it from the view's other parts. */
  key: string;
  groups: PageGroup[];
}

/** The average number of pages in a part. */
const PART_SIZE = 1000;

export function listedPage(file: string, [title, created, isDraft, terms]: Listing): ListedPage {
  const tags = Object.entries(terms).flatMap(([vocabulary, names]) =>
    vocabulary === "tags" ? names : names.map((name) => `${vocabulary}: ${name}`),
  );
  // The copy has no spare capacity, which adds up over a large archive.
  return { file, title, created, isDraft: isDraft === 1, tags: tags.slice() };
}

/** Not by locale, whose rules differ between machines: every clone must write the same bytes. */
function compareTexts(one: string, other: string): number {
  return one < other ? -1 : Number(one > other);
}

function groupBy(pages: ListedPage[], headingsOf: (page: ListedPage) => string[]): PageGroup[] {
  const groups = new Map<string, ListedPage[]>();
  for (const page of pages)
    for (const heading of headingsOf(page)) if (!groups.get(heading)?.push(page)) groups.set(heading, [page]);
  return [...groups];
}

function alphabetically(groups: PageGroup[]): PageGroup[] {
  return groups.sort(
    ([one], [other]) => compareTexts(one.toLowerCase(), other.toLowerCase()) || compareTexts(one, other),
  );
}

export function contentsViews(pages: ListedPage[]): ContentsView[] {
  const byFile = pages.toSorted((one, other) => compareTexts(one.file, other.file));
  const newestFirst = byFile.toSorted((one, other) => compareTexts(other.created, one.created));
  const folderOf = ({ file }: ListedPage): string[] => [`/${file.slice(0, file.lastIndexOf("/") + 1)}`];
  const monthOf = ({ created }: ListedPage): string[] => [created.slice(0, 7)];
  return [
    { name: "folders", title: "By folder", groups: () => alphabetically(groupBy(byFile, folderOf)) },
    { name: "dates", title: "By date", groups: () => groupBy(newestFirst, monthOf) },
    { name: "tags", title: "By tag", groups: () => alphabetically(groupBy(newestFirst, ({ tags }) => tags)) },
  ];
}

/**
 * A part starts at each page whose hash says so, and not after a fixed count. So a new page changes one part, and
 * does not push a page from each part into the next.
 */
export function splitIntoParts(groups: PageGroup[]): ViewPart[] {
  let part: ViewPart = { key: "start", groups: [] };
  const parts = new Map([[part.key, part]]);
  for (const [heading, pages] of groups) {
    const seed = crc32(heading);
    let start = 0;
    for (const [index, { file }] of pages.entries()) {
      // The CRCs of similar names are related, so the bits are mixed once more.
      const hash = Math.imul(crc32(file, seed), 0x9e3779b1) >>> 0;
      if (hash > 2 ** 32 / PART_SIZE || parts.has(hash.toString(16))) continue;
      if (index > start) part.groups.push([heading, pages.slice(start, index)]);
      [part, start] = [{ key: hash.toString(16), groups: [] }, index];
      parts.set(part.key, part);
    }
    part.groups.push([heading, pages.slice(start)]);
  }
  return [...parts.values()].filter((some) => some.groups.length > 0);
}
