// One request and its answer, with no redirects and no retries.
import { lookup as systemLookup } from "node:dns";
import type { Agent, IncomingMessage } from "node:http";
import { isIP, type LookupFunction } from "node:net";
import { pipeline, type Readable } from "node:stream";
import { errorCode } from "../../core/index.ts";
import { HttpError, networkError } from "./errors.ts";
import { type HttpOptions, type HttpRequest, isRead } from "./options.ts";

const TIMEOUT_MS = 60_000;
const TOTAL_TIMEOUT_MS = 30 * 60_000;

const refusal = (url: URL, address: string) =>
  new HttpError("http-address-refused", url, `it leads to ${address}, which may not be contacted.`);

function checkedLookup(url: URL, { lookup = systemLookup, allowAddress }: HttpOptions): LookupFunction {
  return (name, options, done) =>
    lookup(name, { ...options, all: true }, (error, found, family) => {
      if (error) return done(error, []);
      const all = typeof found === "string" ? [{ address: found, family: family ?? isIP(found) }] : found;
      const refused = all.find(({ address }) => allowAddress && !allowAddress(address, url));
      if (refused) return done(refusal(url, refused.address), []);
      if (!all[0]) return done(Object.assign(new Error("No address."), { code: "ENOTFOUND" }), []);
      return options.all ? done(null, all) : done(null, all[0].address, all[0].family);
    });
}

function headersFor(url: URL, request: HttpRequest, { credentials }: HttpOptions): Record<string, string> {
  const headers = { "user-agent": "Offprint", "accept-encoding": "gzip, br", ...request.headers };
  if (!credentials || request.anonymous || url.origin !== new URL(credentials.origin).origin) return headers;
  const { authorization } = credentials;
  return { ...headers, authorization: typeof authorization === "string" ? authorization : authorization() };
}

/** Resolves when the headers have come. The caller must read the answer or destroy it. */
export async function exchange(
  url: URL,
  request: HttpRequest,
  options: HttpOptions,
  agent: Agent,
): Promise<IncomingMessage> {
  // Node looks up no address that is written in numbers.
  const literal = url.hostname.replace(/^\[|\]$/g, "");
  if (isIP(literal) && options.allowAddress?.(literal, url) === false) throw refusal(url, literal);
  const transport = url.protocol === "https:" ? await import("node:https") : await import("node:http");
  const { timeoutMs = TIMEOUT_MS, totalTimeoutMs = TOTAL_TIMEOUT_MS, signal } = options;

  return new Promise((resolve, reject) => {
    let answer: IncomingMessage | undefined;
    const sent = transport.request(url, {
      method: request.method,
      headers: headersFor(url, request, options),
      lookup: checkedLookup(url, options),
      timeout: timeoutMs,
      signal,
      // A server may close an idle connection just as it is used again. A write could not safely be repeated then.
      agent: isRead(request) ? agent : false,
    });
    const giveUp = (reason: string) =>
      (answer ?? sent).destroy(new HttpError("http-timeout", url, `${reason} Try again later.`));
    const deadline = setTimeout(giveUp, totalTimeoutMs, `the answer took over ${totalTimeoutMs / 1000} s.`);
    sent.on("close", () => clearTimeout(deadline));
    sent.on("timeout", () => giveUp(`the server sent nothing for ${timeoutMs / 1000} s.`));
    sent.on("response", (response) => {
      answer = response;
      resolve(response);
    });
    sent.on("error", (error) => {
      if (!answer && sent.reusedSocket && errorCode(error) === "ECONNRESET")
        resolve(exchange(url, request, options, agent));
      else reject(networkError(url, error));
    });
    sent.end(request.body);
  });
}

async function decompressed(response: IncomingMessage): Promise<Readable> {
  const encoding = response.headers["content-encoding"]?.trim().toLowerCase() ?? "";
  if (!/^(?:(?:x-)?gzip|deflate|br)$/.test(encoding)) return response;
  const zlib = await import("node:zlib");
  return pipeline(response, encoding === "br" ? zlib.createBrotliDecompress() : zlib.createUnzip(), () => {});
}

/** The answer's bytes, decompressed. Throws if they are too many, or fewer than the server announced. */
export async function* bodyChunks(url: URL, response: IncomingMessage, maxBytes: number) {
  const limit = maxBytes < 2 ** 20 ? `${maxBytes} bytes` : `${Math.round(maxBytes / 2 ** 20)} MB`;
  const tooLarge = () => new HttpError("http-too-large", url, `it is larger than the limit of ${limit}.`);
  try {
    if (Number(response.headers["content-length"]) > maxBytes) throw tooLarge();
    let size = 0;
    for await (const chunk of await decompressed(response)) {
      size += chunk.length;
      if (size > maxBytes) throw tooLarge();
      yield chunk as Buffer;
    }
  } catch (error) {
    response.destroy();
    throw networkError(url, error);
  }
}
