import { isObject, type Node } from "../../core/index.ts";

/** The custom field in which a node, and so its file, carries its remote identity. */
export const LINK_FIELD = "connection";

export interface RemoteLink {
  /** The remote site, as `remoteSiteId` names it. */
  site: string;
  key: string;
  /** The node that the link was written for. A copy of a file gets another uuid, and so no link. */
  node: string;
  /** Hashes of the post and of the node when they last agreed. With these, a fresh clone knows which has changed. */
  remote: string;
  local: string;
  /** The custom fields that came from the post. Any others belong to this site alone. */
  fields?: string[];
  restricted?: true;
  /** Why edits do not go back. */
  oneWay?: string;
}

/** A site's address without what may change while the site stays the same: the scheme and `www.`. */
export function remoteSiteId(url: string): string {
  const { host, pathname } = new URL(url);
  return host.replace(/^www\./, "") + pathname.replace(/\/+$/, "");
}

/** The link that a node claims. Anyone can type one into a file, so it is only a hint until the post bears it out. */
export function remoteLinkOf({ uuid, fields }: Pick<Node, "uuid" | "fields">): RemoteLink | undefined {
  const link = fields[LINK_FIELD];
  if (!isObject(link) || link.node !== uuid) return undefined;
  const isWhole =
    ["site", "key", "remote", "local"].every((name) => typeof link[name] === "string") &&
    Array.isArray(link.fields ?? []) &&
    typeof (link.oneWay ?? "") === "string";
  return isWhole ? (link as unknown as RemoteLink) : undefined;
}
