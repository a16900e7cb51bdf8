import { isUtf8 } from "node:buffer";
import { posix } from "node:path";

const PAGES = /\.(x?html?|shtml|php)$/i;
/** These list pages or send visitors to them. */
const INDEXES =
  /(^|\/)(\.htaccess|_redirects|menu\.json|robots\.txt|(sitemap[^/]*|feed|atom|rss)\.xml|[^/]*\.(atom|rss))$/i;

/** The upload order: 0 for assets, 1 for pages, 2 for indexes. So no file goes live before those it links to. */
export function publishStageOf(path: string): number {
  if (INDEXES.test(path)) return 2;
  return PAGES.test(path) ? 1 : 0;
}

export async function contentTypeOf(path: string, bytes: Uint8Array): Promise<string> {
  const { default: mime } = await import("mime-types");
  const suffix = posix.extname(path);
  const type = mime.lookup(suffix) || (!suffix && isText(bytes) ? "text/plain" : "application/octet-stream");
  // A charset in the header overrides the file's own, so it is sent only for files that really are UTF-8.
  return type.startsWith("text/") && isText(bytes) ? `${type}; charset=utf-8` : type;
}

/** NUL and ESC are valid UTF-8, but mark UTF-16 and ISO-2022-JP. */
function isText(bytes: Uint8Array): boolean {
  return isUtf8(bytes) && !bytes.includes(0) && !bytes.includes(0x1b);
}
