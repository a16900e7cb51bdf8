import { createHash, randomBytes } from "node:crypto";
import { createWriteStream } from "node:fs";
import { mkdir, rename, rm } from "node:fs/promises";
import type { Agent, IncomingHttpHeaders, IncomingMessage } from "node:http";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { LIMITS } from "../../core/index.ts";
import { HttpError, networkError, urlForMessage } from "./errors.ts";
import { bodyChunks, exchange } from "./exchange.ts";
import { type HttpOptions, type HttpRequest, isRead } from "./options.ts";

const ANSWER_BYTES = 64 * 1024 * 1024;
const REDIRECTS = [301, 302, 303, 307, 308];

interface AnswerHead {
  status: number;
  headers: IncomingHttpHeaders;
  /** Where the answer came from, after redirects. */
  url: URL;
}
export type HttpAnswer = AnswerHead & { body: Buffer };
export type HttpDownload = AnswerHead & { size: number; sha256: string };

function webUrl(address: string | URL, base?: URL): URL {
  const url = URL.canParse(String(address), base?.href) ? new URL(address, base) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw new HttpError("http-bad-url", url ?? "", "only http and https addresses can be fetched.");
  // Node would send a login that the URL holds.
  return Object.assign(url, { username: "", password: "" });
}

/** Milliseconds. A date is compared with the server's own clock. */
function retryAfter({ "retry-after": value, date }: IncomingHttpHeaders): number | undefined {
  if (!value) return undefined;
  const ms = /^\d+$/.test(value)
    ? Number(value) * 1000
    : Date.parse(value) - (Date.parse(date ?? "") || Date.now());
  return Number.isNaN(ms) ? undefined : Math.max(ms, 0);
}

async function saveFile(chunks: AsyncIterable<Buffer>, path: string) {
  const partial = join(dirname(path), `.${randomBytes(8).toString("hex")}.tmp`);
  const hash = createHash("sha256");
  let size = 0;
  await mkdir(dirname(path), { recursive: true });
  try {
    await pipeline(async function* () {
      for await (const chunk of chunks) {
        hash.update(chunk);
        size += chunk.length;
        yield chunk;
      }
    }, createWriteStream(partial));
    await rename(partial, path);
  } finally {
    await rm(partial, { force: true });
  }
  return { size, sha256: hash.digest("hex") };
}

/** Every failure is an `HttpError`. Call `close` at the end, to drop idle connections. */
export class HttpClient {
  readonly #options: HttpOptions;
  readonly #agents = new Map<string, Agent>();
  /** By origin: the wait that a busy server asked for, which holds back all requests to it. */
  readonly #pauses = new Map<string, Promise<void>>();
  readonly #queue: (() => void)[] = [];
  #running = 0;

  constructor(options: HttpOptions = {}) {
    this.#options = options;
  }

  /** The whole answer, with any status. Only a 429 or 503 that persists is thrown, as `http-busy`. */
  request(address: string | URL, request: HttpRequest = {}): Promise<HttpAnswer> {
    return this.#inTurn(async () => {
      const { url, response } = await this.#follow(webUrl(address), request);
      const chunks: Buffer[] = [];
      if (request.method === "HEAD") response.resume();
      else
        for await (const chunk of bodyChunks(url, response, request.maxBytes ?? ANSWER_BYTES))
          chunks.push(chunk);
      return {
        status: response.statusCode ?? 0,
        headers: response.headers,
        url,
        body: Buffer.concat(chunks),
      };
    });
  }

  /** Hands a file's bytes to `consume` as they arrive. Any status but 200 is `http-status`. */
  receive<T>(
    address: string | URL,
    consume: (chunks: AsyncIterable<Buffer>, head: AnswerHead) => Promise<T>,
    request: HttpRequest = {},
  ): Promise<T> {
    return this.#inTurn(async () => {
      // Some servers label a stored .gz file as compressed for transport. Asking for none keeps its bytes.
      const headers = { "accept-encoding": "identity", ...request.headers };
      const { url, response } = await this.#follow(webUrl(address), { ...request, headers });
      const status = response.statusCode ?? 0;
      try {
        if (status !== 200) throw new HttpError("http-status", url, `the server answered ${status}.`, status);
        const chunks = bodyChunks(url, response, request.maxBytes ?? LIMITS.uploadBytes);
        return await consume(chunks, { status, headers: response.headers, url });
      } finally {
        if (!response.readableEnded) response.destroy();
      }
    });
  }

  /** `receive` into the file `path`, which appears whole or not at all. */
  download(address: string | URL, path: string, request: HttpRequest = {}): Promise<HttpDownload> {
    return this.receive(
      address,
      async (chunks, head) => ({ ...head, ...(await saveFile(chunks, path)) }),
      request,
    );
  }

  close(): void {
    for (const agent of this.#agents.values()) agent.destroy();
    this.#agents.clear();
  }

  async #inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (this.#running < (this.#options.concurrency ?? 4)) this.#running++;
    else await new Promise<void>((start) => this.#queue.push(start));
    try {
      return await work();
    } finally {
      const next = this.#queue.shift();
      if (next) next();
      else this.#running--;
    }
  }

  async #follow(first: URL, request: HttpRequest): Promise<{ url: URL; response: IncomingMessage }> {
    const { maxRedirects = 5 } = this.#options;
    for (let url = first, hops = 0; ; hops++) {
      const response = await this.#retrying(url, request);
      const { location } = response.headers;
      if (!location || !REDIRECTS.includes(response.statusCode ?? 0)) return { url, response };
      response.destroy();
      // Node reads headers as Latin-1, and browsers read this one as UTF-8.
      url = webUrl(
        location.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`),
        url,
      );
      const fault = isRead(request)
        ? hops >= maxRedirects && `it redirects more than ${maxRedirects} times.`
        : `a write was redirected to ${urlForMessage(url)}. Use the site's current address.`;
      if (fault) throw new HttpError("http-redirect", first, fault, response.statusCode);
    }
  }

  async #retrying(url: URL, request: HttpRequest): Promise<IncomingMessage> {
    const { retries = 3, maxRetryAfterMs = 60_000, signal } = this.#options;
    const wait = this.#options.sleep ?? ((ms) => sleep(ms, undefined, { signal }));
    for (let attempt = 0; ; attempt++) {
      await this.#pauses.get(url.origin);
      const response = await exchange(url, request, this.#options, await this.#agentFor(url));
      const status = response.statusCode;
      if (status !== 429 && status !== 503) return response;
      response.destroy();
      const asked = retryAfter(response.headers);
      const ms = asked ?? 500 * 2 ** attempt;
      // A proxy may answer 503 to a write that has arrived, so only 429 lets a write be repeated.
      if (attempt >= retries || ms > maxRetryAfterMs || (status === 503 && !isRead(request))) {
        const state = status === 429 ? "asks for fewer requests" : "is down for maintenance, or overloaded";
        const when = asked ? `in ${Math.ceil(asked / 1000)} s` : "later";
        throw new HttpError("http-busy", url, `the server ${state} (${status}). Try again ${when}.`, status);
      }
      this.#pauses.set(
        url.origin,
        wait(ms).catch((error) => Promise.reject(networkError(url, error))),
      );
    }
  }

  async #agentFor({ protocol }: URL): Promise<Agent> {
    const transport = protocol === "https:" ? await import("node:https") : await import("node:http");
    const agent = this.#agents.get(protocol) ?? new transport.Agent({ keepAlive: true });
    this.#agents.set(protocol, agent);
    return agent;
  }
}
