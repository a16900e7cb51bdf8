/** Moves uploads to the archive's trash and back. No page is changed, so a restored file shows wherever it did. */
import { errorMessage } from "../../../plugin/core/index.ts";
import { UPLOADS_FOLDER } from "../../../plugin/format/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import { recordChecksums } from "../../../plugin/mirror/index.ts";
import { hashOfFile } from "../../content/index.ts";
import { countUploadChange, incrementChangeCounter } from "../../database/index.ts";
import type { Site } from "../site.ts";
import { groupSizes, type MediaFile } from "./list.ts";
import { removeThumbnails } from "./thumbnails.ts";

/** A deleted file, with the paths of its other sizes. */
export type TrashedMedia = Pick<MediaFile, "path" | "sizes"> & { deleted: string };

/** Runs `change` under the lock on the archive. Even if it fails half way, checksums and builds follow what it did. */
async function changeUploads(site: Site, paths: string[], change: () => void): Promise<void> {
  const failure = await site.db.transaction(async () => {
    await countUploadChange(site.db);
    await incrementChangeCounter(site.db);
    const wasThere = new Set(paths.filter((path) => site.uploads.find(path)));
    let error: unknown;
    try {
      change();
    } catch (cause) {
      error = cause;
    }
    const moved = paths.filter((path) => wasThere.has(path) !== Boolean(site.uploads.find(path)));
    await recordChecksums(
      site.archiveDir(),
      moved.map((path) => `${UPLOADS_FOLDER}/${path}`),
    );
    return error;
  });
  await site.changeNotifier.notify();
  if (!failure) return;
  if (failure instanceof OffprintError) throw failure;
  const message = `that was not finished: ${errorMessage(failure)}. Check that the archive can be written, and try again.`;
  throw new OffprintError("unwritten", message, { cause: failure });
}

export async function trashMedia(site: Site, paths: string[]): Promise<void> {
  const { uploads } = site;
  const hashes = new Map<string, string>();
  // Before the lock is taken, since a video takes a while to read.
  for (const path of paths) {
    const file = uploads.find(path);
    if (file) hashes.set(path, await hashOfFile(file));
  }
  await changeUploads(site, paths, () => {
    for (const [path, hash] of hashes) if (uploads.find(path)) uploads.trash.add(path, hash);
  });
  removeThumbnails(site, paths);
}

/** The latest deletion first. */
export function listTrashedMedia({ uploads }: Site): TrashedMedia[] {
  const all = uploads.trash.list();
  const latest = new Map(all.toReversed().map((each) => [each.path, each]));
  const groups = groupSizes([...latest.keys()]);
  return all.flatMap((each) => {
    const sizes = latest.get(each.path) === each && groups.get(each.path);
    return sizes ? { ...each, sizes } : [];
  });
}

/** Returns the paths that stay in the trash, because another file is there now. */
export async function restoreMedia(site: Site, paths: string[]): Promise<string[]> {
  const { uploads } = site;
  const taken: string[] = [];
  await changeUploads(site, paths, () => {
    for (const path of paths) {
      const [latest] = uploads.trash.list(path);
      if (latest && uploads.find(path)) taken.push(path);
      else if (latest) uploads.trash.restore(latest);
    }
  });
  return taken;
}

/** Deletes files that are in the trash for good. */
export function eraseMedia(site: Site, paths: string[]): Promise<void> {
  return changeUploads(site, [], () => {
    for (const path of paths) site.uploads.trash.erase(path);
  });
}
