// Checks that imports run one way between the source folders. The rules are in docs/architecture.md.
//   node scripts/check-layout.js [project folder]
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";

const PUBLIC_API = "plugin/index.ts";
/** Each may import only from those before it. */
const LAYERS = [
  ..."core html format mirror import static-site hosts".split(" ").map((name) => `plugin/${name}/`),
  PUBLIC_API,
  ..."settings database content theme features web cli".split(" ").map((name) => `host-cms/${name}/`),
];
/** The admin's scripts import these directly, since a browser cannot load all that their index.ts names. */
const SHARED_WITH_BROWSER = ["plugin/html/embeds.ts", "plugin/html/videos.ts"];
const IMPORT = /(?:(?:\{([^{}]*)\}\s*)?\bfrom |\bimport ?\(?\s*)"(\.[^"]*)"/g;

const layerOf = (file) => LAYERS.find((layer) => file.startsWith(layer));
/** The folder whose index.ts stands for a file. Each feature has its own, so that a command loads only one. */
const moduleOf = (file) => /^host-cms\/features\/[^/]+\//.exec(file)?.[0] ?? layerOf(file);

function importsOf(file) {
  return [...readFileSync(file, "utf8").matchAll(IMPORT)].map(([, names = "", path]) => ({
    file,
    target: posix.join(posix.dirname(file), path),
    names: names.split(",").flatMap((name) => /(?:type\s+)?(\w+)/.exec(name)?.[1] ?? []),
  }));
}

function faultOf({ file, target, names }, publicNames) {
  const [from, to] = [layerOf(file), layerOf(target)];
  if (!to) return `${target} is in no folder of the layout.`;
  if (LAYERS.indexOf(to) > LAYERS.indexOf(from))
    return `${from} may not import ${target}. Move the code down, or pass it in.`;
  const module = moduleOf(target);
  if (target === PUBLIC_API || file.startsWith(module)) return undefined;
  if (file.includes("/browser/") && SHARED_WITH_BROWSER.includes(target)) return undefined;
  if (target !== `${module}index.ts`) return `import ${target} through ${module}index.ts.`;
  if (!file.startsWith("host-cms/") || !target.startsWith("plugin/")) return undefined;
  const name = names.find((name) => publicNames.includes(name));
  return name && `${name} is public. Import it from ${PUBLIC_API}, as any other host does.`;
}

/** For `a/b/x.ts` and `a/c/d/y.ts`, gives `a/b` and `a/c`. Gives nothing unless both are folders. */
function siblingFolders({ file, target }) {
  const paths = [file.split("/"), target.split("/")];
  const depth = paths[0].findIndex((part, index) => part !== paths[1][index]) + 1;
  return depth && paths.every((parts) => depth < parts.length)
    ? paths.map((parts) => parts.slice(0, depth).join("/"))
    : undefined;
}

/** Finds folders, at any depth, that import each other directly or through others. */
function cyclesIn(imports) {
  const edges = new Map();
  for (const entry of imports) {
    const [from, to] = siblingFolders(entry) ?? [];
    if (from) edges.set(from, (edges.get(from) ?? new Map()).set(to, entry));
  }
  const [cycles, visited] = [[], new Set()];
  const visit = (folder, path) => {
    if (path.includes(folder)) {
      const cycle = [...path.slice(path.indexOf(folder)), folder];
      const steps = cycle.slice(1).map((to, index) => edges.get(cycle[index]).get(to));
      const examples = steps.map(({ file, target }) => `\n    ${file} imports ${target}`);
      cycles.push(`${cycle.join(" -> ")}: these folders import each other.${examples.join("")}`);
    } else if (!visited.has(folder)) {
      visited.add(folder);
      for (const next of edges.get(folder)?.keys() ?? []) visit(next, [...path, folder]);
    }
  };
  for (const folder of edges.keys()) visit(folder, []);
  return cycles;
}

process.chdir(process.argv[2] ?? fileURLToPath(new URL("..", import.meta.url)));
const files = ["plugin", "host-cms"]
  .flatMap((root) => readdirSync(root, { recursive: true }).map((path) => `${root}/${path}`))
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => path.endsWith(".ts"));
const imports = files.filter(layerOf).flatMap(importsOf);
const publicNames = importsOf(PUBLIC_API).flatMap(({ names }) => names);
const isDescribed = (index) => existsSync(index) && readFileSync(index, "utf8").match(/^(?:#!.*\n)?\/\*\*/);

const faults = [
  ...files.filter((file) => !layerOf(file)).map((file) => `${file}: is in no folder of the layout.`),
  ...[...new Set(files.map(moduleOf))]
    .filter((module) => module?.endsWith("/") && !isDescribed(`${module}index.ts`))
    .map((module) => `${module}: needs an index.ts that starts with a comment on what the folder offers.`),
  ...imports.flatMap((entry) => {
    const fault = faultOf(entry, publicNames);
    return fault ? [`${entry.file}: ${fault}`] : [];
  }),
  ...cyclesIn(imports),
];
for (const fault of faults) console.error(fault);
if (faults.length > 0) process.exitCode = 1;
