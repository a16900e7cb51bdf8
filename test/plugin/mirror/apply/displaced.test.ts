import fs from "node:fs";
import { expect, test } from "vitest";
import { testSite } from "../../../support/site.ts";

const FULL = Object.assign(new Error("ENOSPC"), { code: "ENOSPC" });

/** Saves a node while an editor writes `text` into its file. After the rename, the `broken` calls fail. */
async function raceAndFail(text, broken) {
  const site = await testSite();
  const node = await site.create("a/b");
  let isReplaced = false;
  const faulty = {
    ...fs,
    renameSync(from, to) {
      const isReplacing = from !== to && to === site.path("a/b.htm");
      if (isReplacing) fs.writeFileSync(to, site.read("a/b.htm").replace("<p>one", text));
      fs.renameSync(from, to);
      isReplaced ||= isReplacing;
    },
  };
  for (const call of broken) {
    faulty[call] = (...args) => {
      if (isReplaced) throw FULL;
      return fs[call](...args);
    };
  }
  await site.offprint.configure({ fs: faulty });
  const { problems } = await site.save(node, { title: "Saved" });
  await site.restart();
  await site.sync();
  return { site, problems };
}

test("an editor's save that cannot be kept at once is kept by the next sync", async () => {
  const { site, problems } = await raceAndFail("<p>the editor's", ["mkdirSync"]);
  expect(problems).toMatchObject([{ item: "a/b.htm", code: "kept-copy" }]);
  expect(site.keptTexts()).toEqual([expect.stringContaining("the editor's")]);
  expect(site.outcome.notices).toMatchObject([
    { item: "a/b.htm", code: "kept-copy", message: expect.stringMatching(/kept\/a\/b\.htm\/\S+\.htm\.$/) },
  ]);
});

test.each([
  ["<p>the editor's", 1],
  ["<p>one", 0],
])(
  "after a crash just past the rename, a replaced file holding %s gives %i kept copies",
  async (text, count) => {
    const { site } = await raceAndFail(text, ["mkdirSync", "openSync", "unlinkSync", "linkSync"]);
    expect(site.keptTexts()).toEqual(Array(count).fill(expect.stringContaining(text)));
    expect(site.keptTexts("local/tmp")).toEqual([]);
    expect([site.read("a/b.htm"), await site.sync()]).toEqual([expect.stringContaining("Saved"), []]);
  },
);
