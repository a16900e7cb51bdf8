/** Sends a file of the archive to WordPress's media library. */
import { readFile } from "node:fs/promises";
import { posix } from "node:path";
import { errorCode, errorMessage, hashOf, isoTimestamp } from "../../core/index.ts";
import { slugOf } from "../../format/index.ts";
import { remoteError } from "../connections/index.ts";
import { MEDIA_FIELDS, MEDIA_ROUTE, type RestMedia } from "./media-library.ts";
import type { Session } from "./session.ts";
import type { MediaEntry } from "./site-record.ts";

export type UploadDetails = Partial<
  Pick<MediaEntry, "slug" | "date" | "title" | "alt" | "caption" | "description" | "parent" | "isPrivate">
>;

export async function readUpload({ options }: Session, path: string): Promise<Buffer> {
  const file = options.uploads.find(path);
  if (file) return readFile(file);
  throw remoteError(
    "remote-refused",
    `it links to files/${path}, which is not in the archive. Add the file, or correct the link.`,
  );
}

/** A slug that WordPress will leave as it is. */
export function uploadSlug(path: string): string {
  return (
    slugOf(
      posix
        .parse(path)
        .name.normalize("NFD")
        .replace(/[^\w -]/g, ""),
    ) || "file"
  );
}

/**
 * The upload is recorded first. After a lost reply, the next listing finds it by its date and slug. After a refusal,
 * the next restore tries it again. `post` is the one that it is uploaded to.
 */
export async function uploadFile(
  session: Session,
  path: string,
  details: UploadDetails,
  post = details.parent,
): Promise<MediaEntry> {
  const { api, record, media } = session;
  const body = await readUpload(session, path);
  const { slug = uploadSlug(path), date = isoTimestamp().slice(0, -1) } = details;
  const { title, alt, caption, description, parent, isPrivate } = details;
  const described = { slug, date, title, alt, caption, description, parent, isPrivate };
  const intended = { id: 0, url: "", path, ...described, sent: hashOf(body) };
  record.media = [...record.media.filter((entry) => entry.id !== 0 || entry.path !== path), intended];
  record.save();

  // A form, unlike a bare body, can carry a caption of any length and a name in any script.
  const { lookup } = await import("mime-types");
  const form = new FormData();
  const values = {
    slug,
    date_gmt: date,
    title,
    alt_text: alt,
    caption,
    description,
    post,
    status: isPrivate && "private",
  };
  for (const [name, value] of Object.entries(values)) if (value) form.set(name, String(value));
  form.set("file", new Blob([new Uint8Array(body)], { type: lookup(path) || "" }), posix.basename(path));
  const encoded = new Response(form);
  const request = {
    method: "POST",
    headers: { "content-type": encoded.headers.get("content-type") ?? "" },
    body: new Uint8Array(await encoded.arrayBuffer()),
  };
  const row = await api.item<RestMedia>(MEDIA_ROUTE, { _fields: MEDIA_FIELDS }, request).catch((cause) => {
    if (errorCode(cause) !== "remote-refused") throw cause;
    // PHP drops a request that is over its limit, and WordPress then sees no file.
    const why =
      cause.restCode === "rest_upload_no_data"
        ? "it is larger than PHP accepts. Raise post_max_size there."
        : errorMessage(cause);
    throw remoteError("remote-refused", `files/${path} was not uploaded: ${why}`, { cause });
  });
  const entry = media.addUploaded(row, intended);
  record.save();
  if (!entry)
    throw remoteError("remote-refused", `WordPress took files/${path}, but gave no address for it.`);
  return entry;
}
