import type { MenuItem, SiteProfile } from "../../../../plugin/core/index.ts";
import { type Html, html } from "../../../theme/index.ts";

function menuList(menu: MenuItem[]): Html {
  const items = menu.map((item) => {
    const { label, path, url, children } = typeof item === "string" ? { path: item } : item;
    const name = label ?? `/${path}`;
    return html`<li>${path || url ? name : html`<b>${name}</b>`}${children && menuList(children)}</li>`;
  });
  return html`<ul>${items}</ul>`;
}

/** The name and the menus that an import would give the page at `alias`. */
export function foundMenuPane(
  { siteName, menu = [], sectionMenus = [] }: SiteProfile,
  alias: string,
  logo: Html,
): Html {
  const covers = (path: string) => `${alias}/`.startsWith(`${path}/`);
  const section =
    sectionMenus.find(({ paths }) => paths.includes(alias)) ??
    sectionMenus.find(({ paths }) => paths.some(covers));
  return html`<section><h2>The menu that was found</h2><div class="found-menu" tabindex="0" role="group" aria-label="The menu that was found">
${logo}${siteName && html`<p><b>${siteName}</b></p>`}
${menu.length > 0 ? menuList(menu) : !section && html`<p>No menu was found.</p>`}
${section && html`<p><b>In this page's section</b></p>${menuList(section.menu)}`}
</div><p class="hint">A name or a menu that is set in the settings stays as it is.</p></section>`;
}
