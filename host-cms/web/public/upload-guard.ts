import type { FastifyRequest } from "fastify";
import {
  caseFoldedPath,
  originalOfConflictCopy,
  resolveSiteLink,
  UPLOADS_FOLDER,
} from "../../../plugin/format/index.ts";
import { isLinkToOwnSite, normaliseHostName, uploadLinksInText } from "../../content/index.ts";
import type { ServedAsset, SiteFolder } from "../../features/index.ts";
import { ownHostNames } from "../../features/mirror/index.ts";
import type { PublicPages } from "../../theme/index.ts";

export type UploadGuard = ReturnType<typeof createUploadGuard>;
/** "public" if a published page uses the upload, "private" if only other pages do, undefined if none does. */
export type UploadVisibility = "public" | "private" | undefined;

interface UploadGuardOptions {
  pages: PublicPages;
  useOf(path: string, hosts: string[]): Promise<UploadVisibility>;
  /** Whether the request comes from someone who may see drafts. */
  isTrusted(request: FastifyRequest): Promise<boolean>;
}

/** The theme's stylesheet and templates are on every page, so what they load is public. */
async function isInTheme(folder: SiteFolder, pages: PublicPages, path: string, hosts: string[]) {
  const frame = await pages.frame();
  const texts = [
    pages.options.theme.css(),
    pages.notFound(frame).body,
    // That page has no section's menu, and only part of a long one.
    JSON.stringify([frame.menu, frame.sections]),
    ...Object.values(folder.config.theme ?? {}).map(String),
  ];
  const links = texts.flatMap(uploadLinksInText);
  return links.some((link) => link.path === caseFoldedPath(path) && isLinkToOwnSite(link, hosts));
}

/** A conflict copy, or the backup that an editor or a merge leaves beside an upload. */
function isBackupCopy({ uploads }: SiteFolder, path: string): boolean {
  if (originalOfConflictCopy(path) !== undefined) return true;
  const original = path.replace(/(?:~|\.(?:orig|bak|old))$/i, "");
  return original !== path && uploads.find(original) !== undefined;
}

/**
 * Decides who may download an upload: it is as public as the pages that use it.
 * One that was never used by a page or added for one is public.
 */
export function createUploadGuard(folder: SiteFolder, { pages, useOf, isTrusted }: UploadGuardOptions) {
  return async (asset: ServedAsset, asked: string, request: FastifyRequest) => {
    const own = "file" in asset && asset.upload !== undefined ? `${UPLOADS_FOLDER}/${asset.upload}` : asked;
    const sitePath = "file" in asset ? own : (resolveSiteLink(asset.location, null)?.path ?? "");
    const path = sitePath.slice(UPLOADS_FOLDER.length + 1);
    if (!sitePath.startsWith(`${UPLOADS_FOLDER}/`) || !folder.uploads.find(path)) return "anyone";
    const hosts = [...ownHostNames(folder), normaliseHostName(request.host)];
    const use = await useOf(path, hosts);
    if (use === "public") return "anyone";
    const isPrivate = use === "private" || folder.uploads.attachments.has(path) || isBackupCopy(folder, path);
    if (!isPrivate || (await isInTheme(folder, pages, path, hosts))) return "anyone";
    return (await isTrusted(request)) ? "this-user" : "refused";
  };
}
