import { readFile, stat } from "node:fs/promises";
import { lookup } from "mime-types";
import { canonicalPath } from "../../../../plugin/format/index.ts";
import { linksIn, rewriteLinks } from "../../../../plugin/html/index.ts";

const EMBEDDED_BYTES = 3 * 2 ** 20;

/** Embeds a source's pictures as data URLs, up to a size limit, since they are not on the site yet. `files` are by site path. */
export async function embedPictures(markup: string, files: Map<string, string>): Promise<string> {
  const embedded = new Map<string, string>();
  let bytesLeft = EMBEDDED_BYTES;
  for (const url of linksIn(markup)) {
    const file = files.get(canonicalPath(url.replace(/[?#].*/s, "")));
    const type = lookup(file ?? "") || "";
    if (!file || !type.startsWith("image/")) continue;
    const size = (await stat(file).catch(() => undefined))?.size ?? Number.POSITIVE_INFINITY;
    if (size > bytesLeft) continue;
    bytesLeft -= size;
    const bytes = await readFile(file).catch(() => undefined);
    if (bytes) embedded.set(url, `data:${type};base64,${bytes.toString("base64")}`);
  }
  return rewriteLinks(markup, (url) => embedded.get(url) ?? url);
}
