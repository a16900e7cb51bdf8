import { findMenuTarget } from "../../../features/menu-editor/index.ts";
import type { AdminRequest } from "../admin-request.ts";
import type { AddressAnswer } from "../browser/menu-address.ts";
import { suggestLinkTargets } from "../link-targets.ts";
import { describeTarget } from "../views/menu.ts";

/** The URL at which this request has reached the site. */
export function originOf({ http }: AdminRequest): string {
  return `${http.protocol}://${http.host}`;
}

/** Answers the menu editor while an address is being typed. */
export async function describeAddress(req: AdminRequest): Promise<AddressAnswer> {
  const text = req.query.get("text")?.trim() ?? "";
  const find = (address: string) => findMenuTarget(req.web, address, originOf(req));
  const target = await find(text);
  const isSettled = text === "" || target.state === "outside" || target.state === "refused";
  const { pages } = isSettled ? { pages: [] } : await suggestLinkTargets(req.site, text);
  const others = (await Promise.all(pages.map(({ url }) => find(url)))).filter(
    ({ address }) => address !== target.address,
  );
  const isSearch = target.state === "missing" && others.length > 0;
  return {
    ...describeTarget(target),
    ...(isSearch && { badge: "", note: "Choose a page." }),
    choices: [...(target.problem || isSettled || text.startsWith("/") ? [] : [target]), ...others].map(
      describeTarget,
    ),
  };
}
