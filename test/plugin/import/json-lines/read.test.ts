import fc from "fast-check";
import { expect, test } from "vitest";
import { splitJsonByBrackets } from "../../../../plugin/import/json-lines/records.ts";
import { collectFile, utf16, windows1252 } from "../collect.ts";

const nodes = [{ title: "“Café” à 5 €", body: "Déjà vu, très élégant" }, { title: "Second" }];
const lines = (values) => values.map((value) => `${JSON.stringify(value)}\n`).join("");
const uuids = async (values) => (await collectFile("a.jsonl", lines(values))).inputs.map((it) => it.uuid);

test("drops derived keys and keeps the rest", async () => {
  const kept = { id: 4, uuid: "0f8fad5b-d9cb-469f-a165-70867728950e", title: "A", body: "", revision: 3 };
  const { inputs } = await collectFile(
    "a.jsonl",
    lines([
      { ...kept, html: "<p>x</p>", file: "a.htm" },
      { Title: "B", html: "<p>x</p>", format: "plain" },
    ]),
  );
  expect(inputs[0]).toEqual(kept);
  expect(inputs[1]).toMatchObject({ title: "B", body: "<p>x</p>", format: "filtered_html" });
});

test.each([
  ["a byte-order mark", `\uFEFF${lines(nodes)}`],
  ["UTF-16", utf16(`\uFEFF${lines(nodes)}`)],
  ["big-endian UTF-16", utf16(`\uFEFF${lines(nodes)}`).swap16()],
  ["UTF-16 with no mark", utf16(lines(nodes))],
  ["windows-1252", windows1252(lines(nodes))],
  ["CRLF and blank lines", `\r\n${lines(nodes).replaceAll("\n", "\r\n \r\n")}`],
  ["no last line end", lines(nodes).trim()],
  ["an array", JSON.stringify(nodes)],
  ["an indented array", JSON.stringify(nodes, null, 2)],
  ["indented objects", nodes.map((node) => JSON.stringify(node, null, 2)).join("\n")],
])("reads the same nodes from a file with %s", async (_name, content) => {
  const { inputs, problems } = await collectFile("a.json", content);
  expect(problems).toEqual([]);
  expect(inputs).toMatchObject(nodes);
  expect(inputs.map((input) => input.uuid)).toEqual(await uuids(nodes));
});

test("reads long lines, and a code page that first shows far into the file", async () => {
  const long = { title: "Long", body: "語😀".repeat(200_000) };
  const { inputs, items } = await collectFile(
    "a.jsonl",
    Buffer.concat([Buffer.from(lines([long])), windows1252(lines(nodes))]),
  );
  expect(inputs).toMatchObject([long, ...nodes]);
  expect(items[1].notes.join()).toContain("windows-1252");
});

test("names bad lines and goes on", async () => {
  const { items, problems } = await collectFile("a.jsonl", '{"title":\n\n[1]\nnull\n{"title":"A"}\n');
  expect(problems.map((problem) => problem.item)).toEqual(["a.jsonl:1", "a.jsonl:3", "a.jsonl:4"]);
  expect(items.map((item) => item.source)).toEqual(["a.jsonl:5"]);
});

test.each(['[\n{"title":"A"},\n{"title":"B', '[\n{"title":"A"},\n'])("reports a cut array", async (text) => {
  const { inputs, problems } = await collectFile("a.json", text);
  expect(inputs).toMatchObject([{ title: "A" }]);
  expect(problems).toMatchObject([{ item: "a.json:3", code: "bad-json" }]);
});

test("knows an edited node by its alias or id, and tells twins apart", async () => {
  const twins = [{ title: "T" }, { title: "T" }];
  const before = await uuids([{ title: "A", alias: "é" }, { title: "B", id: 7 }, ...twins]);
  const after = await uuids([
    { title: "New" },
    { title: "A2", alias: "/%C3%A9/" },
    { title: "B2", id: 7 },
    ...twins,
  ]);
  expect(new Set(before).size).toBe(4);
  expect(after.slice(1)).toEqual(before);
});

test("never lets one line overwrite another", async () => {
  const [uuid, other] = await uuids([
    { title: "A", alias: "a" },
    { title: "B", alias: "a" },
  ]);
  expect(other).not.toBe(uuid);
  const { problems } = await collectFile("a.jsonl", lines([{ uuid }, { uuid }]));
  expect(problems).toMatchObject([{ item: "a.jsonl:2", code: "duplicate-uuid" }]);
});

test("finds an array's members wherever the chunks end", async () => {
  const property = fc.asyncProperty(
    fc.array(fc.jsonValue()),
    fc.integer({ min: 1, max: 9 }),
    async (values, size) => {
      const chunks = JSON.stringify(values, null, size % 2).match(new RegExp(`[^]{1,${size}}`, "g"));
      const found = [];
      for await (const { text } of splitJsonByBrackets(chunks)) found.push(JSON.parse(text));
      expect(JSON.stringify(found)).toBe(JSON.stringify(values));
    },
  );
  await fc.assert(property, { seed: 1 });
});

test("a locale's name becomes a language tag", async () => {
  const given = ["en_US", "de-at"].map((language) => ({ title: "A", language }));
  const { inputs } = await collectFile("a.jsonl", lines(given));
  expect(inputs.map(({ language }) => language)).toEqual(["en-US", "de-at"]);
});
