/** Turns the entries of a menu into the links that visitors may see. */
import type { MenuEntry, MenuItem } from "../../plugin/core/index.ts";
import { canonicalPath, nodeUrl, UPLOADS_FOLDER, urlOfPath } from "../../plugin/format/index.ts";
import { addressOnSite, guessedUrl, isUnsafeUrl, labelOfUrl, outsideUrl } from "../settings/index.ts";
import type { PublicCatalogue } from "./catalogue.ts";
import { nameOfPathSegment } from "./term-paths.ts";
import type { MenuLink } from "./theme.ts";

/** Paths that lead somewhere without a node or a list of their own. */
const BUILT_IN = new RegExp(
  String.raw`^(?:index|search|page/\d+|feed\.xml|sitemap\.xml|${UPLOADS_FOLDER}/.+)$`,
);
/** Without `baseUrl`, this is how the owner reaches the site. */
const LOCAL_SERVER = /^https?:\/\/(?:localhost|127\.0\.0\.1|\[::1\])(?::\d+)?(?=\/)/i;

/** A heading for a path that has no node: `release-notes` gives "Release notes". */
export function titleOfPath(path: string): string {
  return nameOfPathSegment(path.slice(path.lastIndexOf("/") + 1))
    .replace(/[-_]+/g, " ")
    .replace(/^./u, (first) => first.toUpperCase());
}

/** Where an entry leads. A link to another site has no `path`, and a heading has nothing. */
interface Target {
  path?: string;
  url?: string;
  /** What a path such as `github.com/me` means if this site has nothing there. */
  otherwise?: Target;
}

const entryOf = (item: MenuItem): MenuEntry => (typeof item === "string" ? { path: item } : item);

function itemsIn(menu: MenuItem[]): MenuItem[] {
  return menu.flatMap((item) => [item, ...itemsIn(entryOf(item).children ?? [])]);
}

function targetOfUrl(url: string, baseUrl?: string): Target {
  const address = addressOnSite(url, [baseUrl, LOCAL_SERVER.exec(url)?.[0]]);
  return { url, path: address && (canonicalPath(address.replace(/[?#].*/s, "")) || "index") };
}

function targetOf({ path, url = path && outsideUrl(path) }: MenuEntry, baseUrl?: string): Target {
  if (url) return targetOfUrl(url, baseUrl);
  if (path === undefined) return {};
  const guess = guessedUrl(path);
  return { path: canonicalPath(path) || "index", otherwise: guess ? targetOfUrl(guess, baseUrl) : undefined };
}

async function lookUp(catalogue: PublicCatalogue, paths: string[]) {
  const pages = await catalogue.pagesAt(paths);
  const titles = await catalogue.titles([...pages.values()].flatMap((page) => page?.alias ?? []));
  const deleted = await catalogue.deletedAt?.(paths.filter((path) => !pages.has(path)));
  const lists = new Set<string>();
  for (const path of paths)
    if (!pages.get(path) && (BUILT_IN.test(path) || (await catalogue.hasListAt(path)))) lists.add(path);
  const isHidden = (path: string) => pages.has(path) || deleted?.includes(path) || /^node\/\d+$/.test(path);
  return { pages, titles, lists, isHidden, knowsDeleted: deleted !== undefined };
}

/** Looks up all the entries at once. The result turns any menu of them into links. */
export async function createMenuResolver(catalogue: PublicCatalogue, items: MenuItem[], baseUrl?: string) {
  const targets = itemsIn(items).map((item) => targetOf(entryOf(item), baseUrl));
  const paths = targets.flatMap(({ path, otherwise }) => [path ?? [], otherwise?.path ?? []].flat());
  const { pages, titles, lists, isHidden, knowsDeleted } = await lookUp(catalogue, [...new Set(paths)]);

  function linkOf({ path, url, otherwise }: Target, label?: string, isPlain = false): MenuLink | undefined {
    if (path === undefined) return url ? { title: label ?? labelOfUrl(url), url } : undefined;
    const page = pages.get(path);
    if (page) {
      const title = label ?? titles.get(page.alias ?? "") ?? titleOfPath(path);
      // A query may choose another page, and a server on this machine may be another site.
      const isKept = url && (url.includes("?") || LOCAL_SERVER.test(url));
      return { title, url: isKept ? url : nodeUrl(page) + (url?.replace(/^[^#]*/, "") ?? "") };
    }
    const link = { title: path === "index" ? "Home" : titleOfPath(path), url: url ?? urlOfPath(path) };
    // A list takes the place of a hidden page, without the label, which may be that page's title.
    if (isHidden(path))
      return lists.has(path) && !(label && path === "index" && pages.has(path)) ? link : undefined;
    if (otherwise && !lists.has(path)) return linkOf(otherwise, label);
    // A page rule or another program may answer at an unknown path.
    const mayExist = knowsDeleted && (url !== undefined || (isPlain && !isUnsafeUrl(path)));
    return lists.has(path) || mayExist ? { ...link, title: label ?? link.title } : undefined;
  }

  return function resolve(menu: MenuItem[]): MenuLink[] {
    return menu.flatMap((item): MenuLink[] => {
      const entry = entryOf(item);
      const link = linkOf(targetOf(entry, baseUrl), entry.label, typeof item === "string");
      const children = resolve(entry.children ?? []);
      if (!children[0]) return link ? [link] : [];
      if (link) return [{ ...link, children }];
      // The children of a hidden page take its place.
      if (entry.path || entry.url || !entry.label) return children;
      return [{ title: entry.label, url: children[0].url, isHeading: true, children }];
    });
  };
}
