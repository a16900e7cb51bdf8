/** Copies the pictures and downloads that pages load from other servers into the archive, and counts such pages. */

export { type FetchMediaOptions, type FetchMediaResult, fetchMedia } from "./fetch-media.ts";
export { fetchedMediaRelinker } from "./relink.ts";
export { REMOTE_MEDIA_CACHE, remoteMediaNotices } from "./remote-pages.ts";
export { FETCH_MEDIA_EDITOR } from "./save-links.ts";
