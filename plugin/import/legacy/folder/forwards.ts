/** Works out which files only lead to another page, and which pages are shown in frames. */
import { appendToGroup } from "../../maps.ts";
import { undefinedIfThrows } from "../../read-errors.ts";
import type { LegacyFolder } from "./list-files.ts";
import { isMenuOrBannerPage, type PagePrescan } from "./prescan.ts";
import { readLegacyPageText } from "./read-page.ts";
import { type LegacyFileLookup, resolveLegacyLink } from "./resolve-link.ts";

export interface PageForwards {
  /** Maps each frameset, menu frame, redirect or duplicate to the page that it leads to. */
  forwards: Map<string, string>;
  /** For a frameset's main page: the other frames that have content. */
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
  const otherFrames = new Map<string, string[]>();
  for (const [frameset, content] of [...forwards]) {
    const { frames = [], narrowFrames = [] } = prescans.get(frameset) ?? {};
    for (const url of frames) {
      const frame = pageAt(url, frameset);
      if (frame === undefined || frame === content || forwards.has(frame)) continue;
      // A frame that cannot be read stays a page, and is reported when it is extracted.
      const isMenu = () =>
        undefinedIfThrows(() => isMenuOrBannerPage(readLegacyPageText(folder, frame).text));
      if (narrowFrames.includes(url) && !contents.has(frame) && isMenu()) forwards.set(frame, content);
      else if (!otherFrames.get(content)?.includes(frame)) appendToGroup(otherFrames, content, frame);
    }
  }

  const iframes = new Map<string, string[]>();
  for (const [source, prescan] of prescans) {
    const framed = (prescan.iframes ?? []).flatMap((url) => pageAt(url, source) ?? []);
    for (const page of new Set(framed.map((each) => forwards.get(each) ?? each)))
      if (page !== source) appendToGroup(iframes, source, page);
  }
  return { forwards, otherFrames, iframes };
}
