/** Requests to WordPress's REST API. Whatever is not WordPress's own JSON is an error, since much of it has status 200. */
import { isObject, OffprintError } from "../../core/index.ts";
import { type RemoteFailure, type RemoteOptions, remoteError } from "../connections/index.ts";
import {
  type HttpAnswer,
  HttpClient,
  HttpError,
  type HttpRequest,
  isPublicAddress,
  urlForMessage,
} from "../http/index.ts";
import { htmlToText } from "./text.ts";

export type Query = Record<string, string | number | boolean | undefined>;

export const SECRET_HINT = "an application password, from Users > Profile in WordPress";
const LOGIN_REFUSED = `WordPress did not accept the login. Check the user's name and the password, which must be ${SECRET_HINT}. If both are right, the web server may be dropping the Authorization header.`;

/** An error that WordPress itself reported. */
export class RestError extends OffprintError {
  /** WordPress's name for it, such as `rest_post_invalid_id`. */
  readonly restCode: string;
  readonly status: number;
  readonly data: Record<string, unknown>;

  constructor(status: number, { code, message, data }: Record<string, unknown>) {
    const failure: RemoteFailure =
      status === 401
        ? "remote-login"
        : status >= 500 && !/^rest_(?:upload|trash)/.test(String(code))
          ? "remote-unavailable"
          : "remote-refused";
    const words = htmlToText(String(message)).slice(0, 300);
    super(failure, status === 401 ? LOGIN_REFUSED : `WordPress answered ${status}: ${words}`);
    [this.restCode, this.status, this.data] = [String(code), status, isObject(data) ? data : {}];
  }
}

/** Whether WordPress said that this login may not do that, or that there is no such route. */
export const isForbidden = (error: unknown) =>
  error instanceof RestError && [401, 403, 404].includes(error.status);

/** Undefined if the body is not JSON. Plugins often print a byte-order mark or blank lines before it. */
export function jsonOf({ body }: HttpAnswer): unknown {
  try {
    return JSON.parse(body.toString().trimStart());
  } catch {
    return undefined;
  }
}

export function foreignAnswer({ status, url, body }: HttpAnswer): OffprintError {
  const start = body.toString("utf8", 0, 200).trimStart();
  const cause = /^[[{]/.test(start)
    ? "JSON that is cut off or not WordPress's. Try again"
    : `${start.startsWith("<") ? "a web page" : "something else"} in place of WordPress's data. The site may be in maintenance, or a firewall, a login page or a PHP error is in the way. Open it in a browser`;
  const error = remoteError("remote-unavailable", `${urlForMessage(url)} answered ${status} with ${cause}.`);
  return Object.assign(error, { status });
}

/** The first form works with any permalink setting. A few servers let only the second through. */
export const restRoots = (site: string) => [`${site}/?rest_route=`, `${site}/wp-json`];

export function restUrl(root: string, route: string, query: Query = {}): string {
  const given = Object.entries(query).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, String(value)]],
  );
  return given.length === 0
    ? root + route
    : `${root}${route}${root.includes("?") ? "&" : "?"}${new URLSearchParams(given)}`;
}

export class RestApi {
  readonly http: HttpClient;
  /** What a route is appended to. `loadSite` chooses it. */
  root: string;
  readonly #origin: string;
  readonly #secrets: string[];

  constructor({ url, user, secret, signal }: RemoteOptions) {
    const site = new URL(url);
    const login = Buffer.from(`${user}:${secret}`).toString("base64");
    this.#secrets = [login, secret];
    this.#origin = site.origin;
    this.root = `${url}/?rest_route=`;
    this.http = new HttpClient({
      credentials: {
        origin: site.origin,
        authorization: `Basic ${login}`,
      },
      // The site names the hosts of its media, and must not be able to name one inside the owner's network.
      allowAddress: (address, { hostname }) => hostname === site.hostname || isPublicAddress(address),
      signal,
    });
  }

  /** Gives the JSON of a successful answer. `route` starts with a slash. */
  async send(
    route: string,
    query: Query,
    request: HttpRequest = {},
  ): Promise<{ json: object; answer: HttpAnswer }> {
    const headers = { accept: "application/json", "cache-control": "no-cache", ...request.headers };
    const answer = await this.http
      .request(restUrl(this.root, route, query), { ...request, headers })
      .catch((cause) => {
        throw cause instanceof HttpError
          ? remoteError("remote-unavailable", cause.message, { cause })
          : cause;
      });
    if (answer.url.origin !== this.#origin) {
      const message = `the site redirects to ${answer.url.origin}, where the password is not sent. If it has moved there, change the connection's "url".`;
      throw remoteError("remote-unavailable", message);
    }
    const json = jsonOf(answer);
    if (isObject(json) && answer.status >= 400 && typeof json.code === "string") {
      // A plugin's error may quote the request.
      const message = this.#secrets.reduce(
        (text, secret) => text.replaceAll(secret, "…"),
        String(json.message),
      );
      throw new RestError(answer.status, { ...json, message });
    }
    if (answer.status === 413)
      throw remoteError("remote-refused", "it is larger than the web server accepts (413). Make it smaller.");
    if (answer.status >= 300 || typeof json !== "object" || json === null) throw foreignAnswer(answer);
    return { json, answer };
  }

  async get<T>(route: string, query: Query = {}): Promise<T> {
    return (await this.send(route, query)).json as T;
  }

  /** Sends JSON, and gives the item that it made or changed. */
  async post<T>(route: string, values: object, query: Query = {}): Promise<T> {
    const request = {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(values),
    };
    return this.item(route, query, request);
  }

  /** A request whose answer must be one item. A redirect or a cache may turn it into a list, or into the index. */
  async item<T>(route: string, query: Query, request?: HttpRequest): Promise<T> {
    const { json, answer } = await this.send(route, query, request);
    if (!("id" in json) || typeof json.id !== "number") throw foreignAnswer(answer);
    return json as T;
  }
}
