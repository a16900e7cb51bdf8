/** What `Offprint` and its methods accept. */
import { z } from "zod";
import {
  abortSignalSchema,
  anyObjectSchema,
  anyTextSchema,
  booleanSchema,
  enumSchema,
  functionSchema,
  integerSchema,
  looseEnumSchema,
  optionsSchema,
  pathSchema,
  textSchema,
} from "../core/index.ts";
import { type ArchiveOptions, parseMode, SYNC_MODES } from "./options.ts";
import type { SyncRequest } from "./plan/rules.ts";
import { LIBRARY_REMEDIES } from "./remedies.ts";
import type { VerifyOptions } from "./verify/inspect.ts";

/** The options that are also settings of the CMS, under the same names. */
export const archiveSettings = {
  mode: looseEnumSchema(SYNC_MODES, parseMode),
  types: z
    .array(textSchema, { error: 'must be a list such as ["page", "post"], or null for all' })
    .nullable(),
  drafts: booleanSchema,
  polling: booleanSchema,
  rescanSeconds: integerSchema(1, 86_400),
};

const remedyTexts = Object.entries(LIBRARY_REMEDIES).map(
  ([name, wording]) => [name, textSchema.default(wording)] as const,
);

const archiveShape = {
  folder: pathSchema,
  name: anyTextSchema,
  ...archiveSettings,
  // A program may also give a fraction. The maximum is the longest that a timer can wait.
  rescanSeconds: z.union([archiveSettings.rescanSeconds, z.number().gt(0).max(2_147_483)], {
    error: "must be a number of seconds above 0, and at most 2147483",
  }),
  serialisers: anyObjectSchema<ArchiveOptions["serialisers"]>(),
  remedies: optionsSchema(Object.fromEntries(remedyTexts)),
  onEvent: functionSchema<ArchiveOptions["onEvent"]>(),
  readForeign: functionSchema<ArchiveOptions["readForeign"]>(),
  siteName: functionSchema<ArchiveOptions["siteName"]>(),
  fs: anyObjectSchema<ArchiveOptions["fs"]>(),
} satisfies Record<keyof ArchiveOptions, z.ZodType>;

export const archiveOptionsSchema = optionsSchema(archiveShape).partial().extend({ folder: pathSchema });

export const runOptionsSchema = optionsSchema({
  mode: archiveSettings.mode,
  dryRun: booleanSchema,
  confirmDeletes: booleanSchema,
  onProgress: functionSchema<SyncRequest["onProgress"]>(),
  signal: abortSignalSchema,
}).partial();

export const verifyOptionsSchema = optionsSchema({
  repair: booleanSchema,
  accept: booleanSchema,
  onProgress: functionSchema<VerifyOptions["onProgress"]>(),
  signal: abortSignalSchema,
  openScratchHost: functionSchema<VerifyOptions["openScratchHost"]>(),
  spareCopies: functionSchema<VerifyOptions["spareCopies"]>(),
  isServed: functionSchema<VerifyOptions["isServed"]>(),
}).partial();

const count = integerSchema(0, Number.MAX_SAFE_INTEGER);
export const pagingSchema = optionsSchema({ after: count, limit: count }).partial();

export const conflictChoiceSchema = z.object({ keep: enumSchema(["cms", "file", "current"]) });
