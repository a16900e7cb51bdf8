/** What the functions of `offprint/site` accept. */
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
  someOf,
  webAddress,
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
export const buildSettings = {
  layout: oneOf(FILE_LAYOUTS).default("file"),
  links: oneOf(LINK_STYLES).default("relative"),
  baseUrl: webAddress.optional(),
  minify: flag.default(false),
  serverRules: someOf(WEB_SERVERS),
};

const minifier = z.custom<Minifier | false>(
  (value) => value === false || typeof value === "function",
  "must be a function, or false",
);

/** A provider may also be a list or a range, like a rule's own `params`. */
const provider = z.custom<ParamsProvider>((value) => Object(value) === value, "must be a function");

/** Also what `cleanBuild` takes, so that one object can serve both. */
export const buildOptions = optionsOf({
  out: path,
  cacheFolder: path,
  ...buildSettings,
  release: anyText.default(""),
  renderer: callback<BuildOptions["renderer"]>().optional(),
  // The builder checks each rule.
  pages: z.custom<BuildOptions["pages"]>().optional(),
  providers: z.record(z.string(), provider, { error: "must be an object of functions" }).optional(),
  minifiers: optionsOf({ html: minifier, css: minifier, js: minifier }).partial().optional(),
} satisfies Record<keyof BuildOptions, z.ZodType>);

export const buildRunOptions = optionsOf({
  make: z.union([z.enum(["all", "existing", "none"]), z.array(z.string())], {
    error: "must be one of all, existing, none, or a list of routes",
  }),
  quick: flag,
  force: flag,
  onProgress: callback<BuildRunOptions["onProgress"]>(),
  signal,
} satisfies Record<keyof BuildRunOptions, z.ZodType>).partial();

export const cleanOptions = optionsOf({ dryRun: flag }).partial();

/** An empty path is allowed, since an unset variable gives one. It means the current folder, or no cache. */
export const rendererOptions = optionsOf({
  baseFolder: anyText,
  cacheFolder: anyText.optional(),
  serialisers: anyObject<FieldSerialisers>().optional(),
} satisfies Record<keyof RendererOptions, z.ZodType>);

export const publishOptions = optionsOf({
  folder: path,
  target: anyText,
  baseFolder: anyText,
  cacheFolder: anyText,
  endpoint: anyText,
  region: anyText,
  caFile: anyText,
  env: anyObject<PublishOptions["env"]>(),
  dryRun: flag,
  force: flag,
  confirm: callback<PublishOptions["confirm"]>(),
  onProgress: callback<PublishOptions["onProgress"]>(),
} satisfies Record<keyof PublishOptions | "cacheFolder", z.ZodType>)
  .partial()
  .extend({ folder: path, target: anyText });
