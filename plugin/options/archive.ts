/** What `Offprint` and its methods accept. */
import { z } from "zod";
import { type ArchiveOptions, MODES, parseMode } from "../sync/options.ts";
import type { Request } from "../sync/plan/rules.ts";
import {
  anyObject,
  anyText,
  callback,
  flag,
  oneOf,
  optionsOf,
  path,
  signal,
  spellingOf,
  text,
  wholeNumber,
} from "./types.ts";

/** The options that are also settings of the CMS, under the same names. */
export const archiveSettings = {
  mode: spellingOf(MODES, parseMode),
  types: z.array(text, { error: 'must be a list such as ["page", "post"], or null for all' }).nullable(),
  drafts: flag,
  polling: flag,
  rescanSeconds: wholeNumber(1, 86_400),
};

const archiveShape = {
  folder: path,
  name: anyText,
  ...archiveSettings,
  serialisers: anyObject<ArchiveOptions["serialisers"]>(),
  onEvent: callback<ArchiveOptions["onEvent"]>(),
  readForeign: callback<ArchiveOptions["readForeign"]>(),
  fs: anyObject<ArchiveOptions["fs"]>(),
} satisfies Record<keyof ArchiveOptions, z.ZodType>;

export const archiveChanges = optionsOf(archiveShape).partial();
export const archiveOptions = archiveChanges.extend({ folder: path });

export const runOptions = optionsOf({
  mode: archiveSettings.mode,
  dryRun: flag,
  confirmDeletes: flag,
  onProgress: callback<Request["onProgress"]>(),
  signal,
}).partial();

const count = wholeNumber(0, Number.MAX_SAFE_INTEGER);
export const pageOptions = optionsOf({ after: count, limit: count }).partial();

export const conflictChoice = z.object({ keep: oneOf(["cms", "file", "current"]) });
