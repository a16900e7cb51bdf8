import { basename, dirname } from "node:path";
import type { FastifyReply, FastifyRequest } from "fastify";
import { UPLOADS_FOLDER, urlOfPath } from "../../plugin/format/index.ts";
import { ImportedAssetLog, type UploadStore, uploadUrl } from "../content/index.ts";
import type { SiteFolder } from "./site.ts";

/** A file on disk to send as it is, or a redirect. */
export type ServedAsset = { file: string } | { location: string };

/** Finds the asset at a site path that no page has. `path` is decoded once, and has no leading slash. */
export type AssetFinder = (path: string) => Promise<ServedAsset | undefined> | ServedAsset | undefined;

export function uploadAssetFinder(uploads: UploadStore): AssetFinder {
  return (path) => {
    const file = path.startsWith(`${UPLOADS_FOLDER}/`) && uploads.find(path.slice(UPLOADS_FOLDER.length + 1));
    return file ? { file } : undefined;
  };
}

/** The CMS generates these. An imported copy must not hide the current one. */
const GENERATED = /^(?:feed\.xml|sitemap\.xml|menu\.json)$/;

/** Redirects the old URLs of imported assets and pages. It needs no database. */
export function importRedirectFinder({ archiveDir, uploads }: SiteFolder): AssetFinder {
  const log = new ImportedAssetLog(archiveDir);
  return (oldPath) => {
    if (GENERATED.test(oldPath)) return undefined;
    const path = log.refresh().uploadAtOldPath(oldPath);
    if (path !== undefined && uploads.find(path)) return { location: uploadUrl(path) };
    // /FIGS.HTM goes to /Figs.htm. That is a former alias, which redirects to the page's current one.
    const page = log.oldPageSpelling(oldPath);
    return page === undefined || page === oldPath ? undefined : { location: urlOfPath(page) };
  };
}

export async function findAsset(sources: AssetFinder[], path: string): Promise<ServedAsset | undefined> {
  for (const source of sources) {
    const asset = await source(path);
    if (asset) return asset;
  }
  return undefined;
}

/** Sends a file that anyone may have made. The sandbox stops scripts in HTML and SVG from running on this site's origin. */
export async function sendUntrustedFile(
  request: FastifyRequest,
  reply: FastifyReply,
  file: string,
  isPrivate: boolean,
): Promise<FastifyReply> {
  // Loaded here, so that a build can find assets without it.
  const { default: send } = await import("@fastify/send");
  const { statusCode, headers, stream } = await send(request.raw, `/${encodeURIComponent(basename(file))}`, {
    root: dirname(file),
    index: false,
  });
  if (isPrivate) headers["Cache-Control"] = "private, no-cache";
  if (statusCode < 300) headers["Content-Type"] ||= "application/octet-stream";
  // Browsers refuse to show a sandboxed PDF, and their viewers run no script on the site's origin.
  if (headers["Content-Type"] !== "application/pdf")
    reply.header("content-security-policy", "sandbox allow-downloads");
  return reply.code(statusCode).headers(headers).header("x-content-type-options", "nosniff").send(stream);
}
