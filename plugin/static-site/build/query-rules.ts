import type { Problem } from "../../core/index.ts";
import { percentEncodePath } from "../../format/index.ts";
import { parseQueryAddress, urlOfOldAddress } from "../../import/index.ts";
import type { BuildContext } from "./context.ts";
import { withoutIndexHtml } from "./file-names.ts";
import { oldFileKey } from "./old-files.ts";

/** An old address with a query, such as `/?p=440`. A file server ignores queries, so only a server rule can answer it. */
export interface QueryRedirect {
  address: string;
  /** Regular expressions: for the decoded path below the root, and for each parameter as a browser sends it. */
  path: string;
  parameters: string[];
  /** URL-encoded, and relative to the root of the build. */
  to: string;
}

/** nginx refuses a word of 4 KB. */
const MAX_PATTERN_LENGTH = 3500;

/** A path as a regular expression of `\xNN` escapes, so that no character of an alias can break out of a rule. */
export function pathPattern(path: string): string {
  return percentEncodePath(path).replaceAll(".", "%2E").replaceAll("%", "\\x");
}

/** Servers do not decode a query, so this matches each character both as it is and percent-encoded. */
function parameterPattern(parameter: string): string {
  const encoded = percentEncodePath(parameter).replace(/[./~]/g, (mark) => `%${hex(mark)}`);
  const either = (code: string): string => {
    if (code === "3D") return "=";
    if (code === "20") return "(?:\\x2B|%20)";
    return `(?:\\x${code}|%(?i:${code}))${code === "2F" ? "+" : ""}`;
  };
  return `${encoded.replace(/%(..)/g, (_, code) => either(code))}/?`;
}

const hex = (mark: string): string => mark.charCodeAt(0).toString(16).toUpperCase();

/** The old addresses with a query whose target is in the build. Those with the most parameters come first. */
export function queryRedirectsOf({ source, table, graph }: BuildContext): QueryRedirect[] {
  const redirects = (source.queryRedirects?.() ?? []).flatMap(([address, url]) => {
    const parts = parseQueryAddress(address);
    const file = (graph.find(url) ?? table.entries.get(`asset ${url}`) ?? table.entries.get(oldFileKey(url)))
      ?.file;
    if (!parts || file === undefined) return [];
    const index = "index\\x2E(?:php|html?)";
    const path = parts.path === "index" ? `(?:${index})?` : `${pathPattern(parts.path)}(?:/|/${index})?`;
    const parameters = parts.parameters.map(parameterPattern);
    return { address, path, parameters, to: withoutIndexHtml(percentEncodePath(file)) };
  });
  return redirects.sort(
    (one, other) => other.parameters.length - one.parameters.length || (one.address < other.address ? -1 : 1),
  );
}

function fitsInRule({ path, parameters }: QueryRedirect): boolean {
  return path.length + parameters.join("(?=.*&&)").length < MAX_PATTERN_LENGTH;
}

export function apacheQueryRules(redirects: QueryRedirect[], root: string): string {
  const rules = redirects.filter(fitsInRule).map(({ path, parameters, to }) => {
    const conditions = parameters.map((one) => `RewriteCond %{QUERY_STRING} (?:^|&)${one}(?:&|$)\n`);
    return `${conditions.join("")}RewriteRule ^${path}$ ${(root + to).replaceAll("%", "\\%")} [R=301,NE,QSD,L]\n`;
  });
  return rules.join("");
}

export function nginxQueryRules(redirects: QueryRedirect[], root: string, decodedRoot: string): string {
  const rules = redirects.filter(fitsInRule).map(({ path, parameters, to }) => {
    const query = parameters.map((one) => `(?=.*&${one}&)`).join("");
    return `if ($offprint_url ~ "^${pathPattern(decodedRoot)}${path}\\x3F${query}") { return 301 ${root}${to}; }\n`;
  });
  return rules.length > 0 ? `set $offprint_url "$uri?&$args&";\n${rules.join("")}` : "";
}

/** Says which old addresses this build cannot answer. */
export function queryRedirectNotices(redirects: QueryRedirect[], hasServerRules: boolean): Problem[] {
  const [first, ...others] = hasServerRules ? redirects.filter((one) => !fitsInRule(one)) : redirects;
  if (!first) return [];
  const which = others.length > 0 ? `this old address and ${others.length} more` : "this old address";
  const message = hasServerRules
    ? `${which} cannot be redirected: the query is too long for a server rule.`
    : `${which} cannot work on a plain file server, which ignores what follows the "?". Set "serverRules" to ["nginx"] or ["apache"], and use the rules that the build then writes.`;
  return [{ item: urlOfOldAddress(first.address), code: "query-address", message }];
}
