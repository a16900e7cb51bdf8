/** The site's navigation, for the theme here. It is only read, and a restore does not give it back. */
import type { MenuEntry, SiteProfile } from "../../core/index.ts";
import { canonicalPath } from "../../format/index.ts";
import { listAll } from "./paging.ts";
import { isForbidden } from "./rest-api.ts";
import type { RestPost } from "./rest-post.ts";
import type { Session } from "./session.ts";
import { htmlToText } from "./text.ts";

interface RestMenuItem {
  id: number;
  parent: number;
  menu_order: number;
  title: { rendered: string };
  url: string;
  /** `post_type`, `taxonomy` or `custom`. */
  type: string;
  object: string;
  object_id: number;
}

async function entryOf(
  { addresses, site, terms }: Session,
  item: RestMenuItem,
): Promise<MenuEntry | undefined> {
  const label = htmlToText(item.title.rendered);
  const taxonomy = item.type === "taxonomy" && site.taxonomies.find(({ slug }) => slug === item.object);
  if (taxonomy) {
    await terms.all(taxonomy);
    return { label, path: `${taxonomy.vocabulary}/${terms.nameOf(taxonomy, item.object_id)}` };
  }
  const url = addresses.toLocal(item.url, 0);
  if (/^\/(?!\/|files\/)/.test(url))
    return { label, path: canonicalPath(url.replace(/#.*/s, "")) || "index" };
  // A post without a page here is not public.
  if (item.type === "post_type") return undefined;
  return /^#?$/.test(url) ? { label } : { label, url };
}

/** The menu that the theme shows at the top. Only an administrator can read it. */
async function mainMenu(session: Session): Promise<MenuEntry[]> {
  const { api, site, content, addresses, permalinks } = session;
  if (!site.can("edit_theme_options")) return [];
  const menus = await listAll<{ id: number; locations?: string[] }>(api, "/wp/v2/menus", {
    _fields: "id,locations",
  });
  const placed = (pattern: RegExp) =>
    menus.find(({ locations = [] }) => locations.some((name) => pattern.test(name)));
  const menu = placed(/primary|main|header|^top|menu-1/) ?? placed(/^(?!.*(?:footer|social))/);
  if (!menu) return [];
  const query = { menus: menu.id, _fields: "id,parent,menu_order,title,url,type,object,object_id" };
  const items = await listAll<RestMenuItem>(api, "/wp/v2/menu-items", query);
  await permalinks.loadLinked(items.flatMap(({ url }) => addresses.linkedId(url) ?? []));
  const nodes = [];
  for (const item of items)
    nodes.push({
      id: String(item.id),
      parent: String(item.parent),
      order: item.menu_order,
      title: "",
      entry: await entryOf(session, item),
    });
  return content.menuTree(nodes);
}

async function pageMenus({ api, site, content, permalinks }: Session) {
  const type = site.types.get("page");
  if (!type) return {};
  const query = { context: "edit", _fields: "id,type,status,slug,link,parent,menu_order,title.raw,password" };
  const pages = (await listAll<RestPost>(api, type.route, query)).filter(({ password }) => !password);
  await permalinks.loadFor(type, pages);
  const nodes = pages.map((page) => {
    const path = permalinks.aliasOf(page);
    const place = { id: String(page.id), parent: String(page.parent), order: page.menu_order ?? 0 };
    return { ...place, title: page.title?.raw ?? "", entry: path === null ? undefined : { path } };
  });
  return content.pageMenus(nodes);
}

/** Without a menu of its own, the site's pages are listed in their order, as in WordPress. */
export async function loadMenus(session: Session): Promise<Pick<SiteProfile, "menu" | "sectionMenus">> {
  const [menu, ofPages] = await Promise.all([
    mainMenu(session).catch((error) => (isForbidden(error) ? [] : Promise.reject(error))),
    pageMenus(session),
  ]);
  return menu.length > 0 ? { menu } : ofPages;
}
