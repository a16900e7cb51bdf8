import { expect, test } from "vitest";
import { withoutReadingAids } from "../../../../plugin/format/index.ts";
import { testSite } from "../../../support/site.ts";

const withoutAids = (text) => String(withoutReadingAids(Buffer.from(text)));
const aidsIn = (text) => text.match(/<(?:meta name="viewport"|link rel="stylesheet")[^>]*>/g) ?? [];
const AIDS = [
  '<meta name="viewport" content="width=device-width, initial-scale=1"/>',
  '<link rel="stylesheet" href="../.offprint/archive.css"/>',
];

test("a file without them is not changed or reported, and gains them by its next save or an export", async () => {
  const site = await testSite({ mode: "newer" });
  const [a, b] = [await site.create("docs/a"), await site.create("docs/b")];
  for (const file of site.pages()) site.write(file, withoutAids(site.read(file)));
  expect([await site.sync(), site.outcome.reports, aidsIn(site.read("docs/a.htm"))]).toEqual([[], [], []]);
  await site.save(a, { title: "Saved" });
  expect((await site.offprint.export()).steps).toMatchObject([{ file: "docs/b.htm" }]);
  for (const file of site.pages()) expect(aidsIn(site.read(file))).toEqual(AIDS);
  expect([(await site.fresh(b)).revision, site.keptTexts()]).toEqual([1, []]);
});

test("they are not read back as head elements, and a person's own viewport is used in place of ours", async () => {
  const site = await testSite({ mode: "newer" });
  const node = await site.create("docs/a");
  const own = '<meta name="viewport" content="width=600"/>';
  site.edit("docs/a.htm", "../.offprint", "file:///home/ann/archive/.offprint");
  site.edit("docs/a.htm", "</head>", `${own}</head>`);
  await site.sync();
  await site.save(node, { title: "Saved" });
  expect(aidsIn(site.read("docs/a.htm"))).toEqual([AIDS[1], own]);
});
