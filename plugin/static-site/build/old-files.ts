/** A plain file server cannot redirect, so an imported picture or download is also built at the path that it once had. */
import { isUtf8 } from "node:buffer";
import { stat } from "node:fs/promises";
import { percentEncodePath } from "../../format/index.ts";
import { fixedAddressFile } from "../../import/index.ts";
import { safeFileName } from "../safe-file-name.ts";
import type { OldFile } from "../source.ts";
import { foldersAbove } from "../url-paths.ts";
import type { BuildRoute, RouteFileTable } from "./route-table.ts";
import { planUntrustedAsset, startsWithTag, type UntrustedAssetPlan } from "./untrusted/plan-asset.ts";

export const oldFileKey = (url: string): string => `old ${url}`;

/** Undefined if the file would be safe only under another name, which is of no use here. */
async function planUnderOwnName(
  url: string,
  { path, file }: OldFile,
): Promise<UntrustedAssetPlan | undefined> {
  // Cleaning removes comments, and with them all that a server could run in a page with this suffix.
  if (/(?:^|\/)[^./]+\.shtml$/i.test(path) && file.endsWith(".html")) return { url, clean: "html" };
  if (/\.[^/]*$/.test(path)) {
    const plan = await planUntrustedAsset(url, file);
    return plan.url === url ? plan : undefined;
  }
  // A server sends no type for a name without a suffix, and a browser then goes by the content.
  if (fixedAddressFile(path, file)?.type) return { url, clean: "xml" };
  return (await startsWithTag(file)) ? undefined : { url };
}

/** The route for a file at its old path, unless it cannot be there. */
export async function oldFileRoute(old: OldFile, table: RouteFileTable): Promise<BuildRoute | undefined> {
  const { path, file } = old;
  const isFit = path.split("/").every((name) => /^[^.]/.test(name) && name === safeFileName(name));
  const isInTheWay = [...foldersAbove(path), `${path}/index.html`].some((name) => table.ownerOf(name));
  const stats = isFit && !isInTheWay ? await stat(file).catch(() => undefined) : undefined;
  const url = `/${percentEncodePath(path)}`;
  const assetPlan = stats?.isFile() && (await planUnderOwnName(url, old).catch(() => undefined));
  if (!stats || !assetPlan) return undefined;
  // It has no type, so that it is copied as it is. Its links lead to other old paths.
  return {
    url,
    version: `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`,
    asset: file,
    assetPlan,
    type: "",
    oldPath: path,
  };
}

/**
 * Whether a feed or a verification file with no script in it can be written byte for byte. Not if a browser might
 * read it otherwise than the check for scripts did: in another encoding, or with scripts turned on.
 */
export function mayStayUnchanged(path: string, file: string, bytes: Buffer): boolean {
  const isPlain =
    isUtf8(bytes) && !bytes.includes(0x1b) && !bytes.includes(0) && !/<noscript/i.test(bytes.toString());
  return isPlain && fixedAddressFile(path, file) !== undefined;
}
