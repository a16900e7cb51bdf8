/** This CMS as the local side of a connection. */
import { uuidFromName } from "../../../plugin/core/index.ts";
import { type ConnectionHost, PostStates, remoteLinkOf } from "../../../plugin/hosts/index.ts";
import { OffprintError, type Problem } from "../../../plugin/index.ts";
import { highestIdInArchive } from "../../../plugin/mirror/index.ts";
import {
  ConnectionEntity,
  ConnectionPostEntity,
  NodeEntity,
  readPostStates,
  writePostStates,
} from "../../database/index.ts";
import { createMirrorHost, requireMirror } from "../mirror/index.ts";
import type { Site } from "../site.ts";
import { adapterNotes } from "./adapter-storage.ts";
import type { Lease } from "./lease.ts";
import { isNewPageFor, revisionOrigins } from "./nodes.ts";
import { type Connection, connectionsOf } from "./settings.ts";

const HIGHEST_ID_AT_CLONE = "highest-id-at-clone";

/** Call it before a clone's files are restored. If that first run dies, pages may be written before the next. */
export async function noteHighestIdAtClone(site: Site): Promise<void> {
  const highest = String(await highestIdInArchive(site.archiveDir()));
  for (const { siteId } of connectionsOf(site))
    await (await adapterNotes(site, siteId, false)).set({ [HIGHEST_ID_AT_CLONE]: highest });
}

async function highestIdAtClone(site: Site, siteId: string): Promise<number> {
  const noted = (await adapterNotes(site, siteId, true)).get(HIGHEST_ID_AT_CLONE);
  return noted === undefined ? highestIdInArchive(site.archiveDir()) : Number(noted);
}

/**
 * Pages that were here before the connection are not sent. In a fresh clone of a connected archive, "before" means
 * the files that Offprint wrote, so that a file added by hand still counts as new.
 */
async function highestEarlierId(site: Site, { siteId }: Connection, lease?: Lease): Promise<number> {
  const { db, nodes } = site;
  const rows = db.repository(ConnectionEntity);
  const stored = (await rows.findOneBy({ site: siteId }))?.highest_id;
  if (typeof stored === "number") return stored;
  const fields = db.operators.Like(`%"site":${JSON.stringify(siteId)}%`);
  const isClone = await db.repository(NodeEntity).existsBy({ fields });
  const highest = isClone ? await highestIdAtClone(site, siteId) : await nodes.highestId();
  await lease?.transaction(() => rows.update({ site: siteId }, { highest_id: highest }));
  return highest;
}

async function loadStates(site: Site, { siteId }: Connection, lease?: Lease): Promise<PostStates> {
  const { db } = site;
  const rows = db.repository(ConnectionPostEntity);
  const configured = connectionsOf(site).map((connection) => connection.siteId);
  const former = (await db.repository(ConnectionEntity).find())
    .map((row) => row.site)
    .filter((other) => other !== siteId && !configured.includes(other));
  return new PostStates(
    await readPostStates(db, siteId),
    lease && {
      async put(states) {
        await writePostStates(db, siteId, states);
        // If a removed connection is added again, it must not claim the nodes that have moved here.
        const uuid = db.operators.Any(states.map((state) => state.uuid));
        for (const other of former) await rows.delete({ site: other, uuid });
      },
      delete: async (uuid) => void (await rows.delete({ site: siteId, uuid })),
    },
  );
}

/** Without a lease, as in a dry run, nothing is stored. */
export async function openConnectionHost(
  site: Site,
  connection: Connection,
  lease?: Lease,
  fileNotices?: Problem[][],
) {
  const offprint = requireMirror(site);
  const others = connectionsOf(site).flatMap(({ siteId }) => (siteId === connection.siteId ? [] : siteId));
  const heldElsewhere = new Set<string>();
  for (const other of others) {
    for (const { uuid, status } of await readPostStates(site.db, other))
      if (status !== "copy") heldElsewhere.add(uuid);
  }
  const webhooks = Object.entries(site.settings.current.webhooks).filter(
    ([, { kind }]) => kind === connection.kind,
  );
  const highestId = await highestEarlierId(site, connection, lease);
  const host: ConnectionHost = {
    ...createMirrorHost(site.db, site.nodes),
    async save(inputs, origin) {
      const { results, problems } = await site.nodes.saveMany(inputs, { origin });
      fileNotices?.push(problems); // It is filled after the commit.
      return results.map((result) => (result instanceof OffprintError ? result : result.node));
    },
    transaction: (work) => (lease ? lease.transaction(work) : work()),
    async recordConflict(conflict, node) {
      const file = (await offprint.fileNames([node])).get(node.uuid) ?? node.alias ?? node.title;
      await offprint.recordConflict({ ...conflict, file });
    },
    isHeldElsewhere: ({ uuid, fields = {} }) =>
      heldElsewhere.has(uuid) || others.includes(remoteLinkOf({ uuid, fields })?.site ?? ""),
    isNewPage: (node) => isNewPageFor(site, connection, highestId, node),
    wasOnlyImported: async (node) =>
      (await revisionOrigins(site, node)).every((origin) => origin === "import"),
    otherUuids: (key) => webhooks.map(([name]) => uuidFromName(`webhook:${name} ${key}`)),
  };
  return { host, states: await loadStates(site, connection, lease) };
}
