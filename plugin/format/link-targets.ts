import { canonicalPath, percentEncodePath, urlOfPath } from "./alias.ts";
import { isArchivePageFile, sitePathOfFile, UPLOADS_FOLDER } from "./file-name.ts";

/** Where an internal link leads: a decoded path from the root, and its query and fragment as written. */
export interface LinkTarget {
  path: string;
  suffix: string;
}

/** A link to another site, or to a place in the same page. */
const NOT_A_PATH = /^(?:[a-z][a-z0-9+.-]*:|[/\\]{2}|[?#]|$)/i;

/** Most links: from the root, with nothing to decode or resolve. */
const SIMPLE_PATH = /^(?:\/[\w-]+)+$/;

export function percentDecodeOnce(segment: string): string {
  try {
    return segment.includes("%") ? decodeURIComponent(segment) : segment;
  } catch {
    return segment;
  }
}

/** Resolves `url` as a link in the page or file at `from`. `aboveRoot` says what one `..` too many does. */
function resolve(url: string, from: string, aboveRoot: "stay" | "refuse"): LinkTarget | undefined {
  const link = url.trim();
  if (NOT_A_PATH.test(link)) return undefined;
  const cut = link.search(/[?#]|$/);
  const segments = /^[/\\]/.test(link) ? [] : from.split("/").slice(0, -1);
  for (const segment of link.slice(0, cut).split(/[/\\]/).map(percentDecodeOnce)) {
    if (segment === "..") {
      if (segments.pop() === undefined && aboveRoot === "refuse") return undefined;
    } else if (segment !== "" && segment !== ".") {
      // An encoded slash would smuggle a `..` past this loop.
      if (segment.includes("/")) return undefined;
      segments.push(segment);
    }
  }
  return { path: segments.join("/"), suffix: link.slice(cut) };
}

/** The site path that `url` leads to from the page served at `alias`. */
export function resolveSiteLink(url: string, alias: string | null): LinkTarget | undefined {
  if (SIMPLE_PATH.test(url)) return { path: url.slice(1), suffix: "" };
  const target = resolve(url, alias ?? "node/0", "stay");
  if (!target || isUploadPath(target.path)) return target;
  return { path: canonicalPath(target.path) || "index", suffix: target.suffix };
}

/** The page or upload in the archive that a relative `url` leads to from `file`. */
export function resolveFileLink(url: string, file: string): LinkTarget | undefined {
  const target = /^\s*[/\\]/.test(url) ? undefined : resolve(url, file, "refuse");
  return target && (isUploadPath(target.path) || isArchivePageFile(target.path)) ? target : undefined;
}

export function isUploadPath(path: string): boolean {
  return path.startsWith(`${UPLOADS_FOLDER}/`);
}

/** A link from one file to another that works from disk. */
export function relativeLink(from: string, to: string): string {
  let shared = 0;
  for (let at = 0; at < from.length && from[at] === to[at]; at++) if (from[at] === "/") shared = at + 1;
  let up = "";
  for (let at = from.indexOf("/", shared); at >= 0; at = from.indexOf("/", at + 1)) up += "../";
  return up + percentEncodePath(to.slice(shared));
}

/** The URL on the site of a file in the archive. Give its node's site path where that differs from the file's name. */
export function siteUrlOfFile(target: LinkTarget, path?: string): string {
  if (isUploadPath(target.path)) return `/${percentEncodePath(target.path)}${target.suffix}`;
  return urlOfPath(path ?? sitePathOfFile(target.path)) + target.suffix;
}
