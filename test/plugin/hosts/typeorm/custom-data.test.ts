import { join } from "node:path";
import { expect, test } from "vitest";
import { exampleIn } from "../../../e2e/package/examples.ts";
import { dump, offprint } from "../../../support/cli.ts";
import { put, snapshot, tempFolder } from "../../../support/folders.ts";
import { testSite } from "../../../support/site.ts";

const CONFIG = exampleIn("library.md", "// offprint.config.js");
const FIELDS = { place: { lat: 48.2, lon: 16.37 }, seats: [12, { spare: true }] };
const { default: config } = await import(`data:text/javascript,${encodeURIComponent(CONFIG)}`);

test("a module's fields and node type survive the round trip, and can be edited in the file", async () => {
  const event = { title: "Picnic", alias: "picnic", type: "event", fields: FIELDS };
  const dir = tempFolder({ "offprint.config.js": CONFIG, "nodes.jsonl": JSON.stringify(event) });
  await offprint(dir, ["import", join(dir, "nodes.jsonl")]);
  const file = snapshot(dir)["archive/picnic.htm"];
  expect(file).toContain('<meta name="offprint.data.place" content="48.2, 16.37"/>');

  const other = tempFolder({ "offprint.config.js": CONFIG });
  put(other, "archive/picnic.htm", file.replace("48.2, 16.37", "1.5,2"));
  put(other, "archive/wrong.htm", file.replace("48.2, 16.37", "nowhere").replace(/.*urn:uuid.*/, ""));
  const { code, stderr } = await offprint(other, ["restore"]);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/wrong\.htm.*write it like 48\.2, 16\.37/)]);
  expect((await dump(other)).map(({ type, fields }) => ({ type, fields }))).toEqual([
    { type: "event", fields: { ...FIELDS, place: { lat: 1.5, lon: 2 } } },
  ]);
});

test.each(["restart", "loseDatabase"])(
  "after a %s without the module, its data waits for it",
  async (how) => {
    const site = await testSite({ mode: "aggressive" });
    await site.offprint.configure(config);
    const node = await site.create("picnic", { type: "event", fields: FIELDS });
    await site[how]();
    site.edit("picnic.htm", "<p>one", "<p>edited");
    site.edit("picnic.htm", "</head>", '<meta name="shop.sku" content="A-1"/></head>');
    await site.sync();
    await site.save(node, { title: "Lunch" });
    for (const kept of ["<h1>Lunch", "<p>edited", 'content="48.2, 16.37"', "shop.sku"])
      expect(site.read("picnic.htm")).toContain(kept);

    await site.offprint.configure(config);
    await site.offprint.restore();
    expect((await site.fresh(node)).fields).toEqual(FIELDS);
    expect(await site.sync()).toEqual([]);
  },
);

test.each([[{ lat: 1, lon: 2, label: "x" }], [{ lat: "north" }]])(
  "the field %j outlives a serialiser that cannot hold it",
  async (place) => {
    const site = await testSite({ mode: "newer" });
    await site.offprint.configure(config);
    const node = await site.create("a", { fields: { place } });
    site.edit("a.htm", "<h1>Title", "<h1>Edited");
    await site.sync();
    expect(await site.fresh(node)).toMatchObject({ title: "Edited of a", fields: { place } });
  },
);

test("a serialiser that lacks a function is refused at the start", async () => {
  const dir = tempFolder({
    "offprint.config.js": "export default { serialisers: { place: { write: String } } };",
  });
  expect(await offprint(dir, ["status"])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/"place".*read/),
  });
});
