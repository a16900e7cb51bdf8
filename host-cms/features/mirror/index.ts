/** Makes this CMS a host of the mirror, and keeps its uploads with the archive. */

export { followArchive } from "./follow-archive.ts";
export { indexEarlierUploads, markAttachments, ownHosts } from "./mark-attachments.ts";
export { type PublicNode, pluginOf, spareArchivedIds, withFiles } from "./plugin.ts";
export { pluginHost } from "./plugin-host.ts";
export { COMMAND_REMEDIES } from "./remedies.ts";
export { checkArchiveFolder, MIRROR_VARIABLES, mirrorSettings } from "./settings.ts";
