import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { insertRows } from "../../../plugin/core/index.ts";
import type { Node, Sql } from "../../../plugin/index.ts";
import { Folder } from "../../../plugin/mirror/index.ts";
import {
  indexUploadLinks,
  type NodeRow,
  nodeFrom,
  privatelyUsedUploads,
  siteHost,
  uploadLinksInText,
} from "../../content/index.ts";
import type { SiteFolder } from "../site.ts";

type Place = Pick<SiteFolder, "settings" | "uploads" | "archiveDir"> & { db: Sql };

const TRASH = ".offprint/trash";
const BATCH = 250;

/** The host by which a full address leads to this site, if the settings give one. */
export function ownHosts({ settings }: Pick<SiteFolder, "settings">): string[] {
  const { baseUrl } = settings.current;
  return baseUrl ? [siteHost(new URL(baseUrl).host)] : [];
}

function mark({ uploads }: Place, paths: () => string[]): void {
  try {
    uploads.attachments.add(paths());
  } catch {
    // The archive cannot be written, which the save reports. The database knows, and the next sync marks them.
  }
}

/** Records in the archive which uploads these nodes, or any, keep from visitors. */
export async function markAttachments(site: Place, ids?: number[]): Promise<void> {
  const paths = await privatelyUsedUploads(site.db, ownHosts(site), ids);
  mark(site, () => paths);
}

function uploadsInTrash(archive: string): string[] {
  if (!new Folder(archive).stat(TRASH)?.isDirectory()) return [];
  return readdirSync(join(archive, TRASH), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .flatMap(({ parentPath, name }) => uploadLinksInText(readFileSync(join(parentPath, name), "utf8")))
    .flatMap(({ path, host }) => (host === "" ? path : []));
}

async function indexNodes(db: Sql, nodes: Node[]): Promise<void> {
  for (const after of nodes) {
    const revisions = await db.query<{ snapshot: string }>(
      "SELECT snapshot FROM revisions WHERE node_id = ? AND snapshot LIKE '%files/%'",
      [after.id],
    );
    const earlier = revisions.map(({ snapshot }) => ({ before: JSON.parse(snapshot), after }));
    await indexUploadLinks(db, [{ after }, ...earlier]);
  }
}

/** Once for each database: finds the uploads of the pages, revisions and trash that were there before it kept track. */
export async function indexEarlierUploads(site: Place): Promise<void> {
  const { db } = site;
  const isDone = async (): Promise<boolean> =>
    (await db.query("SELECT 1 FROM counters WHERE name = 'uploads-indexed'")).length > 0;
  if (await isDone()) return;
  await db.transaction(async () => {
    if (await isDone()) return;
    const select = `SELECT * FROM nodes WHERE id > ?
      AND (revision > 1 OR html LIKE '%files/%' OR body LIKE '%files/%' OR fields LIKE '%files/%' OR alias LIKE 'files/%')
      ORDER BY id LIMIT ${BATCH}`;
    for (let after: number | undefined = 0; after !== undefined; ) {
      const rows: NodeRow[] = await db.query(select, [after]);
      await indexNodes(db, rows.map(nodeFrom));
      after = rows[BATCH - 1]?.id;
    }
    await insertRows(db, "counters", [{ name: "uploads-indexed", value: 1 }]);
  });
  await markAttachments(site);
  mark(site, () => uploadsInTrash(site.archiveDir()));
}
