/** Puts the general settings and those of each feature together, as the schema of offprint.json. */
import { resolve } from "node:path";
import { z } from "zod";
import {
  adminSettings,
  GENERAL_ENV_VARIABLES,
  generalSettings,
  mergeSiteProfiles,
  readSiteProfiles,
  SettingsStore,
} from "../settings/index.ts";
import { connectionSettings } from "./connections/index.ts";
import { legacySettings } from "./legacy/index.ts";
import { checkArchiveFolder, MIRROR_ENV_VARIABLES, mirrorSettings } from "./mirror/index.ts";
import { staticSiteSettings } from "./static-site/index.ts";
import { webhookSettings } from "./webhooks/index.ts";

export const settingsSchema = z.object({
  ...generalSettings,
  ...mirrorSettings,
  ...adminSettings,
  ...legacySettings,
  ...staticSiteSettings,
  ...webhookSettings,
  ...connectionSettings,
});

export type Settings = z.infer<typeof settingsSchema>;

/** Some settings as given in flags or a form, not yet checked. */
export type SettingValues = Partial<Record<keyof Settings, unknown>>;

export class SiteSettings extends SettingsStore<Settings> {
  constructor(dir: string, flags: SettingValues, env: NodeJS.ProcessEnv) {
    const variables = { ...GENERAL_ENV_VARIABLES, ...MIRROR_ENV_VARIABLES };
    const offered = ({ archive }: Settings) => mergeSiteProfiles(readSiteProfiles(resolve(dir, archive)));
    super({ schema: settingsSchema, variables, offered, check: checkArchiveFolder }, dir, flags, env);
  }
}
