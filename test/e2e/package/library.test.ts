import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { installPackage } from "../../support/application.ts";
import { tempFolder } from "../../support/folders.ts";
import { exampleIn, ROOT } from "./examples.ts";

const PUBLIC = {
  offprint: {
    values: ["Offprint", "OffprintError", "htmlOf", "normaliseAlias"],
    types:
      "ArchiveOptions Conflict FieldSerialiser Head Hooks Host Node NodeInput Origin Outcome Problem RunOptions Sql",
  },
  "offprint/typeorm": { values: ["typeOrmHost"], types: "Mapping TypeOrmHost TypeOrmHostOptions" },
  "offprint/conformance": { values: ["conformance"], types: "Check Subject" },
  "offprint/site": {
    values: ["cleanBuild", "createBuilder", "createRenderer", "publish"],
    types: "BuildOptions BuildReport Changes NodeQuery Page PageRule Route SiteSource",
  },
};
const METHODS =
  "activity close configure conflict conflicts export files options reports resolveConflict restore sync unwatch verify watch";

const read = (path) => readFileSync(join(ROOT, path), "utf8");

/** Runs main.js in an application that has the built package installed. */
async function runApplication(files, options = []) {
  return installPackage(tempFolder({ "package.json": '{"type": "module"}', ...files }))(
    ...options,
    "main.js",
  );
}

test("the public names are these, in the package and in its manual", async () => {
  const { exports } = JSON.parse(read("package.json"));
  const entries = Object.keys(PUBLIC).map((name) => name.replace("offprint", "."));
  expect(Object.keys(exports)).toEqual([...entries, "./package.json"]);
  for (const [name, { values, types }] of Object.entries(PUBLIC)) {
    const entry = exports[name.replace("offprint", ".")];
    expect(Object.keys(await import(join(ROOT, entry.default))).sort()).toEqual(values);
    const all = [...values, ...types.split(" ")];
    const declared = read(entry.types).matchAll(
      /^export (?:type )?\{(.*?),? \}|^export [a-z ]+ (\w+)[ (]|^export (\*)/gms,
    );
    const names = [...declared].flatMap((match) =>
      match
        .slice(1)
        .join("")
        .replaceAll(/type |\w+ as /g, "")
        .split(","),
    );
    expect(names.map((one) => one.trim()).sort()).toEqual(all.toSorted());
    const row = read("docs/library.md")
      .split("\n")
      .find((line) => line.startsWith(`| \`${name}\` |`));
    expect(row.match(/[\w/]+/g)).toEqual([name, ...all]);
  }
  const methods = read("dist/plugin/mirror/offprint.d.ts").match(/(?<=^ {4}(?:get )?)\w+(?=\()/gm);
  expect(methods.sort().join(" ")).toBe(METHODS);
});

test("importing the plugin loads no CMS, web server or database driver", async () => {
  const loaded = await runApplication({
    "spy.js": `import { writeSync } from "node:fs";
      export function load(url, context, next) { writeSync(1, url + "\\n"); return next(url, context); }`,
    "main.js": `import { createRequire, register } from "node:module";
      register("./spy.js", import.meta.url);
      for (const name of ${JSON.stringify(Object.keys(PUBLIC))}) await import(name);
      console.log(Object.keys(createRequire(import.meta.url).cache).join("\\n"));`,
  });
  expect(loaded).toContain("dist/plugin/mirror/offprint.js");
  expect(loaded).not.toMatch(/host-cms|node:https?$|node_modules\/(?:@?fastify|typeorm|sqlite3|pg|jsdom)\//m);
});

test("the bundled command imports only dependencies, and carries the licences of the rest", () => {
  const imported = readdirSync(join(ROOT, "dist/bin"))
    .filter((file) => file.endsWith(".js"))
    .flatMap((file) => [
      ...read(`dist/bin/${file}`).matchAll(/^import [^"\n]*"(?!node:)((?:@[^/]+\/)?\w[^/"]*)/gm),
    ])
    .map(([, name]) => name);
  expect(imported).toContain("fastify");
  const { dependencies } = JSON.parse(read("package.json"));
  expect(imported.filter((name) => !(name in dependencies))).toEqual([]);
  expect(read("dist/bin/LICENCES.txt")).toMatch(/^==== typeorm \S+ \(MIT\)\n\n\w/m);
  for (const name of ["zod", "commander"])
    expect(read("dist/bin/LICENCES.txt")).toContain(read(`node_modules/${name}/LICENSE`).trim());
});

test("the plugin never imports the CMS, and the CMS uses it only through its barrels", () => {
  // A browser cannot load a barrel, so scripts/check-layout.js names the few files that the admin's scripts may import.
  const imports = (folder) =>
    readdirSync(join(ROOT, folder), { recursive: true })
      .filter((file) => file.endsWith(".ts") && !file.includes("admin/browser/"))
      .flatMap((file) => read(join(folder, file)).match(/(?<=(?:from |import\()")\.[^"]+/g) ?? []);
  expect(imports("plugin").filter((path) => path.includes("host-cms"))).toEqual([]);
  const used = imports("host-cms").flatMap((path) => /\/plugin\/(.*)/.exec(path)?.[1] ?? []);
  expect(used.length).toBeGreaterThan(0);
  expect(used.filter((path) => !/^(?:[\w-]+\/)?index\.ts$/.test(path))).toEqual([]);
});

test("the manual's TypeORM example mirrors a save, and takes a file edit back", async () => {
  const printed = await runApplication({
    "mirror.js": exampleIn("library.md", "// mirror.js"),
    "blog.js": `import { DataSource, EntitySchema } from "typeorm";
      const [id, text] = [{ type: Number, primary: true, generated: true }, { type: String }];
      const columns = { id, headline: text, content: text, slug: text, live: { type: Boolean } };
      export const Post = new EntitySchema({ name: "Post", columns });
      const options = { type: "sqlite", database: "blog.sqlite", entities: [Post], synchronize: true };
      export const dataSource = await new DataSource(options).initialize();`,
    "main.js": `import { readFileSync, writeFileSync } from "node:fs";
      import { setTimeout } from "node:timers/promises";
      import { dataSource, Post } from "./blog.js";
      import { host, offprint } from "./mirror.js";
      const posts = dataSource.getRepository(Post);
      await posts.save({ headline: "Hello", content: "<p>saved</p>", slug: "hello", live: true });
      await host.settled();
      writeFileSync("archive/hello.htm", readFileSync("archive/hello.htm", "utf8").replace("saved", "edited"));
      while (await posts.existsBy({ content: "<p>saved</p>" })) await setTimeout(20);
      console.log(JSON.stringify(await posts.find()));
      await offprint.close();
      await host.close();`,
  });
  expect(JSON.parse(printed)).toEqual([
    { id: 1, headline: "Hello", content: "<p>edited</p>", slug: "hello", live: true },
  ]);
});

test("a host made of the public names alone passes the manual's conformance example", async () => {
  const files = {
    "host.js": read("test/e2e/package/plain-host.ts"),
    "main.js": exampleIn("library.md", "// host.test.js"),
  };
  const report = await runApplication(files, ["--test-reporter=tap"]).catch(
    ({ stdout, stderr }) => stdout + stderr,
  );
  expect(report).toMatch(/^# pass [1-9]\d\n# fail 0\n# cancelled 0$/m);
});
