import {
  caseFoldedPath,
  isUploadPath,
  originalOfConflictCopy,
  percentEncodePath,
  UPLOADS_FOLDER,
} from "../../../plugin/format/index.ts";
import { addressesOfSavedFile, parseQueryAddress } from "../../../plugin/import/index.ts";
import type { OldFile } from "../../../plugin/static-site/index.ts";
import { privatelyUsedUploads, uploadVisibility } from "../../database/index.ts";
import type { AssetFinder, FormerFile } from "../assets.ts";
import { ownHostNames } from "../mirror/index.ts";
import type { Site } from "../site.ts";

/** The files of old sites that a build may hold, with the old addresses that only a server rule can lead to them. */
export interface PublicOldFiles {
  files: OldFile[];
  queryRedirects: [address: string, url: string][];
}

/** An upload is as public as the pages that use it. One that no page ever used is public, as it is on the server. */
async function withoutPrivateUploads(site: Site, all: FormerFile[]): Promise<FormerFile[]> {
  if (!all.some(({ upload }) => upload !== undefined)) return all;
  const hosts = ownHostNames(site);
  const usedPrivately = new Set(await privatelyUsedUploads(site.db, hosts));
  const kept: FormerFile[] = [];
  for (const each of all) {
    const { upload } = each;
    const isGuarded =
      upload !== undefined &&
      (usedPrivately.has(caseFoldedPath(upload)) || site.uploads.attachments.has(upload));
    if (!isGuarded || (await uploadVisibility(site.db, upload, hosts)) === "public") kept.push(each);
  }
  return kept;
}

/** Whether an upload is at this site path that no page ever used, and that was not added for one. */
export async function isUploadOfNoPage(site: Site, sitePath: string): Promise<boolean> {
  const path = sitePath.slice(UPLOADS_FOLDER.length + 1);
  if (!isUploadPath(sitePath) || !site.uploads.find(path) || site.uploads.attachments.has(path)) return false;
  if (originalOfConflictCopy(path) !== undefined || /(?:~|\.(?:orig|bak|old))$/i.test(path)) return false;
  return (await uploadVisibility(site.db, path, ownHostNames(site))) === undefined;
}

export async function listFormerFiles(sources: AssetFinder[]): Promise<FormerFile[]> {
  return (await Promise.all(sources.map((source) => source.list?.() ?? []))).flat();
}

export async function publicOldFiles(site: Site, all: FormerFile[]): Promise<PublicOldFiles> {
  const [paths, queries] = [new Map<string, string>(), new Map<string, string>()];
  const shown = await withoutPrivateUploads(site, all);
  const addresses = shown.map(({ oldPath }) => addressesOfSavedFile(oldPath));
  for (const [at, { oldPath, path, file }] of shown.entries()) {
    const [query, plain] = [
      addresses[at]?.find(parseQueryAddress),
      addresses[at]?.find((each) => /\.\w+$/.test(each) && !parseQueryAddress(each)),
    ];
    if (query === undefined) paths.set(oldPath, file);
    else {
      queries.set(query, `/${percentEncodePath(path)}`);
      paths.set(path, file);
      if (plain !== undefined && !paths.has(plain)) paths.set(plain, file);
    }
  }
  return { files: [...paths].map(([path, file]) => ({ path, file })), queryRedirects: [...queries] };
}
