import type { Node } from "../../../plugin/index.ts";
import { ConnectionPostEntity } from "../../database/index.ts";
import type { Site } from "../site.ts";
import { connectionsOf } from "./settings.ts";

/** The node of the post that a WordPress address such as `index?p=12` names. It may be a draft. */
export async function nodeAtPostAddress(site: Site, address: string): Promise<Node | undefined> {
  const [, path, id] = /^(.+)\?(?:p|page_id)=(\d{1,18})$/.exec(address) ?? [];
  if (!id) return undefined;
  const { db } = site;
  for (const { kind, prefix, siteId } of connectionsOf(site)) {
    if (kind !== "wordpress" || path !== (prefix || "index")) continue;
    const where = { site: siteId, status: "live", post_key: db.operators.Like(`%/${id}`) } as const;
    const row = await db.repository(ConnectionPostEntity).findOneBy(where);
    if (row) return (await site.nodes.byUuids([row.uuid]))[0];
  }
  return undefined;
}
