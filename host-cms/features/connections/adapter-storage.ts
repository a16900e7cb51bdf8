/** What an adapter may store: uploads in the archive, and notes in the database. */
import type { Readable } from "node:stream";
import type { AdapterNotes, UploadAccess } from "../../../plugin/hosts/index.ts";
import { ConfinedFolder } from "../../../plugin/mirror/index.ts";
import { safeUploadName, uploadUrl } from "../../content/index.ts";
import { ConnectionNoteEntity } from "../../database/index.ts";
import type { Site } from "../site.ts";

function safePath(remotePath: string): string {
  const names = remotePath.split(/[/\\]/).filter((name) => !/^\.*$/.test(name));
  return names.map(safeUploadName).join("/") || "file";
}

export function uploadAccess(
  { uploads, archiveDir }: Site,
  dryRun: boolean,
  onStored: () => void,
): UploadAccess {
  return {
    safePath,
    url: uploadUrl,
    find: (path) => uploads.find(path),
    isDeleted: (path) => !uploads.find(path) && uploads.trash.has(path),
    async store(given, content) {
      if (dryRun) return void (content as Readable).destroy?.();
      const path = safePath(given);
      // The mark comes first, so that a draft's picture is not public for a moment, or after a crash.
      new ConfinedFolder(archiveDir()).resolve(`files/${path}`, { create: true });
      uploads.attachments.add([path]);
      await uploads.copy(content, path);
      onStored();
    },
  };
}

export async function adapterNotes({ db }: Site, site: string, dryRun: boolean): Promise<AdapterNotes> {
  const rows = db.repository(ConnectionNoteEntity);
  const notes = new Map((await rows.findBy({ site })).map(({ name, value }) => [name, value]));
  return {
    get: (name) => notes.get(name),
    entries: () => notes.entries(),
    async set(changes) {
      const entries = Object.entries(changes);
      const write = async (): Promise<void> => {
        for (const [name, value] of entries)
          await (value === undefined
            ? rows.delete({ site, name })
            : rows.upsert({ site, name, value }, ["site", "name"]));
      };
      if (!dryRun) await db.transaction(write);
      for (const [name, value] of entries) value === undefined ? notes.delete(name) : notes.set(name, value);
    },
  };
}
