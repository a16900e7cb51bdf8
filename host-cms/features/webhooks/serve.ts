import type { FastifyInstance, FastifyRequest } from "fastify";
import { errorCode, errorMessage, hashOf } from "../../../plugin/core/index.ts";
import { WEBHOOK_SENDERS, type WebhookChange } from "../../../plugin/hosts/index.ts";
import { decodeNonHtmlText } from "../../../plugin/html/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import type { ServerContext } from "../server-context.ts";
import type { Site } from "../site.ts";
import { storeWebhookChange, type WebhookReceipt } from "./store.ts";

/** The error codes for an entry whose body cannot be stored. */
const BODY_ERROR_CODES = ["too-deep", "too-large", "bad-markup", "bad-input"];

function parseJson(body: Buffer): unknown {
  try {
    return JSON.parse(decodeNonHtmlText(body).text);
  } catch (error) {
    throw new OffprintError("bad-json", `the delivery is not JSON: ${errorMessage(error)}.`);
  }
}

async function receive(site: Site, name: string, request: FastifyRequest): Promise<WebhookReceipt> {
  const { webhooks, language } = site.settings.current;
  const hook = Object.hasOwn(webhooks, name) ? webhooks[name] : undefined;
  if (!hook)
    throw new OffprintError(
      "not-found",
      'there is no webhook of that name. Add it to "webhooks" in offprint.json.',
    );
  const [sender, secret] = [WEBHOOK_SENDERS[hook.kind], site.env[hook.secretEnv]];
  const delivery = {
    headers: request.headers,
    body: Buffer.isBuffer(request.body) ? request.body : Buffer.alloc(0),
  };
  if (!secret?.trim())
    throw new OffprintError(
      "unauthorised",
      'this webhook is closed. Set the variable that its "secretEnv" names.',
    );
  if (!sender.isGenuine(delivery, secret))
    throw new OffprintError("unauthorised", `the secret is missing or wrong. Send ${sender.proof}.`);
  const read = (withoutBody: boolean) =>
    sender.read(parseJson(delivery.body), { ...hook, language, withoutBody }, delivery);
  const store = (change: WebhookChange) =>
    storeWebhookChange(site, { ...hook, name }, change, hashOf(delivery.body));
  try {
    const change = await read(false);
    return typeof change === "string" ? { outcome: "ignored", reason: change } : await store(change);
  } catch (error) {
    // Refusing a delivery that withdraws a page would leave the page public.
    const change = BODY_ERROR_CODES.includes(errorCode(error)) ? await read(true) : undefined;
    if (typeof change !== "object" || change.kind !== "live" || change.input.status !== "draft") throw error;
    const { warnings = [], ...receipt } = await store(change);
    return { ...receipt, warnings: [...warnings, `its body was not taken: ${errorMessage(error)}`] };
  }
}

export async function serveWebhooks(app: FastifyInstance, { site, log }: ServerContext): Promise<void> {
  for (const [name, { secretEnv }] of Object.entries(site.settings.current.webhooks)) {
    if (!site.env[secretEnv]) log.warn(`The webhook "${name}" is closed, because ${secretEnv} is not set.`);
  }
  await app.register(async (hooks) => {
    hooks.removeAllContentTypeParsers();
    hooks.addContentTypeParser("*", { parseAs: "buffer" }, async (_: FastifyRequest, body: Buffer) => body);
    // No sender shows its user the answer, so the log must tell what became of each delivery.
    hooks.post<{ Params: { name: string } }>("/hooks/:name", async (request) => {
      const webhook = request.params.name;
      try {
        const receipt = await receive(site, webhook, request);
        const { outcome, reason, warnings, id: nodeId } = receipt;
        const detail = [outcome, reason, warnings?.join(" ")].filter(Boolean).join(": ");
        log[warnings ? "warn" : "info"]({ webhook, nodeId }, `Webhook ${webhook}: ${detail}`);
        return receipt;
      } catch (error) {
        log.warn({ webhook }, `Webhook ${webhook}: refused: ${errorMessage(error)}`);
        throw error;
      }
    });
  });
}
