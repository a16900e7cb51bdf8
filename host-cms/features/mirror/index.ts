/** Makes this CMS a host of the mirror, and keeps its uploads with the archive. */

export {
  type NodeWithFile,
  type NodeWithFile as PublicNode,
  reserveArchivedIds,
  withFileNames,
  withFileNames as withFiles,
} from "./archived-nodes.ts";
export { attachMirror } from "./attach.ts";
export { createMirrorHost as pluginHost } from "./host.ts";
export {
  markPrivateUploads,
  markPrivateUploads as markAttachments,
  ownHostNames as ownHosts,
} from "./private-uploads.ts";
export { requireMirror, requireMirror as pluginOf } from "./require-mirror.ts";
export { checkArchiveFolder, MIRROR_VARIABLES, mirrorSettings } from "./settings.ts";
