import { realpath } from "node:fs/promises";
import { OffprintError } from "../core/index.ts";
import { listFolder } from "./folder.ts";
import type { ImportReader } from "./item.ts";
import { EXPORT_SUFFIX, loadReaderForPath } from "./source-kind.ts";

/** A folder that holds exports and no pages. WordPress splits a large site into several files. */
export const readExportFolder: ImportReader = async function* (path, options) {
  const { files, problems } = await listFolder(await realpath(path));
  for (const problem of problems) yield { problem };
  for (const [name, file] of files) {
    try {
      const read = EXPORT_SUFFIX.test(name) ? await loadReaderForPath(file) : undefined;
      if (read) yield* read(file, options);
    } catch (error) {
      if (!(error instanceof OffprintError)) throw error;
      yield { problem: { item: name, code: error.code, message: error.message.replace(/^.*?: /, "") } };
    }
  }
};
