import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ConfinedFolder } from "../../../plugin/mirror/index.ts";
import { indexUploadLinks, normaliseHostName, uploadLinksInText } from "../../content/index.ts";
import {
  CounterEntity,
  type Database,
  NodeEntity,
  type NodeRow,
  nodeFromRow,
  privatelyUsedUploads,
  RevisionEntity,
  readCounter,
} from "../../database/index.ts";
import type { Site, SiteFolder } from "../site.ts";

type SiteParts = Pick<Site, "db" | "settings" | "uploads" | "archiveDir">;

const TRASH = ".offprint/trash";
const BATCH = 250;
const MAY_LINK_TO_UPLOADS = `revision > 1
  OR html LIKE '%files/%' OR body LIKE '%files/%' OR fields LIKE '%files/%' OR alias LIKE 'files/%'`;

/** The host name of `baseUrl`, if that is set. An absolute link with this host leads to the site itself. */
export function ownHostNames({ settings }: Pick<SiteFolder, "settings">): string[] {
  const { baseUrl } = settings.current;
  return baseUrl ? [normaliseHostName(new URL(baseUrl).host)] : [];
}

function tryToMark({ uploads }: SiteParts, paths: () => string[]): void {
  try {
    uploads.attachments.add(paths());
  } catch {
    // The save already reports an unwritable archive. The database has the links, so the next sync marks them.
  }
}

/** Records in the archive which uploads are used by content that visitors cannot see. Without `ids`, checks all nodes. */
export async function markPrivateUploads(site: SiteParts, ids?: number[]): Promise<void> {
  const paths = await privatelyUsedUploads(site.db, ownHostNames(site), ids);
  tryToMark(site, () => paths);
}

function uploadsInTrash(archive: string): string[] {
  if (!new ConfinedFolder(archive).stat(TRASH)?.isDirectory()) return [];
  return readdirSync(join(archive, TRASH), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .flatMap(({ parentPath, name }) => uploadLinksInText(readFileSync(join(parentPath, name), "utf8")))
    .flatMap(({ path, host }) => (host === "" ? path : []));
}

async function indexWithRevisions(db: Database, row: NodeRow): Promise<void> {
  const after = nodeFromRow(row);
  const where = { node_id: row.id, snapshot: db.operators.Like("%files/%") };
  const revisions = await db.repository(RevisionEntity).findBy(where);
  const earlier = revisions.map(({ snapshot }) => ({ before: JSON.parse(String(snapshot)), after }));
  await indexUploadLinks(db, [{ after }, ...earlier]);
}

/** Runs once for each database: indexes the upload links of nodes, revisions and trash older than that index. */
export async function backfillUploadLinks(site: SiteParts): Promise<void> {
  const { db } = site;
  const isDone = async () => (await readCounter(db, "uploads-indexed")) > 0;
  if (await isDone()) return;
  await db.transaction(async () => {
    if (await isDone()) return;
    const candidates = db.repository(NodeEntity).createQueryBuilder();
    candidates.where(`id > :after AND (${MAY_LINK_TO_UPLOADS})`).orderBy("id").limit(BATCH);
    for (let after: number | undefined = 0; after !== undefined; ) {
      const rows: NodeRow[] = await candidates.setParameters({ after }).getMany();
      for (const row of rows) await indexWithRevisions(db, row);
      after = rows[BATCH - 1]?.id;
    }
    await db.repository(CounterEntity).insert({ name: "uploads-indexed", value: 1 });
  });
  await markPrivateUploads(site);
  tryToMark(site, () => uploadsInTrash(site.archiveDir()));
}
