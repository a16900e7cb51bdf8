/** The media library: lists the uploads, makes thumbnails, finds what uses a file, and deletes it. */

export { findMedia, listMedia, MEDIA_KINDS, type MediaFile, type MediaFilter, mediaKindOf } from "./list.ts";
export { removeThumbnails, thumbnailFile } from "./thumbnails.ts";
export { eraseMedia, listTrashedMedia, restoreMedia, type TrashedMedia, trashMedia } from "./trash.ts";
export { findMediaUse, isUnused, type MediaUse, type MediaUseFinder } from "./usage.ts";
