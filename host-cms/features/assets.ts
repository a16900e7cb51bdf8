import { basename, dirname } from "node:path";
import type { FastifyReply, FastifyRequest } from "fastify";
import { UPLOADS_FOLDER, urlOfPath } from "../../plugin/format/index.ts";
import { fixedAddressFile } from "../../plugin/import/index.ts";
import { ImportedAssetLog, type UploadStore, uploadUrl } from "../content/index.ts";
import type { SiteFolder } from "./site.ts";

/**
 * A file on disk to send as it is, or a redirect. `type` is given where the file's name does not tell it, and
 * `upload` where the file is an upload that is sent at another address than its own.
 */
export type ServedAsset = { file: string; type?: string; upload?: string } | { location: string };

/** A picture or download of an old site. `path` is its site path now, and `upload` its path below `files/` if it has one. */
export interface FormerFile {
  oldPath: string;
  path: string;
  file: string;
  upload?: string;
}

/** Finds the asset at a site path that no page has. `path` is decoded once, and has no leading slash. */
export interface AssetFinder {
  (path: string): Promise<ServedAsset | undefined> | ServedAsset | undefined;
  /** The files of old sites that it knows, public or not. */
  list?(): Promise<FormerFile[]> | FormerFile[];
}

export function uploadAssetFinder(uploads: UploadStore): AssetFinder {
  return (path) => {
    const file = path.startsWith(`${UPLOADS_FOLDER}/`) && uploads.find(path.slice(UPLOADS_FOLDER.length + 1));
    return file ? { file } : undefined;
  };
}

/** The CMS generates these. An imported copy must not hide the current one. */
const GENERATED = /^(?:sitemap\.xml|menu\.json)$/;

/** Redirects the old URLs of imported assets and pages. It needs no database. */
export function importRedirectFinder({ archiveDir, uploads }: SiteFolder): AssetFinder {
  const log = new ImportedAssetLog(archiveDir);
  const list = () =>
    log
      .refresh()
      .oldPaths()
      .flatMap(([oldPath, upload]) => {
        const file = !GENERATED.test(oldPath) && uploads.find(upload);
        return file ? { oldPath, path: `${UPLOADS_FOLDER}/${upload}`, file, upload } : [];
      });
  const find = (oldPath: string): ServedAsset | undefined => {
    if (GENERATED.test(oldPath)) return undefined;
    const upload = log.refresh().uploadAtOldPath(oldPath.replace(/\/$/, ""));
    const file = upload !== undefined && uploads.find(upload);
    if (file) {
      const fixed = fixedAddressFile(oldPath, file);
      return fixed ? { file, upload, ...fixed } : { location: uploadUrl(upload) };
    }
    // /FIGS.HTM goes to /Figs.htm. That is a former alias, which redirects to the page's current one.
    const page = log.oldPageSpelling(oldPath);
    return page === undefined || page === oldPath ? undefined : { location: urlOfPath(page) };
  };
  return Object.assign(find, { list });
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
  type?: string,
): Promise<FastifyReply> {
  // Loaded here, so that a build can find assets without it.
  const { default: send } = await import("@fastify/send");
  const { statusCode, headers, stream } = await send(request.raw, `/${encodeURIComponent(basename(file))}`, {
    root: dirname(file),
    index: false,
  });
  if (isPrivate) headers["Cache-Control"] = "private, no-cache";
  // wget names a file after its whole URL, as in `a.png?w=300`.
  const savedName = /^(.*\.\w+)[?@]\w/.exec(basename(file))?.[1];
  const known = type ?? (savedName && (await import("mime-types")).lookup(savedName));
  if (statusCode < 300)
    headers["Content-Type"] = known || headers["Content-Type"] || "application/octet-stream";
  // Browsers refuse to show a sandboxed PDF, and their viewers run no script on the site's origin.
  if (headers["Content-Type"] !== "application/pdf")
    reply.header("content-security-policy", "sandbox allow-downloads");
  return reply.code(statusCode).headers(headers).header("x-content-type-options", "nosniff").send(stream);
}
