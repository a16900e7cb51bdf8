import { join } from "node:path";
import { expect, test } from "vitest";
import { blankNode } from "../../../plugin/hosts/index.ts";
import { cleanBuild, createBuilder, createRenderer, publish } from "../../../plugin/static-site/public.ts";
import { listFiles, tempFolder } from "../../support/folders.ts";

const source = {
  async *routes() {
    yield [{ url: "/about", version: "1" }];
  },
  render: async (urls) => urls.map(() => ({ status: 200, type: "text/html", body: "<p>a</p>" })),
};

function newPlace() {
  const folder = tempFolder();
  return { out: join(folder, "public"), cacheFolder: join(folder, "cache") };
}

test("a run takes null for the default, and builds everything", async () => {
  const builder = await createBuilder(source, newPlace());
  expect((await builder.run({ make: null, signal: null })).written).toEqual(["about.html"]);
});

test("cleanBuild takes null for the default, and removes the files", async () => {
  const place = newPlace();
  await (await createBuilder(source, place)).run();
  expect((await cleanBuild({ ...place, layout: null }, { dryRun: null })).removed).toEqual(["about.html"]);
  expect(listFiles(place.out)).toEqual([]);
});

test("createRenderer takes null for the default serialisers", async () => {
  const renderer = await createRenderer({ baseFolder: ".", cacheFolder: null, serialisers: null });
  const node = { ...blankNode({ title: "Soup" }, { author: "cook", language: "en" }), fields: { serves: 4 } };
  expect(renderer.xmlOf(node)).toBe((await createRenderer({ baseFolder: "." })).xmlOf(node));
});

test("publish takes null for the default base folder", async () => {
  const options = { folder: tempFolder({ "index.html": "i" }), target: tempFolder() };
  await publish({ ...options, baseFolder: null, confirm: null, env: null });
  expect(listFiles(options.target)).toContain("index.html");
});
