import { canonicalPath, urlOfPath } from "../../format/index.ts";
import { isValidAlias } from "../aliases.ts";
import { oldAddressOf } from "../old-addresses.ts";

/** The parts of a post or page that decide its alias. */
export interface WxrPost {
  id: string;
  type: string;
  isPublic: boolean;
  title: string;
  /** Its place among the pages that have the same parent. */
  order: number;
  /** How many pages its page breaks made of it. */
  pageCount: number;
  slug: string;
  oldSlugs: string[];
  parent: string;
  link: string;
}

interface PostAlias {
  alias: string | null;
  formerAliases: string[];
  note?: string;
  /** For the front page: the alias that its slug gives. */
  slugAlias?: string;
}

export interface PostAliases {
  byPost: Map<WxrPost, PostAlias>;
  /** Turns the URL of one of the posts into its new path. Any other URL is returned unchanged. */
  rewriteUrl(url: string): string;
}

function parseUrl(url: string, base?: string): URL | undefined {
  return URL.canParse(url, base) ? new URL(url, base) : undefined;
}

export const hostOf = (url: URL | undefined) => url?.host.replace(/^www\./, "");

export function canonicalSiteUrl(homeUrl: string): string {
  const url = parseUrl(homeUrl);
  return url ? `${hostOf(url)}/${canonicalPath(url.pathname)}` : homeUrl;
}

/** The path of a permalink, unless it is of the `?p=12` kind. */
function permalinkOf({ link }: WxrPost): string | undefined {
  const url = parseUrl(link);
  return url && !url.search ? canonicalPath(url.pathname) : undefined;
}

/** `index` would make the post the front page. */
const isUsable = (alias: string) => isValidAlias(alias) && alias !== "index";

/** Gives each post a unique alias. If two want the same, public wins over hidden, and a page over a post. */
export function assignPostAliases(
  posts: WxrPost[],
  homeUrl: string,
  lists: Map<string, string>,
): PostAliases {
  const byId = new Map(posts.toReversed().map((post) => [post.id, post]));
  const homePath = canonicalPath(parseUrl(homeUrl)?.pathname ?? "");
  const byPost = new Map<WxrPost, PostAlias>();
  const owners = new Map<string, WxrPost>();

  function folderOf(post: WxrPost): string {
    if (post.type === "post") return "";
    if (post.type !== "page") return folderOfPermalink(post) || (permalinkOf(post) ? "" : post.type);
    if (!Number(post.parent)) return "";
    const parent = byId.get(post.parent);
    return (parent && assign(parent).alias) ?? folderOfPermalink(post);
  }

  /** For a custom type, and for a page whose parent is not in the export. */
  function folderOfPermalink(post: WxrPost): string {
    const path = permalinkOf(post) ?? "";
    const inSite = path.startsWith(`${homePath}/`) ? path.slice(homePath.length + 1) : path;
    return inSite.split("/").slice(0, -1).join("/");
  }

  function assign(post: WxrPost): PostAlias {
    const known = byPost.get(post);
    if (known) return known;
    // Stored before the parent is visited, so that a cycle of parents ends.
    const address: PostAlias = { alias: null, formerAliases: [] };
    byPost.set(post, address);
    if (canonicalPath(post.slug) === "") return address;
    const wanted = canonicalPath(`${folderOf(post)}/${post.slug}`);
    address.alias = [wanted, `${wanted}-${post.id}`].find((it) => isUsable(it) && !owners.has(it)) ?? null;
    if (address.alias !== null) owners.set(address.alias, post);
    if (address.alias !== wanted) {
      const owner = owners.get(wanted);
      const why = owner ? `belongs to ${owner.type} ${owner.id}` : "cannot be used here";
      const outcome = address.alias === null ? "has none" : `is at "${address.alias}"`;
      address.note = `the alias "${wanted}" ${why}, so this ${post.type} ${outcome}.`;
    }
    return address;
  }

  const rank = (post: WxrPost) => (post.isPublic ? 0 : 2) + (post.type === "page" ? 0 : 1);
  const ranked = posts.toSorted((a, b) => rank(a) - rank(b) || Number(a.id) - Number(b.id));
  for (const post of ranked) assign(post);

  // An export does not name the static front page, but gives it the site's own address as its link.
  const front = ranked.find(
    (post) => post.type === "page" && post.isPublic && permalinkOf(post) === homePath,
  );
  const frontAddress = front && assign(front);
  if (frontAddress?.alias) {
    frontAddress.slugAlias = frontAddress.alias;
    frontAddress.formerAliases.push(frontAddress.alias);
  }
  if (frontAddress) frontAddress.alias = "index";

  const byOldPath = new Map<string, WxrPost>();
  function redirect(path: string | undefined, post: WxrPost): void {
    if (path === undefined || byOldPath.has(path)) return;
    byOldPath.set(path, post);
    if (isUsable(path) && !owners.has(path)) assign(post).formerAliases.push(path);
  }
  for (const post of ranked) redirect(permalinkOf(post), post);
  for (const post of ranked) {
    const parts = permalinkOf(post)?.split("/") ?? [];
    const at = parts.lastIndexOf(canonicalPath(post.slug));
    if (at < 0) continue;
    for (const slug of post.oldSlugs) redirect(canonicalPath(parts.with(at, slug).join("/")), post);
  }

  for (const post of ranked) {
    const path = permalinkOf(post);
    for (let page = 2; path && page <= Math.min(post.pageCount, 100); page++)
      redirect(`${path}/${page}`, post);
    if (!/^\d+$/.test(post.id) || byId.get(post.id) !== post) continue;
    const queries = [`p=${post.id}`, ...(post.type === "page" ? [`page_id=${post.id}`] : [])];
    for (const query of queries) redirect(oldAddressOf(`/${homePath}?${query}`), post);
    if (parseUrl(post.link)?.search) redirect(oldAddressOf(post.link), post);
  }

  const hosts = new Set([homeUrl, ...posts.map((post) => post.link)].map((url) => hostOf(parseUrl(url))));
  function rewriteUrl(text: string): string {
    const url = /^(?:https?:)?\//i.test(text) ? parseUrl(text, parseUrl(homeUrl)?.href) : undefined;
    if (!url || !hosts.has(hostOf(url))) return text;
    const path = canonicalPath(url.pathname);
    const id = url.searchParams.get("p") ?? url.searchParams.get("page_id");
    const list =
      id === null && !byOldPath.has(path || "?") && lists.get(oldAddressOf(url.pathname + url.search) ?? "");
    if (list) return list;
    if (id === null && path === homePath && url.search) return text;
    const post = id === null ? byOldPath.get(path) : byId.get(id);
    // A `?p=12` link to a hidden post stays as it is, since the alias would reveal the post's name.
    const alias = post && (id === null || post.isPublic) && assign(post).alias;
    if (alias) return urlOfPath(alias) + (id === null ? url.search : "") + url.hash;
    return id === null && path === homePath ? `/${url.hash}` : text;
  }

  return { byPost, rewriteUrl };
}
