/** A node's raw text, with its links and ids pointing at the new site. */

import type { Node } from "../../../core/index.ts";
import type { SiteMove } from "../../../import/index.ts";
import { editSource, remoteUrlOf } from "../body-change.ts";
import { sourceIn } from "../post-fields.ts";
import type { Session } from "../session.ts";
import type { MediaEntry } from "../site-record.ts";
import type { UploadDetails } from "../upload.ts";
import type { RestoredLibrary } from "./library.ts";
import type { Origin } from "./origin.ts";

export interface Target {
  session: Session;
  library: RestoredLibrary;
  /** The id of each node's post, by uuid. */
  ids: Map<string, number>;
}

export const newPostId = ({ ids }: Target, origin: Origin | undefined, old: number | undefined) =>
  ids.get(origin?.posts.get(old ?? 0)?.uuid ?? "");

/** A library's file keeps its date, its texts and the post that it belongs to. */
export function detailsFor(target: Target, origin: Origin, entry: MediaEntry): UploadDetails {
  return { ...entry, parent: newPostId(target, origin, entry.parent) };
}

function requireFile(target: Target, origin: Origin, entry: MediaEntry): Promise<MediaEntry | undefined> {
  return target.library.requireFile(entry.path, detailsFor(target, origin, entry));
}

async function newAddress(target: Target, origin: Origin, url: string): Promise<string> {
  const { session, library } = target;
  const attached = origin.media.byAttachmentPage(url);
  const file = attached ? undefined : origin.addresses.fileAt(url, 0);
  if (file) {
    const original = origin.media.byUrl(file.url);
    const copy = await (original ? requireFile(target, origin, original) : library.requireFile(file.path));
    return copy ? library.addressOf(file.url, copy, original) : url;
  }
  // Only the start is replaced, so that the rest keeps its spelling.
  const start = origin.record.home.replace(/^https?:\/\/(?:www\.)?/, "").replace(/[^\w/-]/g, "\\$&");
  const rest = new RegExp(`^(?:https?:)?//(?:www\\.)?${start}((?:[/?#].*)?)$`, "is").exec(url)?.[1];
  if (rest === undefined) return url;
  const newId = (name: string, id: number) =>
    name === "attachment_id"
      ? library.copyOf(origin.media.byId(id))?.id
      : /^(?:p|page_id)$/.test(name)
        ? newPostId(target, origin, id)
        : library.termId(origin.termById(id));
  return (
    session.site.home +
    rest.replace(
      /(?<=[?&])(p|page_id|attachment_id|cat)=(\d+)/g,
      (_, name, id) => `${name}=${newId(name, Number(id)) ?? id}`,
    )
  );
}

async function moveRaw(target: Target, origin: Origin, raw: string): Promise<string> {
  const { session, library } = target;
  // The first pass only collects what has to be uploaded or looked up.
  const [urls, mediaIds] = [new Map<string, string>(), new Set<number>()];
  const collect: SiteMove = {
    url: (url) => urls.set(url, url) && url,
    mediaId: (id) => void mediaIds.add(id),
  };
  session.content.moveRaw(raw, collect);
  for (const url of urls.keys()) urls.set(url, await newAddress(target, origin, url));
  for (const entry of [...mediaIds].flatMap((id) => origin.media.byId(id) ?? []))
    await requireFile(target, origin, entry);
  return session.content.moveRaw(raw, {
    url: (url) => urls.get(url) ?? url,
    mediaId: (id) => library.copyOf(origin.media.byId(id))?.id,
    postId: (id) => newPostId(target, origin, id),
    termId: (id) => library.termId(origin.termById(id)),
  });
}

/** An edit that was never sent is applied first, in the old site's terms. A page from no WordPress becomes blocks. */
export async function restoredBody(
  target: Target,
  node: Node,
  alias: string | null,
  from?: { origin: Origin; id: number },
) {
  const { session, library } = target;
  const { content, media } = session;
  const source = sourceIn(content, node.fields) ?? { raw: "" };
  const edit = await editSource(session, source, [undefined, node.html], {
    toLocal: (url) => from?.origin.toLocal(url, from.id) ?? url,
    toRemote: (link) => remoteUrlOf(session, link, alias, (path) => library.requireFile(path)),
    mediaId: (url) => (from?.origin.media ?? media).byUrl(url)?.id,
  });
  const picture = edit.featuredImage === undefined ? source.featuredImage?.url : edit.featuredImage;
  const moved =
    picture && from && edit.featuredImage === undefined
      ? await newAddress(target, from.origin, picture)
      : picture;
  const featured = moved
    ? (media.byUrl(moved) ?? library.copyOf(from?.origin.media.byUrl(moved)))
    : undefined;
  return {
    content: from ? await moveRaw(target, from.origin, edit.raw) : edit.raw,
    featured_media: featured?.id,
  };
}
