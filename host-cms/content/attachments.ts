import { writeFileSync } from "node:fs";
import { hashOf } from "../../plugin/core/index.ts";
import { fileKey, UPLOADS } from "../../plugin/format/index.ts";
import { Folder } from "../../plugin/mirror/index.ts";

export const ATTACHMENTS = ".offprint/attachments";

/**
 * Marks the uploads that are public only while a published page uses them. The marks are in the archive because
 * a restore brings back neither the trash nor old revisions. Each is a file, so git never has to merge them.
 */
export class Attachments {
  readonly #archive: () => string;

  constructor(archive: () => string) {
    this.#archive = archive;
  }

  /** Paths are below `files/`. */
  has(path: string): boolean {
    return new Folder(this.#archive()).has(markOf(path));
  }

  add(paths: string[]): void {
    const folder = new Folder(this.#archive());
    // This may be the bare mount point of an archive that is away.
    if (paths.length === 0 || !folder.has(UPLOADS)) return;
    for (const path of paths) {
      if (!folder.has(markOf(path)))
        writeFileSync(folder.resolve(markOf(path), { create: true }), `${UPLOADS}/${fileKey(path)}\n`);
    }
  }
}

function markOf(path: string): string {
  return `${ATTACHMENTS}/${hashOf(fileKey(path))}`;
}
