/** The lists and logs that name a node's addresses or uploads. */
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join, posix } from "node:path";
import {
  canonicalPath,
  caseFoldedPath,
  percentEncodePath,
  resolveSiteLink,
  UPLOADS_FOLDER,
} from "../../../plugin/format/index.ts";
import type { WebhookEntry } from "../../../plugin/hosts/index.ts";
import { linksIn } from "../../../plugin/html/index.ts";
import type { Node } from "../../../plugin/index.ts";
import { recordWrittenFile } from "../../../plugin/mirror/index.ts";
import { IMPORTED_ASSET_LOG } from "../../content/index.ts";
import { JobEntity, NodeEntity, WebhookEntryEntity } from "../../database/index.ts";
import { REMOTE_MEDIA_CACHE } from "../fetch-media/index.ts";
import { ImportUploads } from "../import-upload/index.ts";
import { removeThumbnails } from "../media/index.ts";
import type { Site } from "../site.ts";
import { removeLines } from "./uploads.ts";

/** The old site's broken links that only these nodes had. Call it once their rows are gone. */
export async function brokenLinksOnlyIn({ db, archiveDir }: Site, nodes: Node[]): Promise<string[]> {
  const file = join(archiveDir(), IMPORTED_ASSET_LOG);
  const log = existsSync(file) ? readFileSync(file, "utf8") : "";
  const logged = new Set(log.split("\n").filter((line) => line.startsWith('{"broken"')));
  if (logged.size === 0) return [];
  const linked = nodes.flatMap(({ html, alias }) =>
    linksIn(html).flatMap((url) => resolveSiteLink(url, alias)?.path ?? []),
  );
  const paths: string[] = [];
  for (const broken of new Set(linked)) {
    const html = db.operators.Like(`%${percentEncodePath(posix.basename(broken))}%`);
    if (logged.has(JSON.stringify({ broken })) && !(await db.repository(NodeEntity).existsBy({ html })))
      paths.push(broken);
  }
  return paths;
}

/** `sitePaths` lead nowhere from now on, and `uploads` are case-folded names below `files/`. */
export function eraseFromLogs(site: Site, sitePaths: Set<string>, uploads: Set<string>): void {
  const log = removeLines(join(site.archiveDir(), IMPORTED_ASSET_LOG), (line) => {
    try {
      const { path, page, broken, to } = JSON.parse(line);
      return path
        ? uploads.has(caseFoldedPath(path))
        : sitePaths.has(page ?? broken ?? canonicalPath(to ?? ""));
    } catch {
      return line !== ""; // It was cut short by a crash, and may be anyone's.
    }
  });
  if (log !== undefined) recordWrittenFile(site.archiveDir(), IMPORTED_ASSET_LOG, log);
  removeLines(join(site.dir, "data/uploads-seen"), (line) =>
    uploads.has(caseFoldedPath(line.slice(UPLOADS_FOLDER.length + 1))),
  );
  // An upload that waits on the Import page may be the source of the nodes.
  new ImportUploads(site).discardOld(0);
  rmSync(join(site.dir, REMOTE_MEDIA_CACHE), { force: true });
  if (uploads.size > 0) removeThumbnails(site);
}

/** Needs a transaction. */
export async function eraseRecords({ db }: Site, uuids: string[]): Promise<void> {
  const entries = db.repository(WebhookEntryEntity);
  for (const { uuid, entry } of await entries.findBy({ uuid: db.operators.Any(uuids) })) {
    // Only the time of the last change stays, so that a late or repeated delivery does not bring the page back.
    const { live, draft, deleted }: WebhookEntry = JSON.parse(entry);
    const ranks = [live?.rank, draft?.rank, deleted].filter((rank) => rank !== undefined);
    const last = ranks
      .sort((a, b) => [0, 1, 2].map((place) => (a[place] ?? 0) - (b[place] ?? 0)).find(Boolean) ?? 0)
      .at(-1);
    await entries.update({ uuid }, { entry: JSON.stringify({ deleted: last }) });
  }
  // The report of an import or a sync may quote any part of a page.
  await db.repository(JobEntity).delete({ result: db.operators.Like("%") });
}
