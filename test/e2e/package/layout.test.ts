import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "../../support/folders.ts";
import { ROOT } from "./examples.ts";

const FOLDERS = ["plugin/core", "plugin/html", "plugin/mirror", "host-cms/features/mirror", "host-cms/web"];
const SOUND = {
  ...Object.fromEntries(FOLDERS.map((folder) => [`${folder}/index.ts`, "/** Offers things. */"])),
  "plugin/index.ts": 'export { Offprint } from "./mirror/index.ts";',
  "plugin/mirror/apply/a.ts": 'import { b } from "../plan/b.ts"; import { c } from "../../html/index.ts";',
  "host-cms/web/a.ts": 'import { Offprint } from "../../plugin/index.ts";',
};

function checkLayout(files) {
  const script = join(ROOT, "scripts/check-layout.js");
  return spawnSync(process.execPath, [script, tempFolder({ ...SOUND, ...files })], { encoding: "utf8" });
}

test("the layout check passes imports that run one way", () => {
  expect(checkLayout({})).toMatchObject({ status: 0, stderr: "" });
});

test.each([
  ["plugin/core/a.ts", 'import type { A } from "../html/index.ts";', "plugin/core/ may not import"],
  ["plugin/mirror/a.ts", 'await import("../../host-cms/web/index.ts");', "plugin/mirror/ may not import"],
  ["plugin/html/a.ts", 'import {\n  a,\n} from "../core/a.ts";', "through plugin/core/index.ts"],
  [
    "host-cms/web/b.ts",
    'export * from "../features/mirror/a.ts";',
    "through host-cms/features/mirror/index.ts",
  ],
  ["host-cms/web/b.ts", 'import { Offprint } from "../../plugin/mirror/index.ts";', "Offprint is public"],
  ["plugin/mirror/plan/b.ts", 'import { a } from "../apply/a.ts";', "these folders import each other"],
  ["plugin/internal.ts", "", "is in no folder of the layout"],
  ["plugin/format/a.ts", "", "needs an index.ts"],
])("the layout check refuses %s with %j", (file, text, fault) => {
  expect(checkLayout({ [file]: text })).toMatchObject({ status: 1, stderr: expect.stringContaining(fault) });
});

const architecture = readFileSync(join(ROOT, "docs/architecture.md"), "utf8");

test("every file in the architecture page's table of folders exists", () => {
  const rows = [...architecture.matchAll(/^\| `((?:plugin|host-cms)\/.*?)` \|.*?\|(.*)/gm)];
  const files = rows.flatMap(([, folder, cell]) =>
    [...cell.replaceAll(/\(.*?\)/g, "").matchAll(/`([\w/-]*\w)`/g)].map(([, name]) => `${folder}${name}.ts`),
  );
  expect(files.length).toBeGreaterThan(300);
  expect(files.filter((file) => !existsSync(join(ROOT, file)))).toEqual([]);
});

test("every file in the architecture page's text exists", () => {
  const paths = ["plugin", "host-cms"].flatMap((root) =>
    readdirSync(join(ROOT, root), { recursive: true }).map((path) => `/${root}/${path}`),
  );
  const files = architecture.match(/(?<=`)\w[\w/-]*\.ts(?=`)/g);
  expect(files.filter((file) => !paths.some((path) => path.endsWith(`/${file}`)))).toEqual([]);
});
