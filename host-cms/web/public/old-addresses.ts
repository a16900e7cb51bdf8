import { isPublic } from "../../../plugin/core/index.ts";
import { nodeUrl, resolveSiteLink } from "../../../plugin/format/index.ts";
import { queryAddressesFor } from "../../../plugin/import/index.ts";
import type { Head } from "../../../plugin/index.ts";
import type { ImportedAssetLog } from "../../content/index.ts";
import type { ServedAsset } from "../../features/index.ts";
import type { PublicPages } from "../../theme/index.ts";

interface OldAddressSources {
  pages: PublicPages;
  importLog: ImportedAssetLog;
  nodeAtPostAddress?(address: string): Promise<Head | undefined>;
}

/** Where an import sent an old address that is no node's, such as a category's or a feed's. */
export async function importedRedirect(
  { pages, importLog }: OldAddressSources,
  address: string,
): Promise<string | undefined> {
  const url = importLog.refresh().redirectFrom(address);
  const path = url && resolveSiteLink(url, null)?.path;
  // The list of a tag that only drafts have does not exist, and a redirect to it would reveal the tag.
  return path && (await pages.render(path)).status !== 404 ? url : undefined;
}

/** Where an old address with a query leads, such as `/?p=440`. `assetAt` finds only what the visitor may see. */
export async function findQueryAddress<Asset extends ServedAsset>(
  sources: OldAddressSources,
  url: string,
  assetAt: (address: string) => Promise<Asset | undefined>,
): Promise<Asset | { location: string } | undefined> {
  for (const address of queryAddressesFor(url)) {
    const node = await sources.pages.options.catalogue.find(address);
    if (node) return { location: nodeUrl(node) };
    const post = await sources.nodeAtPostAddress?.(address);
    if (post && isPublic(post)) return { location: nodeUrl(post) };
    const asset = await assetAt(address);
    if (asset) return asset;
    const location = await importedRedirect(sources, address);
    if (location) return { location };
  }
  return undefined;
}
