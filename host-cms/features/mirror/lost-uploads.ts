import {
  caseFoldedPath,
  isUploadPath,
  resolveSiteLink,
  UPLOADS_FOLDER,
} from "../../../plugin/format/index.ts";
import { linksIn } from "../../../plugin/html/index.ts";
import { ConfinedFolder, listFilesBelow } from "../../../plugin/mirror/index.ts";
import { UploadLinkEntity } from "../../database/index.ts";
import type { Site } from "../site.ts";

/**
 * Call it after a restore. The list of uploads that the archive once held went with the database, so each upload
 * that a node uses and the archive lacks is added to it, and from then on counts as lost.
 */
export async function noteLostUploads({ db, nodes, uploads, archiveDir }: Site): Promise<void> {
  const folder = new ConfinedFolder(archiveDir());
  const present = new Set(listFilesBelow(folder, UPLOADS_FOLDER).map(caseFoldedPath));
  const links = await db.repository(UploadLinkEntity).findBy({ host: "" });
  const lacking = links.filter(({ path }) => !present.has(`${UPLOADS_FOLDER}/${path}`));
  const lost = new Set<string>();
  for (const id of new Set(lacking.map((link) => link.node_id))) {
    const node = await nodes.get(id);
    const paths = linksIn(node?.html ?? "").flatMap(
      (url) => resolveSiteLink(url, node?.alias ?? null)?.path ?? [],
    );
    const absent = paths.filter((path) => isUploadPath(path) && !folder.has(path));
    // A page may have an alias below files/.
    const pages = await nodes.locate(absent);
    for (const path of absent) if (!pages.has(path) && !path.includes("\n")) lost.add(path);
  }
  uploads.manifest.add([...lost]);
}
