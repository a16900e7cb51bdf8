/** The keys of offprint.json that belong to no feature. Each error message completes a sentence that starts with the key. */
import type { z } from "zod";
import { anyTextSchema, booleanSchema, integerSchema, textSchema } from "../../plugin/core/index.ts";
import { buildSettingSchemas } from "../../plugin/static-site/index.ts";
import { menuSchema, sectionMenusSchema } from "./menu-settings.ts";
import { timeZoneSchema } from "./time-zone.ts";

export const generalSettings = {
  siteName: textSchema.default("Offprint"),
  /** A line beside the name. Here and below, "" turns off what an import has found. */
  tagline: anyTextSchema.trim().default(""),
  /** The URLs of pictures, such as `/files/logo.png`. */
  logo: anyTextSchema.trim().default(""),
  favicon: anyTextSchema.trim().default(""),
  /** HTML for the foot of every page. It is filtered like a body. */
  footer: anyTextSchema.trim().default(""),
  language: textSchema.default("en"),
  /** The time zone in which people see and type dates. They are always stored in UTC. */
  timeZone: timeZoneSchema.default("UTC"),
  /** The site's public address, for the feed, the sitemap and canonical links. */
  baseUrl: buildSettingSchemas.baseUrl,
  /** Site paths and entries, in place of the menu made from folders and top-level pages. */
  menu: menuSchema.optional(),
  sectionMenus: sectionMenusSchema.optional(),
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
