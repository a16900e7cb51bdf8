/** Renders `START-HERE.html` and, for a large archive, the lists that it leads to. */
import { crc32 } from "node:zlib";
import { CONTENTS_FILE, percentEncodePath, relativeLink } from "../../format/index.ts";
import { OFFPRINT_FOLDER } from "../archive/writer.ts";
import type { ContentsMarkup } from "./markup.ts";
import {
  type ContentsView,
  contentsViews,
  type ListedPage,
  type PageGroup,
  splitIntoParts,
} from "./views.ts";

export const CONTENTS_FOLDER = `${OFFPRINT_FOLDER}/contents`;
/** Up to this many pages are listed in `START-HERE.html` itself. */
const PAGES_ON_ONE_PAGE = 300;
const TITLE = "Start here";

type ContentsFile = [path: string, text: string];
type GroupLines = (view: ContentsView, groups: PageGroup[]) => string[];

function anchorOf({ name }: ContentsView, heading: string): string {
  return `${name}-${crc32(heading).toString(16)}`;
}

/** `toRoot` leads from the list's file to the archive's folder. A page's line is made once, for all views. */
function groupLinesFor(markup: ContentsMarkup, toRoot: string): GroupLines {
  const lines = new Map<ListedPage, string>();
  const lineOf = (page: ListedPage): string => {
    const { file, title, created, isDraft } = page;
    const entry = isDraft ? markup.draftEntry : markup.entry;
    const line = lines.get(page) ?? entry([toRoot + percentEncodePath(file), title, created.slice(0, 10)]);
    lines.set(page, line);
    return line;
  };
  return (view, groups) =>
    groups.map(
      ([heading, pages]) =>
        markup.groupHeading([anchorOf(view, heading), heading]) + pages.map(lineOf).join(""),
    );
}

function indexPathOf({ name }: ContentsView): string {
  return `${CONTENTS_FOLDER}/${name}.html`;
}

/** A view's parts, and then its index, which leads to each group in them. */
function* renderLargeView(markup: ContentsMarkup, view: ContentsView, groupLines: GroupLines) {
  const indexPath = indexPathOf(view);
  const home = markup.linkLine([relativeLink(indexPath, CONTENTS_FILE), TITLE]);
  const parts = splitIntoParts(view.groups());
  const index: string[] = [];
  let lastHeading: string | undefined;
  for (const [number, { key, groups }] of parts.entries()) {
    const [name, next] = [`${view.name}-${key}.html`, parts[number + 1]];
    for (const [heading, [first]] of groups) {
      const start = view.name === "folders" ? first?.file.replace(/.*\//, "") : first?.created.slice(0, 10);
      const remark = heading === lastHeading ? `continued, from ${start}` : "";
      index.push(markup.entry([`${name}#${anchorOf(view, heading)}`, heading, remark]));
      lastHeading = heading;
    }
    const up = markup.linkLine([`${view.name}.html`, "The index of this list"]);
    const onwards = next ? markup.linkLine([`${view.name}-${next.key}.html`, "The list goes on"]) : "";
    const body = home + up + markup.list(groupLines(view, groups)) + onwards;
    yield [`${CONTENTS_FOLDER}/${name}`, markup.document(indexPath, view.title, body)] as ContentsFile;
  }
  yield [indexPath, markup.document(indexPath, view.title, home + markup.list(index))] as ContentsFile;
}

/** One file at a time, so that a large archive's lists are never all in memory. */
export function* renderContents(
  markup: ContentsMarkup,
  pages: ListedPage[],
  siteName?: string,
): Generator<ContentsFile> {
  const hasTags = pages.some(({ tags }) => tags.length > 0);
  const views = contentsViews(pages).filter(({ name }) => hasTags || name !== "tags");
  const isSmall = pages.length <= PAGES_ON_ONE_PAGE;
  const groupLines = groupLinesFor(markup, isSmall ? "" : "../../");
  const links = views.map((view) =>
    markup.entry([isSmall ? `#${view.name}` : indexPathOf(view), `Pages ${view.title.toLowerCase()}`]),
  );
  const introduction = markup.introduction([siteName ? `the website “${siteName}”` : "a website"]);
  let body = introduction + markup.list(links) + markup.instructions;
  for (const view of views) {
    if (!isSmall) yield* renderLargeView(markup, view, groupLines);
    else body += markup.viewHeading([view.name, view.title]) + markup.list(groupLines(view, view.groups()));
  }
  yield [CONTENTS_FILE, markup.document(CONTENTS_FILE, TITLE, body)];
}

/** What stands in for a list that is no longer needed. Deleting it could conflict with a change in another clone. */
export function renderUnusedList(markup: ContentsMarkup, path: string): string {
  const home = markup.linkLine([relativeLink(path, CONTENTS_FILE), TITLE]);
  return markup.document(path, "This list has moved", home + markup.list([]));
}
