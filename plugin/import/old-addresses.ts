import { canonicalPath, percentEncodePath, urlOfPath } from "../format/index.ts";
import { isValidAlias } from "./aliases.ts";

/** Parameters that newsletters and social networks add to any link. They never choose the page. */
const TRACKING = /^(?:utm_\w+|fbclid|gclid|mc_[ce]id)(?:=|$)/i;
/** `/index.php?p=7` and `/?p=7` are one address. */
const INDEX_FILE = /(?:^|\/)index\.(?:php|html?)$/i;
/** A request with more parameters than this is tried whole and with each one alone, but not in every combination. */
const MAX_COMBINED = 4;
const MAX_PARAMETERS = 12;

function split(url: string): { path: string; parameters: string[] } {
  const [, path = "", query = ""] = /^(?:https?:\/\/[^/?#]*)?([^?#]*)(?:\?([^#]*))?/i.exec(url) ?? [];
  const parameters = query.split("&").map((parameter) => canonicalPath(parameter.replaceAll("+", " ")));
  const wanted = parameters.filter((parameter) => parameter !== "" && !TRACKING.test(parameter));
  return { path: canonicalPath(path), parameters: [...new Set(wanted)].sort() };
}

function join(path: string, parameters: string[]): string {
  if (parameters.length === 0) return path || "index";
  return `${path.replace(INDEX_FILE, "") || "index"}?${parameters.join("&")}`;
}

/**
 * An old URL in the form that `formerAliases`, an asset's `oldPath` and a redirect's `from` hold: decoded, and with
 * its query in a fixed order. `/?p=440` gives `index?p=440`, and `/a/b/` gives `a/b`. Undefined if it cannot be held.
 */
export function oldAddressOf(url: string): string | undefined {
  const { path, parameters } = split(url);
  const address = join(path, parameters);
  return isValidAlias(address) ? address : undefined;
}

/** The old addresses with a query that a request may mean, most exact first. `/?p=7&cpage=2` may mean `index?p=7`. */
export function queryAddressesFor(url: string): string[] {
  if (!url.includes("?")) return [];
  const { path, parameters } = split(url);
  let sets: string[][] = [[]];
  if (parameters.length > MAX_COMBINED)
    sets = [parameters, ...parameters.slice(0, MAX_PARAMETERS).map((one) => [one])];
  else for (const parameter of parameters) sets = sets.flatMap((set) => [[...set, parameter], set]);
  return sets
    .filter((set) => set.length > 0)
    .sort((one, other) => other.length - one.length)
    .map((set) => join(path, set));
}

/** The parts of an old address that has a query. An alias such as `why?` has none. */
export function parseQueryAddress(address: string): { path: string; parameters: string[] } | undefined {
  const [, path, query] = /^([^?]+)\?(.+)$/s.exec(address) ?? [];
  return path && query ? { path, parameters: query.split("&") } : undefined;
}

/** An old address as a visitor would type it: `index?p=440` gives `/?p=440`. */
export function urlOfOldAddress(address: string): string {
  const { path, parameters } = parseQueryAddress(address) ?? {};
  if (!path || !parameters) return urlOfPath(address);
  const query = parameters.map((parameter) => percentEncodePath(parameter).replace("%3D", "="));
  return `${urlOfPath(path)}?${query.join("&")}`;
}
