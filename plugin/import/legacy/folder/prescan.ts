import { attributeOf, type Element, isElement } from "../../../html/index.ts";
import { textRunsOf } from "../content/text-runs.ts";
import { countWords } from "../content/words.ts";
import { findElements, firstElement, visibleText } from "../elements.ts";
import { firstMetaValue, readMetaTags } from "../page/metadata.ts";
import { parseLegacyPage } from "../page/parse.ts";
import { scriptDownloadLinks } from "./downloads.ts";
import { contentFingerprint } from "./duplicates.ts";
import { type NonPageKind, nonPageKindOf } from "./non-pages.ts";
import type { PageWithIncludes } from "./read-page.ts";

/** What must be known about every page before aliases can be assigned. */
export interface PagePrescan {
  /** Set if the page only shows, or redirects to, the page at this URL. */
  leadsTo?: { url: string; as: "frameset" | "redirect" };
  /** The URLs of a frameset's frames, and of those that are narrow. */
  frames?: string[];
  narrowFrames?: string[];
  /** The URLs of its iframes, if the page has little else. */
  iframes?: string[];
  nonPage?: NonPageKind;
  fingerprint?: string;
  /** Its generator or its canonical link shows that a CMS made it. */
  isFromCms?: boolean;
  /** The URL that the page gives as its own, without the scheme: in a canonical link, or in HTTrack's comment. */
  ownUrl?: string;
  mirroredFrom?: string;
  /** It is HTTrack's list of the sites in a project. */
  isProjectIndex?: boolean;
  drupal?: { path?: string; nid?: string };
  includes: string[];
  /** The URLs of the files that are taken only because the page links to them. */
  downloads?: string[];
  /** The file has the start and end of a document, so it is not just a fragment for other pages to include. */
  whole: boolean;
}

const MAX_BARE_WORDS = 20;
const CONTENT_FRAME = /main|content|body|text|inhalt|haupt/i;
const REFRESH_URL = /^\d\s*[;,]\s*(?:url\s*=\s*)?["']?([^"']+)/i;
const CMS_MARK =
  /<meta\s[^<>]*content=["'](?:WordPress|Drupal|Joomla)|<link\s[^<>]*rel=["']?(?:canonical|shortlink)/i;
const CANONICAL = /<link\s(?=[^<>]*rel=["']?canonical)[^<>]*href=["']https?:\/\/([^"'<>]+)/i;

/** `area` is the frame's share of the window. */
type Frame = { frame: Element; area: number };

function framesOf(frameset: Element, area: number): Frame[] {
  const parts = frameset.childNodes.filter(isElement).filter((each) => /^frame(?:set)?$/.test(each.tagName));
  const lists = ["cols", "rows"].map((name) => (attributeOf(frameset, name) ?? "").split(","));
  const sizes = lists.find((list) => list.length > 1) ?? [];
  const shares = sizes.map((size) =>
    size.includes("*") ? 0 : Number.parseFloat(size) / (size.includes("%") ? 100 : 800) || 0,
  );
  const rest = Math.max(0.1, 1 - shares.reduce((sum, share) => sum + share, 0));
  return parts.flatMap((part, at) => {
    const share = area * (shares[at] || rest);
    return part.tagName === "frame" ? [{ frame: part, area: share }] : framesOf(part, share);
  });
}

function mainFrameUrl(frames: Frame[]): string | undefined {
  const score = ({ frame, area }: Frame) =>
    area + (CONTENT_FRAME.test(attributeOf(frame, "name") ?? "") ? 0.3 : 0);
  const best = frames.toSorted((a, b) => score(a) - score(b)).at(-1);
  return best && attributeOf(best.frame, "src");
}

/** A `bare` page has so little unlinked text that it can only be a menu or a banner. `links` is a menu with notes. */
export function frameKindOf(text: string): "bare" | "links" | "text" {
  const runs = textRunsOf(parseLegacyPage(text).body);
  const unlinked = runs.filter(({ link, node }) => !link && !isElement(node));
  const words = unlinked.reduce((sum, run) => sum + run.words, 0);
  if (words <= MAX_BARE_WORDS) return "bare";
  return words <= MAX_BARE_WORDS + 3 * runs.filter(({ link }) => link).length ? "links" : "text";
}

/** For speed, this parses a page only if a regular expression finds signs of frames, a redirect or Drupal. */
export function prescanPage({ source, text, includes }: PageWithIncludes): PagePrescan {
  const title = /<title[^<>]*>([^<]*)/i.exec(text)?.[1]?.trim() ?? "";
  const mirroredFrom = /<!-- Mirrored from (?:https?:\/\/)?(\S+) by HTTrack/.exec(text)?.[1];
  const prescan: PagePrescan = {
    includes,
    nonPage: nonPageKindOf(source, title, text),
    fingerprint: contentFingerprint(text),
    isFromCms: mirroredFrom !== undefined || CMS_MARK.test(text),
    ownUrl: mirroredFrom ?? CANONICAL.exec(text)?.[1],
    mirroredFrom,
    isProjectIndex: /^(?:Local index|List of available projects) - HTTrack/.test(title),
    downloads: scriptDownloadLinks(text),
    whole: /<(?:body|title)\b/i.test(text) && /<\/(?:body|html)>/i.test(text),
  };
  if (!/<(?:frameset|iframe)\b|=\s*["']?(?:refresh\b|drupal:)/i.test(text)) return prescan;
  const { document, body } = parseLegacyPage(text);
  const metas = readMetaTags(document);
  const frameset = firstElement(document, "frameset");
  const frames = frameset ? framesOf(frameset, 1) : [];
  const frame = mainFrameUrl(frames);
  const refresh = REFRESH_URL.exec(firstMetaValue(metas, "refresh") ?? "")?.[1];
  // A slide show also refreshes, but its pages have content, so they are not redirects.
  const bare = () => countWords(visibleText(body)) <= 30 && !firstElement(body, "img");
  if (frame) prescan.leadsTo = { url: frame, as: "frameset" };
  else if (refresh && (prescan.isProjectIndex || bare())) prescan.leadsTo = { url: refresh, as: "redirect" };
  const urlOf = (each: Frame) => attributeOf(each.frame, "src") ?? [];
  prescan.frames = frames.flatMap(urlOf);
  prescan.narrowFrames = frames.filter(({ area }) => area <= 0.35).flatMap(urlOf);
  if (countWords(visibleText(body)) <= 30)
    prescan.iframes = findElements(body, "iframe").flatMap((each) => attributeOf(each, "src") ?? []);
  // Pages that only lead elsewhere all say the same.
  if (prescan.leadsTo) prescan.fingerprint = undefined;
  prescan.drupal = { path: firstMetaValue(metas, "drupal:path"), nid: firstMetaValue(metas, "drupal:nid") };
  return prescan;
}
