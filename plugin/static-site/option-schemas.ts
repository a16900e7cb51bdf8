/** What the functions of `offprint/site` accept. */
import { z } from "zod";
import {
  abortSignalSchema,
  anyObjectSchema,
  anyTextSchema,
  booleanSchema,
  enumListSchema,
  enumSchema,
  functionSchema,
  optionsSchema,
  pathSchema,
  webUrlSchema,
} from "../core/index.ts";
import type { FieldSerialisers } from "../format/index.ts";
import type { Minifier } from "./build/minify.ts";
import {
  type BuildOptions,
  type BuildRunOptions,
  FILE_LAYOUTS,
  LINK_STYLES,
  WEB_SERVERS,
} from "./build/options.ts";
import type { PublishOptions } from "./publish/publish.ts";
import type { ParamsProvider } from "./rules/rule.ts";
import type { RendererOptions } from "./xsl-renderer.ts";

/** The options that are also settings of the CMS, with their defaults. */
export const buildSettingSchemas = {
  layout: enumSchema(FILE_LAYOUTS).default("file"),
  links: enumSchema(LINK_STYLES).default("relative"),
  baseUrl: webUrlSchema.optional(),
  minify: booleanSchema.default(false),
  serverRules: enumListSchema(WEB_SERVERS),
};

const minifier = z.custom<Minifier | false>(
  (value) => value === false || typeof value === "function",
  "must be a function, or false",
);

/** A provider may also be a list or a range, like a rule's own `params`. */
const provider = z.custom<ParamsProvider>((value) => Object(value) === value, "must be a function");

/** Also what `cleanBuild` takes, so that one object can serve both. */
export const buildOptionsSchema = optionsSchema({
  out: pathSchema,
  cacheFolder: pathSchema,
  ...buildSettingSchemas,
  release: anyTextSchema.default(""),
  renderer: functionSchema<BuildOptions["renderer"]>().optional(),
  // The builder checks each rule.
  pages: z.custom<BuildOptions["pages"]>().optional(),
  providers: z.record(z.string(), provider, { error: "must be an object of functions" }).optional(),
  minifiers: optionsSchema({ html: minifier, css: minifier, js: minifier }).partial().optional(),
} satisfies Record<keyof BuildOptions, z.ZodType>);

export const buildRunOptionsSchema = optionsSchema({
  make: z.union([z.enum(["all", "existing", "none"]), z.array(z.string())], {
    error: "must be one of all, existing, none, or a list of routes",
  }),
  quick: booleanSchema,
  force: booleanSchema,
  onProgress: functionSchema<BuildRunOptions["onProgress"]>(),
  signal: abortSignalSchema,
} satisfies Record<keyof BuildRunOptions, z.ZodType>).partial();

export const cleanBuildOptionsSchema = optionsSchema({ dryRun: booleanSchema }).partial();

/** An empty path is allowed, since an unset variable gives one. It means the current folder, or no cache. */
export const rendererOptionsSchema = optionsSchema({
  baseFolder: anyTextSchema,
  cacheFolder: anyTextSchema.optional(),
  serialisers: anyObjectSchema<FieldSerialisers>().optional(),
} satisfies Record<keyof RendererOptions, z.ZodType>);

export const publishOptionsSchema = optionsSchema({
  folder: pathSchema,
  target: anyTextSchema,
  baseFolder: anyTextSchema,
  cacheFolder: anyTextSchema,
  endpoint: anyTextSchema,
  region: anyTextSchema,
  caFile: anyTextSchema,
  env: anyObjectSchema<PublishOptions["env"]>(),
  dryRun: booleanSchema,
  force: booleanSchema,
  confirm: functionSchema<PublishOptions["confirm"]>(),
  onProgress: functionSchema<PublishOptions["onProgress"]>(),
} satisfies Record<keyof PublishOptions | "cacheFolder", z.ZodType>)
  .partial()
  .extend({ folder: pathSchema, target: anyTextSchema });
