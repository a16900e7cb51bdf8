import { basename, dirname } from "node:path";
import type { FastifyReply, FastifyRequest } from "fastify";
import { UPLOADS, urlOfPath } from "../../plugin/format/index.ts";
import { AssetRecord, type Uploads, uploadUrl } from "../content/index.ts";
import type { Asset, AssetSource } from "./server-context.ts";
import type { SiteFolder } from "./site.ts";

export function uploadSource(uploads: Uploads): AssetSource {
  return (path) => {
    const file = path.startsWith(`${UPLOADS}/`) ? uploads.find(path.slice(UPLOADS.length + 1)) : undefined;
    return file ? { file } : undefined;
  };
}

/** An imported copy of these would hide the current one for ever. */
const GENERATED = /^(?:feed\.xml|sitemap\.xml|menu\.json)$/;

/** Leads on from the addresses that imported assets and pages had. It needs no database. */
export function importedSource({
  archiveDir,
  uploads,
}: Pick<SiteFolder, "archiveDir" | "uploads">): AssetSource {
  const record = new AssetRecord(archiveDir);
  return (oldPath) => {
    if (GENERATED.test(oldPath)) return undefined;
    const path = record.refresh().pathOf(oldPath);
    if (path !== undefined && uploads.find(path)) return { location: uploadUrl(path) };
    // The right spelling is a former alias, which leads on to wherever the page is now.
    const page = record.pageAt(oldPath);
    return page === undefined || page === oldPath ? undefined : { location: urlOfPath(page) };
  };
}

export async function findAsset(sources: AssetSource[], path: string): Promise<Asset | undefined> {
  for (const source of sources) {
    const asset = await source(path);
    if (asset) return asset;
  }
  return undefined;
}

/** Sends a file that anyone may have made. The sandbox keeps HTML and SVG from running as part of this site. */
export async function sendFile(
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
