/** Holds a source that was uploaded for an import, from its preview until it is imported or given up. */

export { receiveImportUpload, type UploadedFile } from "./receive.ts";
export { type ImportUpload, ImportUploads } from "./store.ts";
export { IMPORT_UPLOAD_LIMITS } from "./unpacked-folder.ts";
