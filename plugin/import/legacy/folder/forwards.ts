/** Works out which files only lead to another page, and which pages are shown in frames. */
import { appendToGroup } from "../../maps.ts";
import { undefinedIfThrows } from "../../read-errors.ts";
import { isIndexPage } from "./aliases.ts";
import type { LegacyFolder } from "./list-files.ts";
import { frameKindOf, type PagePrescan } from "./prescan.ts";
import { readLegacyPageText } from "./read-page.ts";
import { type LegacyFileLookup, resolveLegacyLink } from "./resolve-link.ts";

export interface PageForwards {
  /** Maps each frameset, frame, redirect or duplicate to the page that it leads to. */
  forwards: Map<string, string>;
  /** For a frameset's main page: itself and the frames whose content it takes in, in the frameset's order. */
  joinedFrames: Map<string, string[]>;
  /** For a frameset's main page: the other frames that have content, and that stay pages. */
  otherFrames: Map<string, string[]>;
  /** For a page that is little more than iframes: the pages in them. */
  iframes: Map<string, string[]>;
}

export function findForwards(
  folder: LegacyFolder,
  prescans: Map<string, PagePrescan>,
  lookup: LegacyFileLookup,
  duplicates: Map<string, string>,
): PageForwards {
  const pageAt = (url: string | undefined, from: string) => {
    const target = url === undefined ? undefined : resolveLegacyLink(url, from, lookup, folder.prefix);
    return target?.kind === "file" && prescans.has(target.source) ? target.source : undefined;
  };
  const forwards = new Map<string, string>();
  for (const source of prescans.keys()) {
    const seen = new Set<string>();
    let at = source;
    while (!seen.has(at)) {
      const next = duplicates.get(at) ?? pageAt(prescans.get(at)?.leadsTo?.url, at);
      if (next === undefined) break;
      seen.add(at);
      at = next;
    }
    if (at !== source && !seen.has(at)) forwards.set(source, at);
  }

  const contents = new Set(forwards.values());
  const framesets = [...forwards].map(([frameset, content]) => {
    const { frames = [], narrowFrames = [] } = prescans.get(frameset) ?? {};
    const pagesAt = (urls: string[]) => [...new Set(urls.flatMap((url) => pageAt(url, frameset) ?? []))];
    return { content, frames: pagesAt(frames), narrow: pagesAt(narrowFrames) };
  });
  const shownWith = new Map<string, string[]>();
  for (const { content, frames } of framesets)
    for (const frame of frames) appendToGroup(shownWith, frame, content);
  const [joinedFrames, otherFrames] = [new Map<string, string[]>(), new Map<string, string[]>()];
  for (const { content, frames, narrow } of framesets) {
    const joined = new Set(joinedFrames.get(content) ?? [content]);
    for (const frame of frames.filter((each) => each !== content && !forwards.has(each))) {
      // A frame that cannot be read stays a page, and is reported when it is extracted.
      const kind = contents.has(frame)
        ? undefined
        : undefinedIfThrows(() => frameKindOf(readLegacyPageText(folder, frame).text));
      const isOnlyHere = !isIndexPage(frame) && shownWith.get(frame)?.every((other) => other === content);
      if (kind === "text" && isOnlyHere) joined.add(frame);
      if (joined.has(frame) || (kind === "bare" && narrow.includes(frame))) forwards.set(frame, content);
      else if (!otherFrames.get(content)?.includes(frame)) appendToGroup(otherFrames, content, frame);
    }
    if (joined.size > 1)
      joinedFrames.set(
        content,
        [...joined].sort((one, other) => frames.indexOf(one) - frames.indexOf(other)),
      );
  }

  const iframes = new Map<string, string[]>();
  for (const [source, prescan] of prescans) {
    const framed = (prescan.iframes ?? []).flatMap((url) => pageAt(url, source) ?? []);
    for (const page of new Set(framed.map((each) => forwards.get(each) ?? each)))
      if (page !== source) appendToGroup(iframes, source, page);
  }
  return { forwards, joinedFrames, otherFrames, iframes };
}
