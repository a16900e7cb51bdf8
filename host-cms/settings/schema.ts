import { z } from "zod";
import { flag, text, wholeNumber } from "../../plugin/core/index.ts";
import { archiveSettings } from "../../plugin/mirror/index.ts";
import { buildSettings } from "../../plugin/static-site/index.ts";
import { legacySettings } from "../features/legacy/settings.ts";
import { publishingSettings } from "../features/static-site/settings.ts";
import { webhookSettings } from "../features/webhooks/settings.ts";
import { adminSettings } from "../web/admin/settings.ts";

/** The keys of offprint.json, with their defaults. Each message completes a sentence that starts with the key. */
export const settingsSchema = z.object({
  siteName: text.default("Offprint"),
  language: text.default("en"),
  /** The time zone in which people see and type dates. They are always stored in UTC. */
  timeZone: text.default("UTC"),
  /** The site's public address, for the feed, the sitemap and canonical links. */
  baseUrl: buildSettings.baseUrl,
  /** Site paths, in place of the menu made from folders and top-level pages. */
  menu: z.array(text, { error: 'must be a list of paths such as ["about", "tags/news"]' }).optional(),
  pageSize: wholeNumber(1, 1000).default(20),
  host: text.default("127.0.0.1"),
  port: wholeNumber(0, 65535).default(3000),
  trustProxy: flag.default(false),
  logRequests: flag.default(false),
  /** False runs the CMS without the plugin. */
  mirror: flag.default(true),
  archive: text.default("archive"),
  mode: archiveSettings.mode.default("passive"),
  types: archiveSettings.types.default(null),
  drafts: archiveSettings.drafts.default(true),
  polling: archiveSettings.polling.default(false),
  rescanSeconds: archiveSettings.rescanSeconds.default(60),
  ...adminSettings,
  ...legacySettings,
  ...publishingSettings,
  ...webhookSettings,
});

export type Settings = z.infer<typeof settingsSchema>;

/** The settings that the environment can give. */
export const VARIABLES: Partial<Record<keyof Settings, string>> = {
  host: "OFFPRINT_HOST",
  port: "OFFPRINT_PORT",
  archive: "OFFPRINT_ARCHIVE",
  mode: "OFFPRINT_MODE",
};
