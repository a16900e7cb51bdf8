/** Applies an edit of a node's body to a post's raw text, and uploads the pictures that it adds. */
import { hashOf } from "../../core/index.ts";
import { isUploadPath, percentEncodePath, resolveSiteLink, UPLOADS_FOLDER } from "../../format/index.ts";
import { linksIn } from "../../html/index.ts";
import type { PostSource } from "../../import/index.ts";
import { type LocalContent, remoteError } from "../connections/index.ts";
import { urlsIn } from "./addresses.ts";
import { FRONT_PAGE } from "./permalinks.ts";
import type { Session } from "./session.ts";
import type { MediaEntry } from "./site-record.ts";
import { readUpload, uploadFile } from "./upload.ts";

export interface BodyChange {
  raw: string;
  /** The new featured image's id, or 0 for none. Absent if it is unchanged. */
  featuredMedia?: number;
  notes: string[];
}

/** The library's entry for a file of the archive. */
async function findUploaded(session: Session, path: string): Promise<MediaEntry | undefined> {
  const entries = session.media.entries.filter((entry) => entry.path === path);
  if (!entries.some(({ sent }) => sent) || !session.options.uploads.find(path)) return entries[0];
  // Another picture may have been saved under the name of one that was uploaded from here.
  const hash = hashOf(await readUpload(session, path));
  return entries.find(({ sent }) => sent === hash);
}

/** WordPress's address for a link within the site. */
async function remoteUrlOf(session: Session, link: string, page: { id: number; alias: string | null }) {
  const { site, media, permalinks, options } = session;
  const target = resolveSiteLink(link, page.alias);
  if (!target || /^[?#]/.test(link)) return link;
  if (isUploadPath(target.path)) {
    const path = target.path.slice(UPLOADS_FOLDER.length + 1);
    await media.loadAll();
    const entry =
      (await findUploaded(session, path)) ?? (await uploadFile(session, path, { parent: page.id }));
    return entry.url + target.suffix;
  }
  const alias = target.path.startsWith(`${options.prefix}/`)
    ? target.path.slice(options.prefix.length + 1)
    : target.path;
  if (alias === "" || alias === FRONT_PAGE) return `${site.home}/${target.suffix}`;
  const url = new URL((await permalinks.find(alias))?.link ?? `${site.home}/${percentEncodePath(alias)}`);
  return url.href + (url.search ? target.suffix.replace(/^\?/, "&") : target.suffix);
}

/** `before` is the body that `source` gave, if that is known. */
export async function changeBody(
  session: Session,
  postId: number,
  source: PostSource,
  before: string | undefined,
  to: LocalContent,
): Promise<BodyChange> {
  const { content, addresses, media, options } = session;
  const toLocal = (url: string) => addresses.toLocal(url, postId);
  const known = [...urlsIn(source.raw), ...(source.featuredImage ? [source.featuredImage.url] : [])];
  const remoteUrls = new Map(known.map((url) => [toLocal(url), url.replaceAll("&amp;", "&")]));
  const mediaId = (url: string) => media.byUrl(url)?.id;

  // A first try tells which links the edit needs, so that nothing is uploaded for an edit that cannot be sent.
  const needed = new Set<string>();
  const tryEdit = () => {
    const toRemote = (url: string): string => {
      if (!remoteUrls.has(url)) needed.add(url);
      return remoteUrls.get(url) ?? url;
    };
    const edit = content.applyBodyEdit(source, before, to.html, { toLocal, toRemote, mediaId });
    if (edit.unsent.length > 0) throw remoteError("remote-refused", edit.unsent.join(" "));
    return edit;
  };
  let edit = tryEdit();
  const page = { id: postId, alias: options.prefix && to.alias ? `${options.prefix}/${to.alias}` : to.alias };
  for (const link of linksIn(to.html))
    if (needed.has(link) && !remoteUrls.has(link))
      remoteUrls.set(link, await remoteUrlOf(session, link, page));
  if (needed.size > 0) edit = tryEdit();

  const { raw, notes, featuredImage } = edit;
  if (featuredImage === undefined) return { raw, notes };
  const featuredMedia = featuredImage === null ? 0 : mediaId(featuredImage);
  if (featuredMedia !== undefined) return { raw, notes, featuredMedia };
  throw remoteError(
    "remote-refused",
    "the featured image must be a file of the archive. Save it in files/, and link to it there.",
  );
}
