// Joins the compiled command, with the libraries that every run needs, into a few files in dist/bin/.
// Node takes longer to find and open their 700 modules than most commands take to do their work.
import { chmodSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { isAbsolute, join, relative, sep } from "node:path";
import { build } from "rolldown";

const OUT = "dist/bin";
const INCLUDED = ["@date-fns/tz", "commander", "date-fns", "typeorm", "xmlbuilder2", "zod"];
/** TypeORM asks for its drivers by name. They stay where npm put them, if it did. */
const DRIVERS_FROM = /typeorm[/\\]platform[/\\]PlatformTools\.js$/;
/** A third of TypeORM is for other databases, and for finding entities by file pattern. The CMS uses neither. */
const UNUSED =
  /node_modules[/\\](?:glob[/\\]|typeorm[/\\]driver[/\\](?!postgres|sqlite)[\w-]+[/\\]\w+(?:Driver|QueryRunner)\.js$)/;
/** What every command loads goes in one file. The entry stays out: its top-level await would wait for itself. */
const SHARED_CHUNK = {
  name: "shared",
  tags: ["$initial"],
  test: (file) => !file.endsWith(join("cli", "index.js")),
};

const packageOf = (file) => /^.*node_modules[/\\](?:@[^/\\]+[/\\])?[^/\\]+/.exec(file)?.[0];
const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
const dependsOn = (folder, name) =>
  Object.keys(manifestOf(folder).dependencies).some((other) => `${name}/`.startsWith(`${other}/`));
const isIncluded = (name) => INCLUDED.some((other) => `${name}/`.startsWith(`${other}/`));

function isExternal(name, importer = "") {
  if (name.startsWith(".") || isAbsolute(name)) return false;
  if (!packageOf(importer)) return dependsOn(".", name) && !isIncluded(name);
  return DRIVERS_FROM.test(importer) && !dependsOn(packageOf(importer), name);
}

/** A module that looks for files beside itself goes on looking there. */
function keepPlace(code, file) {
  if (packageOf(file) || !code.includes("import.meta.url")) return null;
  const place = JSON.stringify(relative(OUT, file).replaceAll(sep, "/"));
  return code.replaceAll("import.meta.url", `new URL(${place}, import.meta.url).href`);
}

function licenceOf(folder) {
  const { name, version, license, author, homepage } = manifestOf(folder);
  const texts = readdirSync(folder)
    .filter((file) => /^(?:licen[cs]e|notice|copyright)/i.test(file))
    .map((file) => readFileSync(join(folder, file), "utf8").trim());
  if (texts.length === 0)
    texts.push(`By ${author?.name ?? author}, ${homepage}. Terms: https://spdx.org/licenses/${license}.html`);
  return [`==== ${name} ${version} (${license})`, ...texts].join("\n\n");
}

const { output } = await build({
  input: { offprint: "dist/host-cms/cli/index.js" },
  platform: "node",
  external: isExternal,
  // An index.ts names much that a given command never uses. None of our modules does anything on loading.
  treeshake: { moduleSideEffects: (file, external) => external || Boolean(packageOf(file)) },
  plugins: [
    { name: "keep-place", transform: keepPlace },
    { name: "leave-out-unused", load: (file) => (UNUSED.test(file) ? "module.exports = {};" : null) },
  ],
  // A single character outside ASCII makes Node decode a whole file the slow way.
  output: {
    dir: OUT,
    format: "esm",
    charset: "ascii",
    comments: false,
    codeSplitting: { groups: [SHARED_CHUNK] },
  },
});
const packages = new Set(
  output.flatMap(({ moduleIds = [] }) => moduleIds.flatMap((id) => packageOf(id) ?? [])),
);
writeFileSync(join(OUT, "LICENCES.txt"), `${[...packages].sort().map(licenceOf).join("\n\n")}\n`);
chmodSync(join(OUT, "offprint.js"), 0o755);
