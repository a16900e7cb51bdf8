/** Makes this CMS a host of the mirror, and keeps its uploads with the archive. */

export { reserveArchivedIds, withArchiveFileNames } from "./archived-nodes.ts";
export { attachMirror, requireMirror } from "./attach.ts";
export { createMirrorHost } from "./host.ts";
export { noteLostUploads } from "./lost-uploads.ts";
export { markPrivateUploads, ownHostNames } from "./private-uploads.ts";
export { summariseProblems } from "./problem-summary.ts";
export { ARCHIVE_REMEDIES, type ArchiveRemedy, COMMAND_REMEDIES, remediesNamedIn } from "./remedies.ts";
export { checkArchiveFolder, MIRROR_ENV_VARIABLES, mirrorSettings } from "./settings.ts";
export { isBareArchive, verifySite, verifyWithoutDatabase } from "./verify-site.ts";
