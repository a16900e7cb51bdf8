import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createBuilder } from "../../../../plugin/static-site/public.ts";
import { snapshot, tempFolder } from "../../../support/folders.ts";

const AsyncFunction = (async () => {}).constructor;

test("the manual's example builds a site with no CMS", async () => {
  const manual = readFileSync(join(import.meta.dirname, "../../../../docs/static-site.md"), "utf8");
  const example = /```js\nimport .*\n([^`]|`(?!``))+/.exec(manual)[0].replace(/^.*\n.*\n/, "");
  const dir = tempFolder();
  const inside = (source, { out, cacheFolder }) =>
    createBuilder(source, { out: join(dir, out), cacheFolder: join(dir, cacheFolder) });
  expect(await new AsyncFunction("createBuilder", `${example}; return written;`)(inside)).toEqual([
    "index.html",
  ]);
  expect(snapshot(join(dir, "public"))["index.html"]).toBe("<h1>/</h1>");
});
