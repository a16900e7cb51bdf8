/** Adds a connection: finds out what runs at an address, checks the login, and writes the setting. */
import { errorCode } from "../../../plugin/core/index.ts";
import { slugOf } from "../../../plugin/format/index.ts";
import { type RemoteAdapter, remoteSiteId } from "../../../plugin/hosts/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import { requireMirror } from "../mirror/index.ts";
import type { Site } from "../site.ts";
import { loadAdapter, rememberSecret, requireSafeUrl, secretOf } from "./adapters.ts";
import { openRemote } from "./open.ts";
import {
  CONNECTION_KINDS,
  CONNECTION_NAME,
  type Connection,
  type ConnectionConfig,
  connectionFromConfig,
  connectionsOf,
  VARIABLE_NAME,
} from "./settings.ts";

const FIRST_VARIABLE = "OFFPRINT_SECRET";

export interface NewConnection
  extends Partial<Pick<Connection, "name" | "user" | "prefix" | "secretEnv" | "allowHttp">> {
  url: string;
  /** Takes the place of the environment variable. */
  secret?: string;
  /** Asked if there is neither. */
  askSecret(adapter: RemoteAdapter, secretEnv: string): Promise<string>;
  /** How a person gives the user, and allows plain HTTP. */
  remedies: { user: string; http: string };
  signal?: AbortSignal;
}

const badInput = (message: string) => new OffprintError("bad-input", message);

function addressOf(typed: string): string {
  const text = /^[a-z][a-z\d+.-]*:\/\//i.test(typed.trim()) ? typed.trim() : `https://${typed.trim()}`;
  if (!URL.canParse(text) || !/^https?:/i.test(text))
    throw badInput("that is not a site's address. Give one such as https://example.org.");
  return new URL(text).href.replace(/[?#].*/, "").replace(/\/+$/, "");
}

async function detect(url: string, signal?: AbortSignal) {
  let failure: unknown;
  for (const kind of CONNECTION_KINDS) {
    const adapter = await loadAdapter(kind);
    try {
      const found = await adapter.detect(url, { signal });
      if (found) return { kind, adapter, url: found.replace(/\/+$/, "") };
    } catch (error) {
      if (errorCode(error) === "failed") throw error;
      failure ??= error;
    }
  }
  const message = `neither WordPress nor Ghost answers at ${url}. Give the address of the site's front page, and check that no plugin or firewall blocks its API.`;
  throw failure ?? new OffprintError("not-found", message);
}

/** `blog` for blog.example.org, and `example` for www.example.org. */
function unusedName(site: Site, { kind, url }: Pick<Connection, "kind" | "url">): string {
  const label = slugOf(remoteSiteId(url).replace(/[.:/].*/, "")).slice(0, 50);
  const stem = /^[a-z][\w-]*$/.test(label) && label !== "localhost" ? label : kind;
  const { connections } = site.settings.current;
  let name = stem;
  for (let number = 2; Object.hasOwn(connections, name); number++) name = `${stem}-${number}`;
  return name;
}

/** Connecting to the same site again changes only what is given. */
function configFor(site: Site, given: NewConnection, found: Pick<Connection, "kind" | "url">) {
  const { connections, webhooks } = site.settings.current;
  const all = connectionsOf(site);
  const known = all.find(({ siteId }) => siteId === remoteSiteId(found.url));
  const name = given.name ?? known?.name ?? unusedName(site, found);
  if (!CONNECTION_NAME.test(name)) throw badInput("a connection's name is made of letters, digits, - and _.");
  if (known && name !== known.name) throw badInput(`${found.url} is connected already, as "${known.name}".`);
  if (!known && Object.hasOwn(connections, name))
    throw badInput(`"${name}" is the connection to ${connections[name]?.url}. Choose another name.`);
  const before = known && connections[name];
  const hooks = Object.values(webhooks).filter(({ kind }) => kind === found.kind);
  // Another connection's secret must never be sent here.
  const ownVariable =
    all.length === 0 ? FIRST_VARIABLE : `${FIRST_VARIABLE}_${name.toUpperCase().replaceAll("-", "_")}`;
  const config: ConnectionConfig = {
    ...before,
    ...found,
    user: given.user ?? before?.user,
    secretEnv: given.secretEnv ?? before?.secretEnv ?? ownVariable,
    prefix: given.prefix ?? (before ?? (hooks.length === 1 ? hooks[0] : undefined))?.prefix,
    allowHttp: given.allowHttp || before?.allowHttp,
  };
  if (!VARIABLE_NAME.test(config.secretEnv))
    throw badInput(
      "give the name of the environment variable that holds the secret, and not the secret itself.",
    );
  return { name, config };
}

/** Pulls nothing yet. The setting is written only once the login has worked. */
export async function addConnection(site: Site, given: NewConnection) {
  const { remedies, signal } = given;
  requireMirror(site);
  const typed = addressOf(given.url);
  const allowHttp = given.allowHttp || connectionsOf(site).find(({ url }) => url === typed)?.allowHttp;
  requireSafeUrl(typed, allowHttp, remedies.http);
  const { adapter, ...found } = await detect(typed, signal);
  requireSafeUrl(found.url, allowHttp, remedies.http);
  const hostOf = (url: string) => remoteSiteId(new URL(url).origin);
  if (hostOf(found.url) !== hostOf(typed)) {
    const message = `${typed} says that its ${adapter.label} is at ${found.url}, so no secret was sent. If that is right, connect to that address.`;
    throw new OffprintError("other-origin", message);
  }
  const { name, config } = configFor(site, given, found);
  if (!adapter.needsUser) config.user = undefined;
  else if (!config.user)
    throw badInput(`${found.url} runs ${adapter.label}, which needs a user name. ${remedies.user}.`);
  const connection = connectionFromConfig(name, config);
  const secret =
    given.secret?.trim() || secretOf(site, connection) || (await given.askSecret(adapter, config.secretEnv));
  const { remoteSite } = await openRemote(site, connection, { dryRun: true, signal, secret });
  rememberSecret(site, connection, secret);
  await site.settings.update({ connections: { ...site.settings.current.connections, [name]: config } });
  return { connection, adapter, remoteSite, isSecretSet: site.env[config.secretEnv]?.trim() === secret };
}
