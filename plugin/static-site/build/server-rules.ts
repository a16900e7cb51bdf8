import { percentEncodePath } from "../../format/index.ts";
import { fixedAddressFile } from "../../import/index.ts";
import { decodeUrlPath, withoutQuery } from "../url-paths.ts";
import type { BuildContext } from "./context.ts";
import { withoutIndexHtml } from "./file-names.ts";
import type { FileLayout, WebServer } from "./options.ts";
import { apacheQueryRules, nginxQueryRules, pathPattern, type QueryRedirect } from "./query-rules.ts";

export const SERVER_RULE_FILES: Record<WebServer, string> = { apache: ".htaccess", nginx: ".nginx.conf" };

/** A decoded path without its first slash, and the URL that it should be sent to. */
type Redirect = [from: string, to: string];

/** Redirects for moved assets, former aliases, and routes whose file is not where a server would look. */
function redirectsOf({ table, graph, source, options }: BuildContext, queries: QueryRedirect[]): Redirect[] {
  const redirects = new Map<string, string>();
  for (const [from, url] of source.movedAssets?.() ?? []) {
    const to = table.entries.get(`asset ${url}`)?.file;
    const owner = table.ownerOf(from);
    // Feeds and verification files are sent where programs ask for them.
    if (owner?.route.asset && fixedAddressFile(from, owner.route.asset)) continue;
    if (to !== undefined && (!owner || owner.route.oldPath) && !graph.find(`/${percentEncodePath(from)}`))
      redirects.set(from, percentEncodePath(to));
  }
  // wget and HTTrack put the query in a file's name, and a mirror that was published had that name in its URLs.
  for (const { address, to } of queries) if (!address.startsWith("index?")) redirects.set(address, to);
  for (const { key, route, file } of table.entries.values()) {
    if (route.oldPath) continue;
    if (!route.asset && key !== withoutQuery(route.url)) continue;
    const from = decodeUrlPath(withoutQuery(route.url)).replace(/^\/|\/$/g, "");
    const to = route.redirect ? graph.find(route.redirect)?.file : file;
    const servedFiles = [from, `${from}/index.html`, options.layout === "file" && `${from}.html`];
    if (from === "" || to === undefined || servedFiles.includes(to)) continue;
    // No redirect from an address that is also the file name of another route.
    const isTaken = [from, `${from}/index.html`].some((name) => {
      const owner = table.ownerOf(name);
      return owner !== undefined && owner.key !== key && !owner.route.redirect && !owner.route.oldPath;
    });
    if (!isTaken) redirects.set(from, withoutIndexHtml(percentEncodePath(to)));
  }
  return [...redirects].sort(([one], [other]) => (one < other ? -1 : 1));
}

/** nginx refuses a word of 4 KB, and Apache a line of 8 KB. One byte of a path takes up to 4 in a pattern. */
const PATTERN_PARTS = /(?:\\x..|[^\\]){1,800}/g;

/** The pattern of a path, in parts that each fit one line. The last also ends the path. */
function patternParts(path: string): string[] {
  const parts = pathPattern(path).match(PATTERN_PARTS) ?? [];
  return parts.map((part, index) => (index === parts.length - 1 ? `${part}/?$` : part));
}

function apacheRedirect(from: string, url: string): string {
  const [first, ...others] = patternParts(from);
  // In a substitution, `%2` would be a back-reference.
  const action = `${url.replaceAll("%", "\\%")} [R=301,NE,L]`;
  if (others.length === 0) return `RewriteRule ^${first} ${action}\n`;
  // The rule hands the rest of the path to the first condition, and each condition to the next.
  const conditions = others.map(
    (part, index) =>
      `RewriteCond ${index === 0 ? "$1" : "%1"} ^${part}${index < others.length - 1 ? "(.*)" : ""}\n`,
  );
  return `${conditions.join("")}RewriteRule ^${first}(.*) ${action}\n`;
}

function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

function nginxRedirect(from: string, url: string): string {
  const action = `{ return 301 ${url}$is_args$args; }\n`;
  // An exact location is found at once among thousands, but cannot be long.
  if (Buffer.byteLength(from) < 250)
    return [from, `${from}/`].map((path) => `location = ${quoted(path)} ${action}`).join("");
  // nginx has no "and". So a variable holds how many parts have matched, and then the rest of the path.
  const steps = patternParts(from).map((part, index, { length }) =>
    index === length - 1
      ? `if ($offprint_path ~ ^${index}:${part}) ${action}`
      : `if ($offprint_path ~ ^${index}:${part}(?<offprint_rest>.*)) { set $offprint_path ${index + 1}:$offprint_rest; }\n`,
  );
  return `set $offprint_path 0:$uri;\n${steps.join("")}`;
}

const APACHE_ADD_SUFFIX = `RewriteCond %{REQUEST_FILENAME} !-f
RewriteCond %{REQUEST_FILENAME}.html -f
RewriteRule ^(.*[^/])$ $1.html [END]

`;

function apache(redirects: Redirect[], queries: QueryRedirect[], root: string, layout: FileLayout): string {
  return `# Written by "offprint build". Needs mod_rewrite, and AllowOverride All.
Options -MultiViews -Indexes
DirectoryIndex index.html
# Otherwise a folder "a" would hide the page "a.html".
DirectorySlash Off
ErrorDocument 404 ${root}404.html
AddDefaultCharset Off
AddCharset UTF-8 .txt

RewriteEngine On
RewriteOptions AllowNoSlash
RewriteBase "${decodeUrlPath(root)}"
RewriteRule ^\\.(offprint|nginx) - [R=404,L]
${apacheQueryRules(queries, root)}${redirects.map(([from, to]) => apacheRedirect(from, root + to)).join("")}
${layout === "file" ? APACHE_ADD_SUFFIX : ""}RewriteCond %{REQUEST_FILENAME}/index.html -f
RewriteCond %{THE_REQUEST} "^\\S+ (/[^?\\s]*[^/?\\s])[?\\s]"
RewriteRule ^ %1/ [R=301,NE,L]

RewriteCond %{REQUEST_FILENAME}/index.html !-f
RewriteCond %{REQUEST_FILENAME} ^(.*?)/?$
RewriteCond %1.html -f
RewriteCond %{THE_REQUEST} "^\\S+ (/[^/?\\s][^?\\s]*)/[?\\s]"
RewriteRule /$ %1 [R=301,NE,L]

RewriteCond %{REQUEST_FILENAME} -d
RewriteCond %{REQUEST_FILENAME}/index.html !-f
RewriteRule ^ - [R=404,L]
`;
}

function nginx(redirects: Redirect[], queries: QueryRedirect[], root: string, layout: FileLayout): string {
  const prefix = decodeUrlPath(root);
  // In the directory layout, `a.html` is at most a redirect to the page of `/a`.
  const files = layout === "file" ? "$uri $uri.html" : "$uri";
  const locations = redirects.map(([from, to]) => nginxRedirect(prefix + from, root + to));
  return `# Written by "offprint build". Include it in the server block, and reload nginx when it changes.
absolute_redirect off;
${nginxQueryRules(queries, root, prefix)}${locations.join("")}
location ${quoted(prefix)} {
    error_page 404 ${quoted(`${prefix}404.html`)};
    try_files ${files} @offprint${root};
    location ~ /\\.(offprint|nginx|htaccess) { return 404; }
    location ~ \\.txt$ { charset utf-8; try_files ${files} @offprint${root}; }
    location ~ /$ { try_files \${uri}index.html @offprint-page${root}; }
}

# A folder's page needs the slash, and any other page must not have it, or relative links would miss.
location @offprint${root} {
    error_page 404 ${quoted(`${prefix}404.html`)};
    if (!-f $request_filename/index.html) { return 404; }
    if ($request_uri ~ ^(/[^/?][^?]*)) { return 301 $1/$is_args$args; }
    return 404;
}
location @offprint-page${root} {
    error_page 404 ${quoted(`${prefix}404.html`)};
    set $offprint_page "";
    if ($request_filename ~ ^(?<offprint_stem>.*)/$) { set $offprint_page $offprint_stem.html; }
    if (!-f $offprint_page) { return 404; }
    if ($request_uri ~ ^(/[^/?][^?]*)/(\\?.*)?$) { return 301 $1$2; }
    return 404;
}
`;
}

/** The rules for clean URLs, redirects and the 404. They hold for the path of `baseUrl`, or else the root. */
export function serverRules(server: WebServer, context: BuildContext, queries: QueryRedirect[]): string {
  const { baseUrl } = context.options;
  const root = baseUrl ? percentEncodePath(decodeUrlPath(new URL(baseUrl).pathname)) : "/";
  return (server === "apache" ? apache : nginx)(
    redirectsOf(context, queries),
    queries,
    root,
    context.options.layout,
  );
}
