import { join, resolve } from "node:path";
import { booleanSchema, textSchema } from "../../../plugin/core/index.ts";
import { archiveSettings } from "../../../plugin/mirror/index.ts";
import { isPathInside } from "../../settings/index.ts";

export const mirrorSettings = {
  /** False runs the CMS without the mirror. */
  mirror: booleanSchema.default(true),
  archive: textSchema.default("archive"),
  mode: archiveSettings.mode.default("passive"),
  types: archiveSettings.types.default(null),
  drafts: archiveSettings.drafts.default(true),
  polling: archiveSettings.polling.default(false),
  rescanSeconds: archiveSettings.rescanSeconds.default(60),
};

export const MIRROR_ENV_VARIABLES = { OFFPRINT_ARCHIVE: "archive", OFFPRINT_MODE: "mode" } as const;

export function checkArchiveFolder(settings: { archive: string }, dir: string) {
  const archive = resolve(dir, settings.archive);
  const overlaps =
    isPathInside(dir, archive) || ["data", "public"].some((name) => isPathInside(archive, join(dir, name)));
  const message =
    'must be a folder of its own, such as "archive": not the site folder, one above it, data/ or public/';
  return overlaps ? ({ key: "archive", message } as const) : undefined;
}
