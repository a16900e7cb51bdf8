/** Finds a WordPress and the root of its REST API, with no login. */
import { isObject } from "../../core/index.ts";
import { remoteError } from "../connections/index.ts";
import { type HttpAnswer, type HttpClient, HttpError } from "../http/index.ts";
import { foreignAnswer, jsonOf, restRoots, restUrl } from "./rest-api.ts";

/** What the root of the REST API tells anyone. */
export interface RestIndex {
  name?: string;
  description?: string;
  /** The address that visitors use. Permalinks start with it. */
  home?: string;
  /** Where WordPress's own files are. */
  url?: string;
  timezone_string?: string;
  gmt_offset?: string | number;
  namespaces?: string[];
  authentication?: object;
}

const INDEX_FIELDS = "name,description,home,url,timezone_string,gmt_offset,namespaces,authentication";

interface FoundApi {
  root: string;
  index: RestIndex;
}

/** Security plugins close even the index to visitors. Their refusal still shows that WordPress is there. */
function indexIn(answer: HttpAnswer): RestIndex | undefined {
  const json = jsonOf(answer);
  if (!isObject(json)) return undefined;
  if (Array.isArray(json.namespaces)) return json;
  return [401, 403].includes(answer.status) && typeof json.code === "string" && "data" in json
    ? {}
    : undefined;
}

/** Gives the first answer instead, if no answer is WordPress's. Redirects are followed, so `root` may be elsewhere. */
export async function findApi(http: HttpClient, site: string): Promise<FoundApi | HttpAnswer> {
  const answers: HttpAnswer[] = [];
  for (const root of restRoots(site)) {
    const answer = await http.request(restUrl(root, "/", { _fields: INDEX_FIELDS })).catch((cause) => {
      throw cause instanceof HttpError ? remoteError("remote-unavailable", cause.message, { cause }) : cause;
    });
    const index = indexIn(answer);
    const { origin, pathname, searchParams } = answer.url;
    const found = searchParams.has("rest_route")
      ? `${origin}${pathname}?rest_route=`
      : origin + pathname.replace(/\/$/, "");
    if (index) return { root: found, index };
    answers.push(answer);
  }
  // A redirect that drops the query tells more than the page that it led to.
  return answers.find(({ url }) => url.origin !== new URL(site).origin) ?? (answers[0] as HttpAnswer);
}

export function movedError(from: string, to: string) {
  const message = `${from} redirects to ${to}, and the password is sent only to the address that you give. If that is your site, use its address.`;
  return remoteError("remote-unavailable", message);
}

export async function requireApi(http: HttpClient, site: string): Promise<FoundApi> {
  const found = await findApi(http, site);
  const { origin } = "root" in found ? new URL(found.root) : found.url;
  if (origin !== new URL(site).origin) throw movedError(site, origin);
  if (!("root" in found)) throw foreignAnswer(found);
  return found;
}

/** The site's own address. `address` may be that of any of its pages, or of its admin pages. */
export async function detectWordPress(http: HttpClient, address: string): Promise<string | undefined> {
  const given = new URL(address);
  const path = given.pathname.replace(/\/(?:wp-admin|wp-json|wp-login\.php|index\.php)(?:\/.*)?$|\/+$/, "");
  const found = await findApi(http, given.origin + path);
  if (!("root" in found)) return undefined;
  const root = new URL(found.root);
  const folder = root.pathname.replace(/\/wp-json$|\/(?:index\.php)?$/, "");
  const home = URL.parse(found.index.home ?? "")?.pathname.replace(/\/$/, "");
  const site = root.origin + (home !== undefined && `${folder}/`.startsWith(`${home}/`) ? home : folder);
  const isUpgrade = root.origin === `https://${given.host}`;
  if (root.origin !== given.origin && !isUpgrade) throw movedError(given.origin, site);
  return site;
}
