import { hashOf } from "../../core/index.ts";
import { encodePath, portableName } from "../../format/index.ts";
import { HTML, suffixFor } from "../media-types.ts";
import { decodeUrlPath, safeName } from "../url-paths.ts";
import type { Layout } from "./options.ts";

export { kindOf } from "../media-types.ts";
export { decodeUrlPath };

/** Needs no escaping, and is neither a Windows device nor long. */
const PLAIN = /^(?=.{1,150}$)(?:\/(?!(?:con|prn|aux|nul|com\d|lpt\d)(?:\/|$))[\w-]+)+$/i;
/** Keeps a whole path well within what macOS, S3 and Windows with long paths allow. */
const PATH_BYTES = 800;

/** A folder `a.html` would stand where the file of `/a` belongs. */
function folderName(segment: string): string {
  return safeName(segment).replace(/\.(?=html?$)/i, "%2E");
}

/** Whether the page at `/name` becomes `name.html` or `name/index.html`, by layout. */
function pageName(name: string, layout: Layout): string {
  if (/.\.html?$/i.test(name)) return safeName(name);
  return layout === "file" ? `${portableName(name)}.html` : `${folderName(name)}/index.html`;
}

/** The file that a route wants, relative to the build. A query is no part of it. */
export function fileOfRoute(url: string, type: string, layout: Layout): string {
  // `join` gives one small string, where `+` would keep each piece.
  if (type === HTML && url !== "/index" && PLAIN.test(url))
    return [url.slice(1), layout === "file" ? ".html" : "/index.html"].join("");
  const path = decodeUrlPath(url.replace(/[?#].*/s, "")).replace(/^\/index$/, "/");
  const segments = path.split("/").slice(1);
  const last = segments.pop() ?? "";
  const folders = segments.filter(Boolean).map(folderName);
  let name: string;
  if (last === "") name = `index${suffixFor(type)}`;
  else if (type === HTML) name = pageName(last, layout);
  else {
    // A long name is shortened, and its suffix must outlive that.
    const suffix = /.(\.\w{1,12})$/.exec(last)?.[1];
    name =
      portableName(safeStem(suffix ? last.slice(0, -suffix.length) : last)) + (suffix ?? suffixFor(type));
  }
  if (Buffer.byteLength(folders.join("/") + name) > PATH_BYTES) folders.splice(1, Infinity, hashOf(path));
  return [...folders, name].join("/");
}

function safeStem(stem: string): string {
  return stem.normalize("NFC").replace(/\p{Cc}/gu, "_");
}

/** The name that a route takes when another has the one it wants. */
export function twinFile(file: string, url: string): string {
  return file.replace(/(?:(?<=.)\/index\.html|\.\w+)?$/, `~${hashOf(url).slice(0, 8)}$&`);
}

/** The name that `twinFile` started from. */
export function withoutTwinMark(file: string): string {
  return file.replace(/~[\da-f]{8}(?=(?:\/index\.html|\.\w+)?$)/, "");
}

/** A file's address below the root of the site, as a server gives it. */
export function addressOf(href: string): string {
  return href.replace(/(^|\/)index\.html(?=$|\?)/, "$1");
}

export function urlOfFile(file: string): string {
  return `/${addressOf(encodePath(file))}`;
}
