import { createHash } from "node:crypto";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import send from "@fastify/send";
import type { FastifyInstance } from "fastify";

export const ASSETS_PATH = "/admin/assets";

const HERE = fileURLToPath(import.meta.url);
const PROSEMIRROR =
  "commands gapcursor history inputrules keymap model schema-list state tables transform view";

/** The packages that browser code imports. An indirect dependency also names the package that depends on it. */
const BROWSER_MODULES: [name: string, dependent?: string][] = [
  ...PROSEMIRROR.split(" ").map((name): [string] => [`prosemirror-${name}`]),
  ["orderedmap", "prosemirror-model"],
  ["rope-sequence", "prosemirror-history"],
  ["w3c-keyname", "prosemirror-keymap"],
  ["parse5"],
  ["entities/decode", "parse5"],
  ["entities/escape", "parse5"],
];

/** The path of a package's ES module. `require` resolves to the CommonJS build, if any, which lies beside it. */
function moduleFile(name: string, dependent?: string): string {
  return createRequire(dependent ? moduleFile(dependent) : HERE)
    .resolve(name)
    .replace(/\.cjs$/, ".js");
}

interface AdminAssets {
  /** The folder on disk for each `/admin/assets/<name>/`. */
  folders: Map<string, string>;
  importMap: string;
  /** Lets the content security policy allow the import map, which is the only inline script. */
  importMapHash: string;
}

let cached: AdminAssets | undefined;

/** Browsers load the libraries straight from their packages, so there is no bundle to build or to go stale. */
export function adminAssets(): AdminAssets {
  if (cached) return cached;
  const folders = new Map(["browser", "styles"].map((name) => [name, join(dirname(HERE), name)]));
  // The editor knows a video's address by the same code as the theme. Its relative import arrives at this path.
  folders.set("html", join(dirname(HERE), "../../../plugin/html"));
  const imports: Record<string, string> = { "/plugin/html/": `${ASSETS_PATH}/html/` };
  for (const [name, dependent] of BROWSER_MODULES) {
    const [file, folder] = [moduleFile(name, dependent), name.replace(/\/.*/, "")];
    folders.set(folder, dirname(file));
    imports[name] = `${ASSETS_PATH}/${folder}/${basename(file)}`;
  }
  for (const name of ["prosemirror-view", "prosemirror-gapcursor"])
    folders.set(`${name}-style`, join(dirname(moduleFile(name)), "../style"));
  const importMap = JSON.stringify({ imports });
  cached = { folders, importMap, importMapHash: createHash("sha256").update(importMap).digest("base64") };
  return cached;
}

export function assetRoutes(scope: FastifyInstance): void {
  type Route = { Params: { folder: string; "*": string } };
  scope.get<Route>(`${ASSETS_PATH}/:folder/*`, async (request, reply) => {
    const [root, path] = [adminAssets().folders.get(request.params.folder), request.params["*"]];
    if (!root || !/^(?:[\w-]+\/)*[\w-]+\.(?:js|css|svg)$/.test(path)) return reply.code(404).send();
    const { statusCode, headers, stream } = await send(request.raw, `/${path}`, { root, index: false });
    return reply.code(statusCode).headers(headers).header("cache-control", "no-cache").send(stream);
  });
}
