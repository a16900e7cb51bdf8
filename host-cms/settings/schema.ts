export { settingsSchema } from "../features/settings.ts";
