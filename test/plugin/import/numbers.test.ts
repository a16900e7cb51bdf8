import fc from "fast-check";
import { expect, test } from "vitest";
import { parseJsonExactly } from "../../../plugin/import/numbers.ts";
import { collectFile } from "./collect.ts";

const one = async (name, text) => (await collectFile(name, text)).inputs[0];
const FORMS = {
  YAML: (value) => one("a.md", `---\nn: ${value}\ndeep: [{n: ${value}}]\n---\nText`),
  TOML: (value) => one("a.md", `+++\nn = ${value} # it's\ndeep = [{n=${value}}]\n+++\nText`),
  JSON: (value) => one("a.md", `{"n": ${value}, "deep": [{"n":${value}}]}\nText`),
  lines: (value) => one("a.jsonl", `{"title": "A", "fields": {"n": ${value}, "deep": [{"n":${value}}]}}`),
};
const ALL = Object.keys(FORMS);

const cases = (forms, pairs) =>
  forms.flatMap((form) => pairs.map((pair) => [form, ...(Array.isArray(pair) ? pair : [pair, pair])]));

test.each([
  ...cases(ALL, ["1234567890123456789", "-9007199254740993", "3.14159265358979323846", "1e999", "1e-999"]),
  ...cases(ALL, [
    ["3", 3],
    ["-0.25", -0.25],
    ["9007199254740991", 9007199254740991],
  ]),
  ...cases(["YAML"], ["01234", "1.10", "2.0", "0x1F", "12e3", "+4930123", ".inf", ".nan"]),
  ...cases(["TOML"], ["inf", "nan", "0xFFFFFFFFFFFFFFFF", "2020-01-02 03:04:05.123456", "07:30:00"]),
  ...cases(
    ["TOML"],
    [
      ["1_000", 1000],
      ["0xEE", 238],
      ["-0.0", 0],
    ],
  ),
  ...cases(ALL.slice(1), [
    ["9.50", 9.5],
    ["0.00", 0],
    ["1.5e3", 1500],
    ['"a \\" 1234567890123456789"', 'a " 1234567890123456789'],
  ]),
])("%s reads %s as %j", async (form, typed, n) => {
  expect((await FORMS[form](typed)).fields).toEqual({ n, deep: [{ n }] });
});

test("YAML keeps keys, anchored values and sets as typed", async () => {
  const { fields } = await one("a.md", "---\n007: &a 1.10\nb: *a\nc: !!set {x}\n---\nText");
  expect(fields).toEqual({ "007": "1.10", b: "1.10", c: { x: null } });
});

test("TOML's text is left alone, and its bad numbers are still refused", async () => {
  const long = "1234567890123456789";
  const { fields } = await one(
    "a.md",
    `+++\na = """\n"${long}""""\nb = '''it's ${long}'''\n${long} = 1\n+++\nText`,
  );
  expect(fields).toEqual({ a: `"${long}"`, b: `it's ${long}`, [long]: 1 });
  expect((await collectFile("a.md", `+++\na = 0${long}\n+++\nText`)).problems).toHaveLength(1);
});

test.each(["+++\ntitle = 1.10\ntags = [2.0]\n+++\nText", '{"title": 1.10, "tags": [2.0]}\nText'])(
  "a title and terms are as typed in %j",
  async (text) => {
    expect(await one("a.md", text)).toMatchObject({ title: "1.10", terms: { tags: ["2.0"] } });
  },
);

test("whatever dump prints is read back the same", () => {
  const value = fc.array(fc.oneof(fc.jsonValue(), fc.double()));
  const property = fc.property(value, (values) => {
    const json = JSON.stringify(values);
    expect(JSON.stringify(parseJsonExactly(json))).toBe(json);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
