/** A menu as the flat list that a form holds. */
import type { MenuEntry, MenuItem } from "../../../plugin/core/index.ts";
import { canonicalPath } from "../../../plugin/format/index.ts";
import { guessedUrl, outsideUrl } from "../../settings/index.ts";

export interface MenuRow {
  label: string;
  /** As a person would type it, such as `/about` or `https://example.org`. Empty for a heading. */
  address: string;
  /** 0 at the top. */
  depth: number;
}

export function addressOfPath(path: string): string {
  if (outsideUrl(path) ?? guessedUrl(path)) return path;
  return `/${canonicalPath(path).replace(/^index$/, "")}`;
}

export function rowsOfMenu(menu: MenuItem[], depth = 0): (MenuRow & { item: MenuItem })[] {
  return menu.flatMap((item) => {
    const { label = "", path, url, children = [] } = typeof item === "string" ? { path: item } : item;
    const address = url ?? (path === undefined ? "" : addressOfPath(path));
    return [{ label, address, depth, item }, ...rowsOfMenu(children, depth + 1)];
  });
}

/** No row may be more than one level below the row before it. A plain path must have no rows below it. */
export function menuOfRows(rows: { item: MenuItem; depth: number }[]): MenuItem[] {
  const top: MenuEntry = {};
  const parents = [top];
  for (const { item, depth } of rows) {
    const [parent = top, own] = [parents[depth], typeof item === "string" ? item : { ...item }];
    parent.children ??= [];
    parent.children.push(own);
    if (typeof own !== "string") parents[depth + 1] = own;
  }
  return top.children ?? [];
}
