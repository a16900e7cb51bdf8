import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import type { NodeInput } from "../../core/index.ts";

export interface WebhookDelivery {
  headers: IncomingHttpHeaders;
  /** The bytes as they were sent, which is what a signature covers. */
  body: Buffer;
}

/** When a change was made, in milliseconds by the sender's clock, and then numbers that break a tie. */
export type WebhookOrderKey = [number, ...number[]];

/** A change to one entry. `key` identifies the entry for as long as it exists. */
export type WebhookChange = { key: string; rank: WebhookOrderKey } & (
  | {
      /** `live` is what the sender shows its readers. `draft` is a version that it keeps beside that one. */
      kind: "live" | "draft";
      input: NodeInput;
    }
  | { kind: "deleted" }
);

export interface WebhookSenderOptions {
  /** The site's own language. */
  language: string;
  /** Leaves the body undefined, and so as it is in the node. */
  withoutBody?: boolean;
  /** Strapi's content types to take. */
  models?: string[];
  /** Strapi's field for each part of a node. */
  fields?: Partial<Record<"title" | "alias" | "body" | "description" | "author" | "tags", string>>;
}

/** How one headless CMS authenticates its webhooks and describes a change. */
export interface WebhookSender {
  /** Names the missing credential in the answer to a refused delivery, after the word "Send". */
  proof: string;
  isGenuine(delivery: WebhookDelivery, secret: string): boolean;
  /** The change, or the reason for ignoring the delivery. Throws if it is not in this CMS's format. */
  read(
    payload: unknown,
    options: WebhookSenderOptions,
    delivery: WebhookDelivery,
  ): Promise<WebhookChange | string>;
}

/** For a sender that never uses an id twice, a deletion outranks all else. */
export const LAST_WEBHOOK_ORDER_KEY: WebhookOrderKey = [Number.MAX_SAFE_INTEGER];

/** Compares digests, so that the time taken tells nothing of the secret, not even its length. */
export function isSameSecret(given: string, expected: string): boolean {
  const digest = (text: string): Buffer => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(given), digest(expected));
}

/** Whether `Authorization` holds the secret, with or without "Bearer". */
export function hasBearerSecret({ headers }: WebhookDelivery, secret: string): boolean {
  const bare = (text: string): string => text.replace(/^Bearer +/i, "");
  return isSameSecret(bare(headers.authorization ?? ""), bare(secret));
}
