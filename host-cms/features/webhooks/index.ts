/** Receives webhooks from another CMS, and saves their content as nodes. */

export { serveWebhooks } from "./serve.ts";
export { webhookSettings } from "./settings.ts";
