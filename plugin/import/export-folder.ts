import { realpath } from "node:fs/promises";
import { OffprintError } from "../core/index.ts";
import { listFolder } from "./folder.ts";
import type { ImportReader } from "./item.ts";
import { EXPORT_SUFFIX, loadReaderForPath, UPLOADS_BESIDE_EXPORT } from "./source-kind.ts";

/** A folder that holds exports and no pages. WordPress splits a large site into several files. */
export const readExportFolder: ImportReader = async function* (path, options) {
  const { files, problems } = await listFolder(await realpath(path));
  for (const problem of problems) yield { problem };
  const exports = [...files].filter(
    ([name]) => EXPORT_SUFFIX.test(name) && !UPLOADS_BESIDE_EXPORT.test(name),
  );
  const otherExports = exports.length > 1 ? exports.map(([, file]) => file) : undefined;
  for (const [name, file] of exports) {
    try {
      const read = await loadReaderForPath(file);
      if (read) yield* read(file, { ...options, otherExports });
    } catch (error) {
      if (!(error instanceof OffprintError)) throw error;
      yield { problem: { item: name, code: error.code, message: error.message.replace(/^.*?: /, "") } };
    }
  }
};
