import { hashOf } from "../../core/index.ts";
import { portableFileName } from "../../format/index.ts";
import { HTML_MEDIA_TYPE, suffixForMediaType } from "../media-types.ts";
import { safeFileName } from "../safe-file-name.ts";
import { decodeUrlPath } from "../url-paths.ts";
import type { FileLayout } from "./options.ts";

/** The common case: a short URL that needs no escaping and has no Windows device name in it. */
const SIMPLE_URL = /^(?=.{1,150}$)(?:\/(?!(?:con|prn|aux|nul|com\d|lpt\d)(?:\/|$))[\w-]+)+$/i;
/** Keeps a whole path well within what macOS, S3 and Windows with long paths allow. */
const MAX_PATH_BYTES = 800;

/** Escapes the dot of a folder named `a.html`, which would clash with the file of `/a`. */
function folderName(segment: string): string {
  return safeFileName(segment).replace(/\.(?=html?$)/i, "%2E");
}

/** The page at `/name` becomes `name.html` or `name/index.html`, depending on the layout. */
function pageName(name: string, layout: FileLayout): string {
  if (/.\.html?$/i.test(name)) return safeFileName(name);
  return layout === "file" ? `${portableFileName(name)}.html` : `${folderName(name)}/index.html`;
}

/** The file name for a route, relative to the build, before clashes are resolved. Any query is ignored. */
export function fileOfRoute(url: string, type: string, layout: FileLayout): string {
  // `join` makes a flat string. With `+`, V8 would keep both pieces in memory for every route.
  if (type === HTML_MEDIA_TYPE && url !== "/index" && SIMPLE_URL.test(url))
    return [url.slice(1), layout === "file" ? ".html" : "/index.html"].join("");
  const path = decodeUrlPath(url.replace(/[?#].*/s, "")).replace(/^\/index$/, "/");
  const segments = path.split("/").slice(1);
  const last = segments.pop() ?? "";
  const folders = segments.filter(Boolean).map(folderName);
  let name: string;
  if (last === "") name = `index${suffixForMediaType(type)}`;
  else if (type === HTML_MEDIA_TYPE) name = pageName(last, layout);
  else {
    // The suffix is split off first, so that shortening a long name does not cut it off.
    const suffix = /.(\.\w{1,12})$/.exec(last)?.[1];
    const stem = (suffix ? last.slice(0, -suffix.length) : last).normalize("NFC").replace(/\p{Cc}/gu, "_");
    name = portableFileName(stem) + (suffix ?? suffixForMediaType(type));
  }
  if (Buffer.byteLength(folders.join("/") + name) > MAX_PATH_BYTES) folders.splice(1, Infinity, hashOf(path));
  return [...folders, name].join("/");
}

/** The file for a redirect from an old page's URL, where a plain file server would not find the usual name. */
export function fileOfRedirect(url: string): string | undefined {
  const path = decodeUrlPath(url).slice(1);
  // A mirror made by wget had a `?` in such a name too. Windows allows none.
  const portable = process.platform === "win32" ? path : path.replace(/\?(?=[^/]*\.html$)/, "");
  if (
    path.length > 200 ||
    portable
      .split("/")
      .some((name, at, all) => name !== (at < all.length - 1 ? folderName(name) : safeFileName(name)))
  )
    return undefined;
  if (portable !== path || /.\.shtml$/i.test(path)) return path;
  // A server would run such a file, or send it as a download. It answers for a folder with that folder's index.
  return /.\.(?:php\d?|aspx?|jsp|cfm|cgi|xhtml|shtm|stm|html\.[a-z]{2})$/i.test(path)
    ? `${path}/index.html`
    : undefined;
}

/** For a route whose file name is taken: `about.html` becomes `about~1a2b3c4d.html`. */
export function withCollisionSuffix(file: string, url: string): string {
  return file.replace(/(?:(?<=.)\/index\.html|\.\w+)?$/, `~${hashOf(url).slice(0, 8)}$&`);
}

export function withoutCollisionSuffix(file: string): string {
  return file.replace(/~[\da-f]{8}(?=(?:\/index\.html|\.\w+)?$)/, "");
}

export function withoutIndexHtml(href: string): string {
  return href.replace(/(^|\/)index\.html(?=$|\?)/, "$1");
}
