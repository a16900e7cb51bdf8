/** What `Offprint` and its methods accept. */
import { z } from "zod";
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
} from "../core/index.ts";
import { type ArchiveOptions, parseMode, SYNC_MODES } from "./options.ts";
import type { SyncRequest } from "./plan/rules.ts";
import { LIBRARY_REMEDIES } from "./remedies.ts";

/** The options that are also settings of the CMS, under the same names. */
export const archiveSettings = {
  mode: spellingOf(SYNC_MODES, parseMode),
  types: z.array(text, { error: 'must be a list such as ["page", "post"], or null for all' }).nullable(),
  drafts: flag,
  polling: flag,
  rescanSeconds: wholeNumber(1, 86_400),
};

const remedyTexts = Object.entries(LIBRARY_REMEDIES).map(
  ([name, wording]) => [name, text.default(wording)] as const,
);

const archiveShape = {
  folder: path,
  name: anyText,
  ...archiveSettings,
  // A program may also give a fraction. The maximum is the longest that a timer can wait.
  rescanSeconds: z.union([archiveSettings.rescanSeconds, z.number().gt(0).max(2_147_483)], {
    error: "must be a number of seconds above 0, and at most 2147483",
  }),
  serialisers: anyObject<ArchiveOptions["serialisers"]>(),
  remedies: optionsOf(Object.fromEntries(remedyTexts)),
  onEvent: callback<ArchiveOptions["onEvent"]>(),
  readForeign: callback<ArchiveOptions["readForeign"]>(),
  fs: anyObject<ArchiveOptions["fs"]>(),
} satisfies Record<keyof ArchiveOptions, z.ZodType>;

export const archiveOptionsSchema = optionsOf(archiveShape).partial().extend({ folder: path });

export const runOptionsSchema = optionsOf({
  mode: archiveSettings.mode,
  dryRun: flag,
  confirmDeletes: flag,
  onProgress: callback<SyncRequest["onProgress"]>(),
  signal,
}).partial();

const count = wholeNumber(0, Number.MAX_SAFE_INTEGER);
export const pagingSchema = optionsOf({ after: count, limit: count }).partial();

export const conflictChoiceSchema = z.object({ keep: oneOf(["cms", "file", "current"]) });
