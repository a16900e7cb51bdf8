import { createHmac } from "node:crypto";
import { remoteError } from "../connections/index.ts";
import { type HttpAnswer, HttpClient, HttpError } from "../http/index.ts";
import { asObject, asText, type JsonObject } from "../webhooks/payload.ts";

export const ADMIN_API_PATH = "/ghost/api/admin/";
export const KEY_HINT = "the Admin API key of a custom integration, from Settings > Integrations";

const PAGE_SIZE = 100;
/** Ghost takes a token for at most five minutes. */
const TOKEN_SECONDS = 300;

export type GhostResource = "posts" | "pages";

/** The short-lived JSON Web Token that is sent in place of the key. */
function tokenFor(key: string, now: number): string {
  const [kid, secret = ""] = key.split(":");
  const iat = Math.floor(now / 1000) - 10;
  const signed = [
    { alg: "HS256", typ: "JWT", kid },
    { iat, exp: iat + TOKEN_SECONDS, aud: "/admin/" },
  ]
    .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"))
    .join(".");
  return `${signed}.${createHmac("sha256", Buffer.from(secret, "hex")).update(signed).digest("base64url")}`;
}

export function jsonOfAnswer({ body }: HttpAnswer): JsonObject {
  try {
    return asObject(JSON.parse(body.toString()));
  } catch {
    return {};
  }
}

/** Reads from Ghost's Admin API. An answer that is not Ghost's own is an error, never an empty list. */
export class GhostAdminApi {
  readonly http: HttpClient;
  readonly #base: string;
  /** Ghost's clock less ours, since Ghost judges a token's age by its own. */
  #clockOffset = 0;

  constructor(url: string, secret: string, signal?: AbortSignal) {
    const key = secret.trim();
    if (!/^[\da-f]{24}:[\da-f]{64}$/i.test(key))
      throw remoteError("remote-login", `the secret is not a key of the form id:secret. Use ${KEY_HINT}.`);
    const authorization = (): string => `Ghost ${tokenFor(key, Date.now() + this.#clockOffset)}`;
    this.http = new HttpClient({ credentials: { origin: url, authorization }, signal });
    this.#base = url + ADMIN_API_PATH;
  }

  /** The site's title and public address. Ask for this first: it needs no login, and tells Ghost's time. */
  async site(): Promise<JsonObject> {
    return asObject((await this.get("site", {}, true)).site);
  }

  /** The answer for a resource, such as `settings`, which it holds under that name. */
  async get(resource: string, query: Record<string, string> = {}, anonymous = false): Promise<JsonObject> {
    const url = `${this.#base}${resource}/?${new URLSearchParams(query)}`;
    const answer = await this.http.request(url, { anonymous }).catch((cause: unknown) => {
      throw cause instanceof HttpError ? remoteError("remote-unavailable", cause.message, { cause }) : cause;
    });
    this.#clockOffset = Date.parse(answer.headers.date ?? "") - Date.now() || 0;
    const body = jsonOfAnswer(answer);
    if (answer.status === 200 && typeof body[resource] === "object") return body;

    const reason = asText(asObject(Array.isArray(body.errors) && body.errors[0]).message).replace(/\.$/, "");
    if (reason && [401, 403].includes(answer.status))
      throw remoteError("remote-login", `the key was refused ("${reason}"). Use ${KEY_HINT}.`);
    const what = reason ? `"${reason}"` : "something that is not Ghost's Admin API";
    const remedy = "Check the address, and try again when the site is up.";
    throw remoteError(
      "remote-unavailable",
      `${this.#base}${resource}/ answered ${answer.status} with ${what}. ${remedy}`,
    );
  }

  /**
   * All posts or pages, in every status. Each request asks for the ids after the last one, so that a post that is
   * deleted meanwhile makes us skip no other.
   */
  async *list(resource: GhostResource, query: Record<string, string>): AsyncGenerator<JsonObject[]> {
    for (let after = ""; ; ) {
      const filter = after && { filter: `id:>'${after}'` };
      const body = await this.get(resource, {
        order: "id asc",
        limit: String(PAGE_SIZE),
        ...query,
        ...filter,
      });
      const posts = Object.values(asObject(body)[resource] ?? []).map(asObject);
      const remaining = Number(asObject(asObject(body.meta).pagination).total);
      const last = asText(posts.at(-1)?.id);
      const isLast = posts.length >= remaining;
      if (!isLast && !(last > after && /^\w+$/.test(last)))
        throw remoteError("remote-unavailable", `the list of ${resource} was cut off. Try again.`);
      yield posts;
      if (isLast) return;
      after = last;
    }
  }
}
