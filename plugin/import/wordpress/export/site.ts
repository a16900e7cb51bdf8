import type { ImportItem } from "../../item.ts";
import { streamDecodedText } from "../../text-stream.ts";
import { assignPostAliases, canonicalSiteUrl } from "../aliases.ts";
import { indexWxrExport, type WxrIndex } from "../export-index.ts";
import type { WxrSite } from "../post.ts";
import { splitWxrSections } from "../sections.ts";
import { oldListAddresses } from "./old-lists.ts";
import { siteProfileOf } from "./site-menu.ts";
import { UploadsBesideExport } from "./uploads.ts";

/** So that each file of a folder is indexed once, however many of the others ask. */
const folderIndexes = new WeakMap<string[], Promise<Map<string, WxrIndex>>>();

async function indexAll(paths: string[]): Promise<Map<string, WxrIndex>> {
  const indexes = new Map<string, WxrIndex>();
  for (const path of paths.filter((path) => /\.(?:xml|wxr)$/i.test(path))) {
    // A file that cannot be read is reported when its own turn comes.
    const index = await indexWxrExport(splitWxrSections(streamDecodedText(path, () => {})), path).catch(
      () => undefined,
    );
    if (index) indexes.set(path, index);
  }
  return indexes;
}

/** One index for a site whose export is split into several files. A post's picture or parent may be in any of them. */
async function joinWithOthers(path: string, own: WxrIndex, paths: string[]): Promise<WxrIndex> {
  const indexes = folderIndexes.get(paths) ?? indexAll(paths);
  folderIndexes.set(paths, indexes);
  const isSameSite = ({ homeUrl }: WxrIndex) => canonicalSiteUrl(homeUrl) === canonicalSiteUrl(own.homeUrl);
  const all = [...(await indexes)]
    .flatMap(([other, index]) => (other !== path && isSameSite(index) ? index : []))
    .concat(own);
  // Where two files have the same thing, this one's counts.
  const unique = <Item extends { id: string }>(pick: (index: WxrIndex) => Iterable<Item>) => [
    ...new Map(all.flatMap((index) => [...pick(index)]).map((item) => [item.id || item, item])).values(),
  ];
  const ownPosts = new Set(own.posts.values());
  const posts = [
    ...ownPosts,
    ...unique((index) => index.posts.values()).filter((post) => !ownPosts.has(post)),
  ];
  return {
    ...own,
    posts: new Map(posts.entries()),
    library: {
      files: new Map(all.flatMap(({ library }) => [...library.files])),
      hiddenPosts: new Set(all.flatMap(({ library }) => [...library.hiddenPosts])),
    },
    reusableBlocks: new Map(all.flatMap(({ reusableBlocks }) => [...reusableBlocks])),
    menuItems: unique(({ menuItems }) => menuItems),
    navigations: all.flatMap(({ navigations }) => navigations),
  };
}

/** `lists` has the new URL for each old address of a list or a feed. */
export async function siteOf(
  path: string,
  own: WxrIndex,
  otherExports?: string[],
): Promise<WxrSite & { lists: Map<string, string> }> {
  const index = otherExports ? await joinWithOthers(path, own, otherExports) : own;
  const lists = oldListAddresses(index);
  const aliases = assignPostAliases([...index.posts.values()], index.homeUrl, lists);
  return { index, aliases, lists, uploads: new UploadsBesideExport(path, index) };
}

/** Offers the site's name, language and menu. `fileName` is given for a file that has menus of its own. */
export function* siteProfileItems({ index, aliases }: WxrSite, fileName?: string): Generator<ImportItem> {
  if (index.posts.size === 0) return;
  const { profile, notes } = siteProfileOf(index, aliases, aliases.rewriteUrl);
  yield { profile, key: `wordpress:${canonicalSiteUrl(index.homeUrl)}` };
  if (fileName) for (const message of notes) yield { notice: { item: fileName, code: "attention", message } };
}
