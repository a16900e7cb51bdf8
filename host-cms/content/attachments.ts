import { writeFileSync } from "node:fs";
import { hashOf } from "../../plugin/core/index.ts";
import { caseFoldedPath, UPLOADS_FOLDER } from "../../plugin/format/index.ts";
import {
  ATTACHMENT_MARKS_FOLDER,
  ConfinedFolder,
  listFilesBelow,
  recordWrittenFile,
} from "../../plugin/mirror/index.ts";

export { ATTACHMENT_MARKS_FOLDER };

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
      writeFileSync(folder.resolve(mark, { create: true }), markText(path));
      recordWrittenFile(folder.root, mark, markText(path));
    }
  }

  /** What each upload's mark would hold, by the mark's path. A lost mark can be written again from this. */
  possibleMarks(): Map<string, string> {
    const files = listFilesBelow(new ConfinedFolder(this.#archive()), UPLOADS_FOLDER);
    const paths = files.map((file) => file.slice(UPLOADS_FOLDER.length + 1));
    return new Map(paths.map((path) => [attachmentMarkPath(path), markText(path)]));
  }
}

function markText(path: string): string {
  return `${UPLOADS_FOLDER}/${caseFoldedPath(path)}\n`;
}

export function attachmentMarkPath(path: string): string {
  return `${ATTACHMENT_MARKS_FOLDER}/${hashOf(caseFoldedPath(path))}`;
}
