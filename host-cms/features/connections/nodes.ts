/** Which nodes belong to which connection, for the connections themselves and for other features. */
import { isBelowPrefix, remoteLinkOf } from "../../../plugin/hosts/index.ts";
import type { Head, Node, Origin } from "../../../plugin/index.ts";
import {
  ConnectionEntity,
  ConnectionPostEntity,
  RevisionEntity,
  readPostStates,
} from "../../database/index.ts";
import type { Site } from "../site.ts";
import { type Connection, connectionsOf } from "./settings.ts";

/** How a page that a person wrote comes to be. An import must not publish a whole other site in the remote CMS. */
const WRITTEN_HERE: Origin[] = ["cms", "file", "merge", "restore"];

/** The origins of a node's revisions, oldest first. */
export async function revisionOrigins({ db }: Site, node: Node): Promise<Origin[]> {
  const query = { select: { origin: true, revision: true }, where: { node_id: node.id } } as const;
  const rows = await db.repository(RevisionEntity).find({ ...query, order: { revision: "ASC" } });
  return rows.map(({ origin }) => origin);
}

/** Of the connections that can write, the one with the longest prefix that the alias lies below. */
function connectionForAlias(site: Site, alias: string | null): Connection | undefined {
  return connectionsOf(site)
    .filter(({ kind, prefix }) => kind === "wordpress" && isBelowPrefix(alias, prefix))
    .sort((one, other) => other.prefix.length - one.prefix.length)[0];
}

/** Whether a node without a post is to get one. `highestId` is that of the nodes from before the connection. */
export async function isNewPageFor(site: Site, { name }: Connection, highestId: number, node: Node) {
  if (node.id <= highestId || connectionForAlias(site, node.alias)?.name !== name) return false;
  return WRITTEN_HERE.includes((await revisionOrigins(site, node))[0] ?? "cms");
}

/** By uuid, the name of the connection that each of these nodes belongs to, or will be sent to. */
export async function connectionNamesOf(site: Site, nodes: Node[]): Promise<Map<string, string>> {
  const { db } = site;
  const names = new Map<string, string>();
  const uuid = db.operators.Any(nodes.map((node) => node.uuid));
  for (const connection of connectionsOf(site)) {
    const rows = await db.repository(ConnectionPostEntity).findBy({ site: connection.siteId, uuid });
    const statuses = new Map(rows.map((row) => [row.uuid, row.status]));
    const highestId = (await db.repository(ConnectionEntity).findOneBy({ site: connection.siteId }))
      ?.highest_id;
    const sends = typeof highestId === "number" && site.settings.current.mode !== "passive";
    for (const node of nodes) {
      const [status, link] = [statuses.get(node.uuid), remoteLinkOf(node)];
      const belongs = status
        ? status === "live" || status === "trashed"
        : link
          ? link.site === connection.siteId
          : sends && node.managedBy === null && (await isNewPageFor(site, connection, highestId, node));
      if (belongs && !names.has(node.uuid)) names.set(node.uuid, connection.name);
    }
  }
  return names;
}

/** The nodes outside the trash that have a post of this connection, and how many have none of any. */
export async function headsOfConnection(site: Site, connection: Connection) {
  const sites = new Map<string, string>();
  for (const { siteId } of [...connectionsOf(site), connection])
    for (const { uuid } of await readPostStates(site.db, siteId)) sites.set(uuid, siteId);
  const heads: Head[] = [];
  for await (const batch of site.nodes.heads()) heads.push(...batch.filter(({ trashed }) => !trashed));
  return {
    own: heads.filter(({ uuid }) => sites.get(uuid) === connection.siteId),
    others: heads.filter(({ uuid }) => !sites.has(uuid)).length,
  };
}

/** For nodes that are deleted for good. Their posts stay as they are, and so the next sync pulls them again. */
export async function forgetConnectedNodes({ db }: Site, uuids: string[]): Promise<void> {
  await db.transaction(() => db.repository(ConnectionPostEntity).delete({ uuid: db.operators.Any(uuids) }));
}

/** If a Ghost connection has this post, asks the server to pull at once, and returns the connection's name. */
export async function askConnectionToPull(site: Site, key: string): Promise<string | undefined> {
  const { db } = site;
  for (const { kind, name, siteId } of connectionsOf(site)) {
    if (
      kind !== "ghost" ||
      !(await db.repository(ConnectionPostEntity).existsBy({ site: siteId, post_key: key }))
    )
      continue;
    await db.transaction(() => db.repository(ConnectionEntity).update({ site: siteId }, { wanted: 1 }));
    return name;
  }
  return undefined;
}
