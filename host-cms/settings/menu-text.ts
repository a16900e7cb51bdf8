/** A menu as lines, which a post to the site's settings may still send: `path`, `Label | path or address`, or `Heading |`. Indented lines are children. */
import type { MenuEntry, MenuItem } from "../../plugin/core/index.ts";
import { labelOfUrl, MENU_URL, outsideUrl } from "./menu-addresses.ts";

export function menuToText(menu: MenuItem[], indent = ""): string {
  return menu
    .map((item) => {
      if (typeof item === "string") return indent + item;
      const { label, path, url, children = [] } = item;
      const target = (url ?? path?.replace(/^\/+(?=.)/, "") ?? "").replaceAll("|", "%7C");
      const line = indent + (label ? `${label} | ${target}`.trimEnd() : target);
      return children.length > 0 ? `${line}\n${menuToText(children, `${indent}  `)}` : line;
    })
    .join("\n");
}

function entryOfLine(line: string): MenuEntry {
  const whole = outsideUrl(line);
  if (whole && !/\s\|/.test(whole)) return { label: labelOfUrl(whole), url: whole };
  const cut = line.lastIndexOf("|");
  const [label, target] = [line.slice(0, Math.max(cut, 0)).trim(), line.slice(cut + 1).trim()];
  if (!label) return { path: target };
  return { label, ...(target && (MENU_URL.test(target) ? { url: target } : { path: target })) };
}

function simplified({ children, ...entry }: MenuEntry): MenuItem {
  if (children?.length) return { ...entry, children: (children as MenuEntry[]).map(simplified) };
  return entry.label ? entry : (entry.path ?? "");
}

export function menuFromText(text: string): MenuItem[] {
  const top: MenuEntry[] = [];
  let parents: { depth: number; children: MenuEntry[] }[] = [];
  for (const line of text.split(/\r\n?|\n/).filter((each) => each.trim())) {
    const depth = line.search(/\S/);
    const children: MenuEntry[] = [];
    parents = parents.filter((parent) => parent.depth < depth);
    (parents.at(-1)?.children ?? top).push({ ...entryOfLine(line), children });
    parents.push({ depth, children });
  }
  return top.map(simplified);
}
