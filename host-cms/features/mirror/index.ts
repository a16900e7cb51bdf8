/** Makes this CMS a host of the mirror, and keeps its uploads with the archive. */

export { type NodeWithFile, reserveArchivedIds, withFileNames } from "./archived-nodes.ts";
export { attachMirror, requireMirror } from "./attach.ts";
export { markPrivateUploads, ownHostNames } from "./private-uploads.ts";
export { checkArchiveFolder, MIRROR_VARIABLES, mirrorSettings } from "./settings.ts";
