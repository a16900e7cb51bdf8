import { posix } from "node:path";
import { uploadUrl } from "../../../content/index.ts";
import { sendUntrustedFile } from "../../../features/index.ts";
import {
  listMedia,
  MEDIA_KINDS,
  type MediaFile,
  type MediaFilter,
  mediaKindOf,
  thumbnailFile,
} from "../../../features/media/index.ts";
import { throwNotFound } from "../../errors.ts";
import { type AdminRequest, parseWholeNumber } from "../admin-request.ts";
import type { AdminRouter } from "../router.ts";
import { thumbnailUrl } from "../views/media.ts";

const PAGE_SIZE = 48;

export function mediaFilterOf({ query }: AdminRequest): MediaFilter {
  return { words: query.get("q") ?? "", kind: MEDIA_KINDS.find((kind) => kind === query.get("kind")) };
}

/** The part of a list that the query's `page` asks for. */
export function pageOfFiles<File>({ query }: AdminRequest, all: File[]) {
  const pages = Math.ceil(all.length / PAGE_SIZE);
  const page = Math.max(1, Math.min(parseWholeNumber(query.get("page")), pages));
  return { files: all.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE), total: all.length, page, pages };
}

function describe(file: MediaFile) {
  const { path, kind, bytes } = file;
  return {
    name: posix.basename(path),
    path,
    url: uploadUrl(path),
    thumbnail: thumbnailUrl(file),
    kind,
    bytes,
  };
}

/** The routes that scripts and `img` elements ask for. */
export function mediaRequestRoutes({ editor }: AdminRouter): void {
  editor.get("/media.json", async (req) => {
    const listed = pageOfFiles(req, await listMedia(req.site, mediaFilterOf(req)));
    return { ...listed, files: listed.files.map(describe) };
  });

  editor.get("/media/thumbnail", async ({ site, query, http, reply }) => {
    const path = query.get("path") ?? "";
    const original = mediaKindOf(path) === "image" && site.uploads.find(path);
    if (!original) throwNotFound("there is no such picture.");
    const file = await thumbnailFile(site, path, original, () => !http.raw.socket.destroyed);
    return sendUntrustedFile(http, reply, file, true);
  });
}
