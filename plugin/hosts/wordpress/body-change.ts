/** Applies an edit of a node's body to a post's raw text, and uploads the pictures that it adds. */
import { hashOf } from "../../core/index.ts";
import { isUploadPath, percentEncodePath, resolveSiteLink, UPLOADS_FOLDER } from "../../format/index.ts";
import { linksIn } from "../../html/index.ts";
import type { BodyEdit, PostSource } from "../../import/index.ts";
import { type LocalContent, remoteError } from "../connections/index.ts";
import { urlsIn } from "./addresses.ts";
import { FRONT_PAGE } from "./permalinks.ts";
import type { Session } from "./session.ts";
import type { MediaEntry } from "./site-record.ts";
import { htmlToText } from "./text.ts";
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

/** WordPress's address for a link within the site, on the page whose alias lacks the prefix. */
export async function remoteUrlOf(
  { site, permalinks, options }: Session,
  link: string,
  pageAlias: string | null,
  upload: (path: string) => Promise<{ url: string } | undefined>,
): Promise<string> {
  const target = resolveSiteLink(link, options.prefix ? `${options.prefix}/${pageAlias}` : pageAlias);
  if (!target || /^[?#]/.test(link)) return link;
  if (isUploadPath(target.path)) {
    const entry = await upload(target.path.slice(UPLOADS_FOLDER.length + 1));
    return entry ? entry.url + target.suffix : link;
  }
  const alias = target.path.startsWith(`${options.prefix}/`)
    ? target.path.slice(options.prefix.length + 1)
    : target.path;
  if (alias === "" || alias === FRONT_PAGE) return `${site.home}/${target.suffix}`;
  const url = new URL((await permalinks.find(alias))?.link ?? `${site.home}/${percentEncodePath(alias)}`);
  return url.href + (url.search ? target.suffix.replace(/^\?/, "&") : target.suffix);
}

export interface LinkMapping {
  toLocal(url: string): string;
  /** Only asked for the links that the edit adds. */
  toRemote(link: string): Promise<string>;
  mediaId(url: string): number | undefined;
}

/** `before` is the body that `source` gave, if that is known. Throws if the edit cannot be sent. */
export async function editSource(
  { content }: Session,
  source: PostSource,
  [before, after]: [before: string | undefined, after: string],
  { toLocal, mediaId, toRemote: resolve }: LinkMapping,
): Promise<BodyEdit> {
  const known = [...urlsIn(source.raw), ...(source.featuredImage ? [source.featuredImage.url] : [])];
  const remoteUrls = new Map(known.map((url) => [toLocal(url), url.replaceAll("&amp;", "&")]));
  const needed = new Set<string>();
  const toRemote = (url: string): string => {
    if (!remoteUrls.has(url)) needed.add(url);
    return remoteUrls.get(url) ?? url;
  };
  const tryEdit = () => {
    const edit = content.applyBodyEdit(source, before, after, { toLocal, toRemote, mediaId });
    if (edit.unsent.length > 0) throw remoteError("remote-refused", edit.unsent.join(" "));
    return edit;
  };
  // A first try tells which links the edit needs, so that nothing is uploaded for an edit that cannot be sent.
  const first = tryEdit();
  if (needed.size === 0) return first;
  for (const link of new Set(linksIn(after))) if (needed.has(link)) remoteUrls.set(link, await resolve(link));
  return tryEdit();
}

function altOf(html: string, src: string): string | undefined {
  const tag = html.match(/<img(?:\s+[\w-]+="[^"]*")*>/g)?.find((one) => one.includes(` src="${src}"`));
  return tag && htmlToText(/ alt="([^"]*)"/.exec(tag)?.[1] ?? "");
}

export async function changeBody(
  session: Session,
  postId: number,
  source: PostSource,
  before: string | undefined,
  to: LocalContent,
): Promise<BodyChange> {
  const { addresses, media } = session;
  const upload = async (path: string) => {
    await media.loadAll();
    const url = (await findUploaded(session, path))?.url ?? media.urlOfSize(path);
    const alt = altOf(to.html, session.options.uploads.url(path));
    return url ? { url } : uploadFile(session, path, { parent: postId, alt });
  };
  const { raw, notes, featuredImage } = await editSource(session, source, [before, to.html], {
    toLocal: (url) => addresses.toLocal(url, postId),
    toRemote: (link) => remoteUrlOf(session, link, to.alias, upload),
    mediaId: (url) => media.byUrl(url)?.id,
  });
  if (featuredImage === undefined) return { raw, notes };
  const featuredMedia = featuredImage === null ? 0 : media.byUrl(featuredImage)?.id;
  if (featuredMedia !== undefined) return { raw, notes, featuredMedia };
  const message =
    "the featured image must be a file of the archive. Save it in files/, and link to it there.";
  throw remoteError("remote-refused", message);
}
