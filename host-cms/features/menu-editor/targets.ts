/** Finds what an address that was typed for a menu entry leads to. */
import type { MenuEntry } from "../../../plugin/core/index.ts";
import { canonicalPath, sitePathOfNode, urlOfPath } from "../../../plugin/format/index.ts";
import { addressOnSite, guessedUrl, isUnsafeUrl, labelOfUrl, outsideUrl } from "../../settings/index.ts";
import { titleOfPath } from "../../theme/index.ts";
import { findAsset } from "../assets.ts";
import type { ServerContext } from "../server-context.ts";
import { addressOfPath } from "./rows.ts";

export interface MenuTarget {
  /** What to store. Empty for a heading, and where there is a problem. */
  link: Pick<MenuEntry, "path" | "url">;
  /** The address in its usual spelling. That of a renamed page is its new one. */
  address: string;
  /** What visitors read if the entry has no label. */
  title: string;
  state?: "heading" | "outside" | "draft" | "scheduled" | "deleted" | "missing" | "refused";
  /** Why the entry cannot work, with the remedy. */
  problem?: string;
}

function unusable(address: string, state: MenuTarget["state"], problem: string): MenuTarget {
  return { link: {}, address, title: address, state, problem };
}

function outsideTarget(url: string): MenuTarget {
  const isWhole = /^mailto:/i.test(url)
    ? /^\S+@\S+\.\S/.test(url)
    : /^tel:/i.test(url)
      ? /\d/.test(url)
      : Boolean(URL.parse(url)?.host);
  if (isWhole) return { link: { url }, address: url, title: labelOfUrl(url), state: "outside" };
  const remedy = "Write it like https://example.org/page, mailto:me@example.org or tel:+15550100.";
  return unusable(url, "refused", `${url} is not a whole address. ${remedy}`);
}

/** The page, list or file at a site path. `suffix` is a query or a fragment. */
async function targetAtPath(web: ServerContext, path: string, suffix = ""): Promise<MenuTarget | undefined> {
  const { site, pages, assetSources } = web;
  const target = (at: string, title: string, isPath: boolean): MenuTarget => {
    const url = urlOfPath(at) + suffix;
    const address = suffix || guessedUrl(at) ? url : addressOfPath(at);
    return { link: isPath && !suffix ? { path: at } : { url }, address, title };
  };
  const head = (await site.nodes.locate([path])).get(path);
  const node = head && (await site.nodes.get(head.id));
  // A draft that has taken a renamed page's address does not take its entry.
  const shown = node?.status === "draft" ? await pages.options.catalogue.find(path) : node;
  if (shown) return target(sitePathOfNode(shown), shown.title, true);
  if (node)
    return {
      ...target(sitePathOfNode(node), node.title, true),
      state: node.publishAt ? "scheduled" : "draft",
    };
  if (path === "index") return target(path, "Home", true);
  if (await pages.options.catalogue.hasListAt(path)) return target(path, titleOfPath(path), true);
  const exists = (await findAsset(assetSources, path)) ?? (await pages.render(path)).status !== 404;
  return exists ? target(path, titleOfPath(path), false) : undefined;
}

async function targetOnSite(web: ServerContext, address: string): Promise<MenuTarget | undefined> {
  const [, before = "", suffix = ""] = /^([^?#]*)(.*)$/s.exec(address) ?? [];
  // A page of an old site may have a question mark in its address.
  const whole = await targetAtPath(web, canonicalPath(address) || "index");
  return whole ?? (suffix ? targetAtPath(web, canonicalPath(before) || "index", suffix) : undefined);
}

/** `origin` is the URL at which the person who typed it has reached the site. */
export async function findMenuTarget(web: ServerContext, typed: string, origin: string): Promise<MenuTarget> {
  const text = typed.trim();
  if (text === "") return { link: {}, address: "", title: "", state: "heading" };
  const url = outsideUrl(text);
  const address = url ? addressOnSite(url, [web.site.settings.current.baseUrl, origin]) : text;
  if (address === undefined) return outsideTarget(url ?? text);
  const found = await targetOnSite(web, address);
  if (found) return found;
  const path = canonicalPath(address.replace(/[?#].*/s, ""));
  if ((await web.pages.options.catalogue.deletedAt?.([path]))?.length)
    return unusable(
      text,
      "deleted",
      `The page at /${path} is in the trash. Restore it, or remove this entry.`,
    );
  const guess = guessedUrl(address);
  if (guess) return findMenuTarget(web, guess, origin);
  if (isUnsafeUrl(address) || /^[a-z][a-z\d+.-]*:(?!\s)/i.test(address)) {
    const remedy = "Choose a page, or give an address that starts with https://, mailto: or tel:.";
    return unusable(text, "refused", `A menu cannot link to ${text}. ${remedy}`);
  }
  const remedy = "Type part of its title and choose it from the list. For another site, start with https://.";
  return unusable(text, "missing", `There is no page at /${path}. ${remedy}`);
}
