import { join } from "node:path";
import { detectGeneratorAbove } from "../../detect-generator.ts";
import { fixedAddressFile } from "../../file-types.ts";
import { fileRefusalByContent } from "../../inspect-file.ts";
import type { LegacyAsset, LegacyAssetContent } from "../types.ts";
import { isSafeDownload } from "./downloads.ts";
import { isLegacyPageName } from "./file-filter.ts";
import type { LegacyInventory } from "./inventory.ts";
import { isPageByContent, type LegacyFolder } from "./list-files.ts";
import { locateLegacyFile } from "./locate.ts";
import { readLegacyPageText } from "./read-page.ts";

/** An error page that is put together from includes. The mark in front tells a browser that it is UTF-8 now. */
function assembledPage(
  folder: LegacyFolder,
  { nonPages }: LegacyInventory,
  source: string,
): string | undefined {
  const isAssembled = nonPages.has(source) && /\.(?:shtml?|stm)$/i.test(source);
  return isAssembled ? `\uFEFF${readLegacyPageText(folder, source).text}` : undefined;
}

export function describeAsset(folder: LegacyFolder, inventory: LegacyInventory, source: string): LegacyAsset {
  const { aliases } = inventory;
  const content = assembledPage(folder, inventory, source);
  const asset = { source, file: join(folder.root, source), path: aliases.assetPath(source) };
  return { ...asset, oldPath: aliases.oldPath(source), ...(content && { content }) };
}

/**
 * The file to send for a decoded path below the prefix. It is looked at as it is on disk now, since it may have
 * changed since the last scan. Null if the file is there but may not be sent.
 */
export function findAssetFile(
  folder: LegacyFolder,
  inventory: LegacyInventory,
  path: string,
): LegacyAssetContent | null | undefined {
  const { root, refusalFor, only } = folder;
  const { lookup, downloads, nonPages, prescans, aliases } = inventory;
  const found =
    locateLegacyFile(root, path) ?? locateLegacyFile(root, (!only && lookup(path.replace(/\/$/, ""))) || "");
  if (!found) return undefined;
  const { source, real, file } = found;
  if (downloads.has(source)) return isSafeDownload(found) ? { file } : null;
  const isPage = (each: string) => !nonPages.has(each) && (isLegacyPageName(each) || prescans.has(each));
  if ([source, real].some((each) => refusalFor(each) || isPage(each))) return null;
  if (!nonPages.has(source) && isPageByContent(source, file)) return null;
  if (only ? !aliases.assetSources().includes(source) : detectGeneratorAbove(root, real)) return null;
  if (fileRefusalByContent(file)) return null;
  const content = assembledPage(folder, inventory, source);
  if (content) return { content, suffix: ".html" };
  const type = fixedAddressFile(source, file)?.type;
  return type ? { file, type } : { file };
}
