/** A CMS shows one page at several URLs, and a mirror has a file for each. This finds those copies. */
import { hashOf } from "../../../core/index.ts";
import { appendToGroup } from "../../maps.ts";
import { addressOfSavedUrl, NUMBERED_COPY, type SiteMirror } from "./mirror-names.ts";

const NOT_SHOWN = /<(script|style)\b[^<>]*>[\s\S]*?(?:<\/\1|$)|<!--[\s\S]*?(?:-->|$)/gi;
const TAG = /<[^<>]*>/g;
/** The name of a picture or of a framed page, or of a download that a link leads to. */
const TARGET =
  /\ssrc\s*=\s*["']?(?:[^"'\s>]*\/)?([^"'\s>]*)|^<a\s.*?href\s*=\s*["']?(?:[^"'\s>]*\/)?([^"'\s>/]*\.(?:pdf|zip|docx?|jpe?g|png|gif|mp[34]))/is;
/** Parameters that change a page's forms or links, but not its content. */
const NOT_CONTENT = /^(?:replytocom|share|like_comment|showComment|destination|PHPSESSID|jsessionid|sid)=/i;

const isContent = (parameter: string) => !NOT_CONTENT.test(parameter);

export const withoutMarkup = (page: string): string => page.replace(NOT_SHOWN, " ").replace(TAG, " ");

/** The same for pages with the same words and pictures. Their other links differ, since they are relative. */
export function contentFingerprint(page: string): string {
  const shown = page
    .replace(NOT_SHOWN, " ")
    .replace(TAG, (tag) => ` ${TARGET.exec(tag)?.slice(1).join("") ?? ""} `);
  return hashOf(shown.replace(/\s+/g, " "));
}

/** The copy to keep is the front page, or else the one with the best address. */
function byPreference({ urls, root }: SiteMirror) {
  const rank = (source: string): number => {
    if (urls.get(source)?.query) return 3;
    if (/(?:^|\/)(?:node|term|comment)\/\d/.test(source) || NUMBERED_COPY.test(source)) return 2;
    return source.startsWith(`${root}index.`) ? 0 : 1;
  };
  return (a: string, b: string) => rank(a) - rank(b) || a.length - b.length || (a < b ? -1 : 1);
}

/**
 * Maps each copy to the page that stays. `pages` has their fingerprints. In a site made by hand nothing counts as
 * a copy, since its author may mean two equal files to go different ways.
 */
export function findDuplicates(
  pages: Map<string, { fingerprint?: string; isFromCms?: boolean }>,
  mirror: SiteMirror,
) {
  const copies = new Map<string, string>();
  const groups = new Map<string, string[]>();
  const addressOf = (source: string) => {
    const { path, query } = mirror.urls.get(source) ?? { path: source, query: "" };
    const stem = path.replace(/(?:\/|^)index\.\w+$|\.html$/, "");
    return addressOfSavedUrl({ path: stem, query: query.split("&").filter(isContent).join("&") }) ?? source;
  };
  const isVariant = (source: string) => !(mirror.urls.get(source)?.query ?? "").split("&").every(isContent);
  const plain = new Map(
    [...pages.keys()].filter((page) => !isVariant(page)).map((page) => [addressOf(page), page]),
  );
  for (const source of [...pages.keys()].filter(isVariant)) {
    const page = plain.get(addressOf(source));
    if (page) copies.set(source, page);
  }
  for (const [source, { fingerprint }] of pages)
    if (fingerprint && !copies.has(source)) appendToGroup(groups, fingerprint, source);
  for (const group of groups.values()) {
    const [kept = "", ...others] = group.sort(byPreference(mirror));
    if (group.some((source) => mirror.urls.has(source) || pages.get(source)?.isFromCms))
      for (const other of others) copies.set(other, kept);
  }
  return new Map([...copies].map(([copy, page]) => [copy, copies.get(page) ?? page]));
}
