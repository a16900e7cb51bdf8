/** The keys of offprint.json that belong to no feature. Each error message completes a sentence that starts with the key. */
import { z } from "zod";
import { booleanSchema, integerSchema, textSchema } from "../../plugin/core/index.ts";
import { buildSettingSchemas } from "../../plugin/static-site/index.ts";
import { timeZoneSchema } from "./time-zone.ts";

export const generalSettings = {
  siteName: textSchema.default("Offprint"),
  language: textSchema.default("en"),
  /** The time zone in which people see and type dates. They are always stored in UTC. */
  timeZone: timeZoneSchema.default("UTC"),
  /** The site's public address, for the feed, the sitemap and canonical links. */
  baseUrl: buildSettingSchemas.baseUrl,
  /** Site paths, in place of the menu made from folders and top-level pages. */
  menu: z.array(textSchema, { error: 'must be a list of paths such as ["about", "tags/news"]' }).optional(),
  pageSize: integerSchema(1, 1000).default(20),
  host: textSchema.default("127.0.0.1"),
  port: integerSchema(0, 65535).default(3000),
  trustProxy: booleanSchema.default(false),
  logRequests: booleanSchema.default(false),
};

export type GeneralSettings = z.infer<z.ZodObject<typeof generalSettings>>;

/** Environment variables, each with the key that it sets. Of two for one key, the later wins. */
export const GENERAL_ENV_VARIABLES = { PORT: "port", OFFPRINT_PORT: "port", OFFPRINT_HOST: "host" } as const;

export const adminSettings = {
  /** Answer for /admin only to a browser on the server's own machine. */
  adminLoopbackOnly: booleanSchema.default(false),
};
