import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { resolveSiteLink, UPLOADS_FOLDER } from "../../plugin/format/index.ts";
import { linksIn } from "../../plugin/html/index.ts";
import type { Problem } from "../../plugin/index.ts";
import { ConfinedFolder, isDeletedUpload, listFilesBelow } from "../../plugin/mirror/index.ts";
import type { NodeReader } from "../database/index.ts";

/**
 * Lists every upload that the archive has held, one path a line. The database has no copy of an upload, so only
 * this list can tell a lost upload from a link that never worked.
 */
export class UploadManifest {
  readonly #file: string;
  readonly #archive: () => string;

  constructor(siteDir: string, archive: () => string) {
    this.#file = join(siteDir, "data/uploads-seen");
    this.#archive = archive;
  }

  add(paths: string[]): void {
    try {
      if (paths.length > 0) appendFileSync(this.#file, `${paths.join("\n")}\n`);
    } catch {
      // The upload is stored, and the next `update` lists it.
    }
  }

  /** Adds the files that were put in the archive from outside. */
  update(): void {
    const known = this.#paths();
    const present = listFilesBelow(new ConfinedFolder(this.#archive()), UPLOADS_FOLDER);
    this.add(present.filter((path) => !known.has(path) && !path.includes("\n")));
  }

  /** The uploads that are gone, though a node still uses them and nobody has moved them to the trash. */
  async missingUploads(nodes: NodeReader): Promise<Problem[]> {
    const folder = new ConfinedFolder(this.#archive());
    const gone = new Set(
      [...this.#paths()].filter((path) => !folder.has(path) && !isDeletedUpload(folder, path)),
    );
    const problems: Problem[] = [];
    if (gone.size === 0) return problems;
    for await (const some of nodes.all()) {
      for (const { id, alias, html } of some.filter((node) => node.html.includes(`${UPLOADS_FOLDER}/`))) {
        for (const item of linksIn(html).flatMap((url) => resolveSiteLink(url, alias)?.path ?? [])) {
          const message = `missing, and node ${id} uses it. Put it back from a backup, or remove the link.`;
          if (gone.delete(item)) problems.push({ item, code: "missing-upload", message });
        }
      }
    }
    return problems;
  }

  #paths(): Set<string> {
    const text = existsSync(this.#file) ? readFileSync(this.#file, "utf8") : "";
    return new Set(text.split("\n").filter(Boolean));
  }
}
