import { writeFileSync } from "node:fs";
import { hashOf } from "../../plugin/core/index.ts";
import { caseFoldedPath, UPLOADS_FOLDER } from "../../plugin/format/index.ts";
import { ConfinedFolder } from "../../plugin/mirror/index.ts";

export const ATTACHMENT_MARKS_FOLDER = ".offprint/attachments";

/**
 * Marks the uploads that are public only while a published page uses them. The marks are in the archive because
 * a restore brings back neither the trash nor old revisions. Each is a file, so git never has to merge them.
 */
export class AttachmentMarks {
  readonly #archive: () => string;

  constructor(archive: () => string) {
    this.#archive = archive;
  }

  /** Paths are below `files/`. */
  has(path: string): boolean {
    return new ConfinedFolder(this.#archive()).has(attachmentMarkPath(path));
  }

  add(paths: string[]): void {
    const folder = new ConfinedFolder(this.#archive());
    // Without files/, this may be the empty mount point of a disk that is not mounted. Write nothing there.
    if (paths.length === 0 || !folder.has(UPLOADS_FOLDER)) return;
    for (const path of paths) {
      const mark = attachmentMarkPath(path);
      if (folder.has(mark)) continue;
      writeFileSync(folder.resolve(mark, { create: true }), `${UPLOADS_FOLDER}/${caseFoldedPath(path)}\n`);
    }
  }
}

export function attachmentMarkPath(path: string): string {
  return `${ATTACHMENT_MARKS_FOLDER}/${hashOf(caseFoldedPath(path))}`;
}
