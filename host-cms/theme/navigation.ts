/** The menus as HTML: a short one is a row in the header, and any other is a sidebar. */
import { type Html, html } from "./html.ts";
import { linksInMenu } from "./menu.ts";
import type { LayoutData, MenuLink } from "./theme.ts";

const MAX_ROW_LINKS = 8;
/** In a longer menu, only the groups that hold the current page start open. */
const MAX_UNFOLDED_LINKS = 60;
/** Of a longer menu, only the home page has all. Other pages leave out what is below the links of other sections. */
const MAX_WHOLE_LINKS = 120;

const fitsInRow = (menu: MenuLink[]): boolean =>
  menu.length <= MAX_ROW_LINKS && menu.every(({ children }) => !children);

function anchor({ title, url }: MenuLink, here: string): Html {
  const current = url === here ? "page" : here.startsWith(`${url}/`) && "true";
  return html`<a href="${url}"${current && html` aria-current="${current}"`}>${title}</a>`;
}

function holds(link: MenuLink, here: string): boolean {
  return (!link.isHeading && link.url === here) || (link.children ?? []).some((child) => holds(child, here));
}

function list(menu: MenuLink[], here: string, size = 0): Html {
  const isPruned = size > MAX_WHOLE_LINKS && here !== "/" && here !== "/page/1";
  const item = (link: MenuLink): Html => {
    if (!link.children || (isPruned && !link.isHeading && !holds(link, here)))
      return html`<li>${anchor(link, here)}</li>`;
    const open = (size <= MAX_UNFOLDED_LINKS || holds(link, here)) && html` open`;
    const children = list(link.children, here, size);
    return link.isHeading
      ? html`<li><details${open}><summary>${link.title}</summary>${children}</details></li>`
      : html`<li>${anchor(link, here)}<details${open}><summary aria-label="Below ${link.title}"></summary>${children}</details></li>`;
  };
  return html`<ul>${menu.map(item)}</ul>`;
}

function tree(menu: MenuLink[], here: string): Html {
  return list(menu, here, linksInMenu(menu).length);
}

export function menuRow({ menu, url }: LayoutData): Html | false {
  return menu.length > 0 && fitsInRow(menu) && html`<nav aria-label="Site">${list(menu, url)}</nav>`;
}

/** A checkbox folds it on a phone. A `details` element could not be kept open on a wide screen in every browser. */
export function sidebar({ menu, section, url }: LayoutData): Html | false {
  const isLong = !fitsInRow(menu);
  if (!isLong && !section) return false;
  const own =
    section &&
    html`<nav aria-label="Section">${section.title && html`<p>${section.title}</p>`}${tree(section.menu, url)}</nav>`;
  // Links to other sites, such as sponsors, come after the site's menu.
  const isOwnFirst = section && linksInMenu(section.menu).some((link) => link.url.startsWith("/"));
  return html`<aside class="site-sidebar" aria-label="Menus">
<input type="checkbox" id="site-menu-toggle"><label for="site-menu-toggle">${isLong ? "Menu" : (section?.title ?? "In this section")}</label>
${isOwnFirst && own}
${isLong && html`<nav aria-label="Site">${tree(menu, url)}</nav>`}${!isOwnFirst && own}
</aside>`;
}
