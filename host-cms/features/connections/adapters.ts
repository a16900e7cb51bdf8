import { loadGhostAdapter, loadWordPressAdapter, type RemoteAdapter } from "../../../plugin/hosts/index.ts";
import { OffprintError } from "../../../plugin/index.ts";
import type { Site } from "../site.ts";
import type { Connection } from "./settings.ts";

export function loadAdapter(kind: Connection["kind"]): Promise<RemoteAdapter> {
  return kind === "ghost" ? loadGhostAdapter() : loadWordPressAdapter();
}

/** Throws if a secret sent to `url` could be read on its way, or the address itself holds one. */
export function requireSafeUrl(url: string, allowHttp: boolean | undefined, remedy: string): void {
  const { protocol, hostname, username, password } = new URL(url);
  if (username || password)
    throw new OffprintError(
      "bad-setting",
      "the address holds a user name or password. Give it without them.",
    );
  const isLoopback = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/.test(hostname);
  if (protocol === "https:" || isLoopback || allowHttp) return;
  const message = `${url} is plain HTTP, so anyone on the network could read the secret. Use https://, or ${remedy}.`;
  throw new OffprintError("plain-http", message);
}

/** Secrets that a person typed. They last as long as the process, and are not passed on to programs that it starts. */
const typedSecrets = new WeakMap<Site, Map<string, string>>();

export function rememberSecret(site: Site, { url }: Pick<Connection, "url">, secret: string): void {
  typedSecrets.set(site, (typedSecrets.get(site) ?? new Map()).set(url, secret));
}

export function secretOf(
  site: Site,
  { url, secretEnv }: Pick<Connection, "url" | "secretEnv">,
): string | undefined {
  return typedSecrets.get(site)?.get(url) ?? (site.env[secretEnv]?.trim() || undefined);
}
