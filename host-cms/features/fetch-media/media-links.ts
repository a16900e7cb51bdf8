/** Finds the files that a node needs and the archive does not hold. */
import { canonicalPath, isUploadPath } from "../../../plugin/format/index.ts";
import { linksIn } from "../../../plugin/html/index.ts";
import type { Node } from "../../../plugin/index.ts";
import { normaliseHostName } from "../../content/index.ts";

export interface MediaLink {
  /** The full address, without its fragment. Undefined for a link that starts with one slash. */
  url: URL | undefined;
  /** As `normaliseHostName` spells it, with any port. Empty if there is no `url`. */
  host: string;
  /** Decoded, without the first slash. */
  path: string;
  /** The same for every spelling of an address: `http` or `https`, with or without `www.`. */
  key: string;
  /** The part of `path` below a CMS's uploads folder, if it is in one. */
  belowUploads: string | undefined;
}

/** A browser loads an embedded file with the page. Any other is only linked to. */
export type MediaUse = MediaLink & { isEmbedded: boolean };

const PICTURES = "jpe?g|jpe|jfif|png|apng|gif|webp|avif|heic|jxl|svg|bmp|tiff?|ico";
const AUDIO_AND_VIDEO =
  "mp[34]|m4[abv]|aac|flac|wav|og[agv]|opus|webm|mov|avi|wm[av]|mpe?g|mkv|flv|3gp|midi?|vtt|srt";
const DOWNLOADS =
  "pdf|docx?|xlsx?|pp[st]x?|od[gpst]|rtf|txt|csv|epub|key|pages|numbers|psd|ics|gpx|km[lz]|zip|7z|rar|t?gz|tar";
const EMBEDDABLE_FILE = new RegExp(String.raw`\.(?:${PICTURES}|${AUDIO_AND_VIDEO})$`, "i");
const MEDIA_FILE = new RegExp(String.raw`\.(?:${PICTURES}|${AUDIO_AND_VIDEO}|${DOWNLOADS})$`, "i");

/** Where WordPress, Ghost and Drupal keep uploads. */
const UPLOADS_FOLDER =
  /(?:^|\/)(?:(?:wp-content|app)\/(?:uploads|blogs\.dir\/\d+\/files)|content\/(?:images|media|files)|sites\/[^/]+\/files)\/(.+)/;
/** Canonical HTML escapes `>` in attributes. */
const START_TAG = /<!--.*?-->|<(script|style)\b.*?<\/\1>|<([a-z]+)\s[^>]*>/gs;
const ALWAYS_EMBEDDED = /^(?:img|source|audio|video|track|image)$/;

/** Scripts, settings and web pages are not, so they are never copied. */
export const isMediaFileName = (path: string): boolean => MEDIA_FILE.test(path);

/** Undefined for a link that is relative, or not to the web. */
export function parseMediaLink(written: string): MediaLink | undefined {
  const text = written.trim();
  if (!/^(?:https?:)?\//i.test(text)) return undefined;
  const isRooted = /^\/(?![/\\])/.test(text);
  const full = isRooted ? `https://site.invalid${text}` : text.replace(/^(?=\/)/, "https:");
  if (!URL.canParse(full)) return undefined;
  const url = Object.assign(new URL(full), { hash: "" });
  const [host, path] = [isRooted ? "" : normaliseHostName(url.host), canonicalPath(url.pathname)];
  const belowUploads = UPLOADS_FOLDER.exec(path)?.[1];
  return { url: isRooted ? undefined : url, host, path, key: `${host}/${path}${url.search}`, belowUploads };
}

/** Maps each text in a custom field that is one whole address, such as a featured image's. */
export function mapFieldUrls(value: unknown, map: (url: string) => string): unknown {
  if (typeof value === "string") return /^(?:https?:)?\/\S+$/i.test(value) ? map(value) : value;
  if (Array.isArray(value)) return value.map((each) => mapFieldUrls(each, map));
  if (value === null || Object.getPrototypeOf(value ?? 0) !== Object.prototype) return value;
  return Object.fromEntries(
    Object.entries(value as object).map(([key, each]) => [key, mapFieldUrls(each, map)]),
  );
}

/** `ownHosts` are this site's own, whose `files/` folder is the archive's. */
export function mediaUsesOf({ html, fields }: Pick<Node, "html" | "fields">, ownHosts: string[]): MediaUse[] {
  const uses: MediaUse[] = [];
  const add = (written: string, how: "embedded" | "linked" | "by-name"): string => {
    // Most links lead to pages, and this is quicker than parsing them.
    if (how !== "embedded" && !/\.\w{2,7}(?:[?#]|\s*$)/.test(written)) return written;
    const link = parseMediaLink(written);
    if (!link || (isUploadPath(link.path) && (link.host === "" || ownHosts.includes(link.host))))
      return written;
    const isEmbedded = how === "embedded" || (how === "by-name" && EMBEDDABLE_FILE.test(link.path));
    if (isEmbedded || isMediaFileName(link.path)) uses.push({ ...link, isEmbedded });
    return written;
  };
  for (const [tag, raw, name = ""] of html.matchAll(START_TAG)) {
    if (raw === "script" || !tag.includes("/") || tag.startsWith("<!")) continue;
    const how = ALWAYS_EMBEDDED.test(name)
      ? "embedded"
      : name === "a" || name === "area"
        ? "linked"
        : "by-name";
    for (const url of linksIn(tag)) add(url, how);
  }
  mapFieldUrls(fields, (url) => add(url, "by-name"));
  return uses;
}

/** All that `isWanted` and `oldSiteHosts` look at. */
export type HostUse = Pick<MediaUse, "host" | "isEmbedded"> & { isUpload: boolean };

export const hostUseOf = ({ host, isEmbedded, belowUploads }: MediaUse): HostUse => ({
  host,
  isEmbedded,
  isUpload: belowUploads !== undefined,
});

export function commonest(names: string[]): string | undefined {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0];
}

/** The hosts whose linked files count as the old site's: those that pages load from, or else that have most uploads. */
export function oldSiteHosts(uses: HostUse[]): Set<string> {
  const remote = uses.filter(({ host }) => host !== "");
  const hosts = new Set(remote.flatMap(({ host, isEmbedded }) => (isEmbedded ? host : [])));
  const uploads = remote.filter(({ isUpload }) => isUpload);
  const fallback =
    !uploads.some(({ isEmbedded }) => isEmbedded) && commonest(uploads.map(({ host }) => host));
  return fallback ? hosts.add(fallback) : hosts;
}

/** A link to a stranger's PDF stays a link. One within the site may be to a file that is served in place. */
export function isWanted({ host, isUpload }: HostUse, oldHosts: Set<string>): boolean {
  return host === "" ? isUpload : oldHosts.has(host);
}
