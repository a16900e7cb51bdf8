import { expect, test } from "vitest";
import { fileOf, read } from "./pages.ts";

const serialisers = {
  place: {
    write: ({ north, east }) => `${north};\n${east}`,
    read(content) {
      const [north, east] = content.split(";").map(Number);
      if (Number.isNaN(north)) throw new Error("not a position");
      return { north, east };
    },
  },
};
const fields = { place: { north: 46.9, east: 7.4 }, constructor: "no serialiser" };

test("a field travels through its serialiser", async () => {
  const file = fileOf({ fields }, { serialisers });
  expect(file).toContain('<meta name="offprint.data.place" content="46.9;\\u000a7.4"/>');
  expect((await read(file, { serialisers })).fields).toEqual(fields);
  await expect(read(file.replace("46.9", "up"), { serialisers })).rejects.toThrow(
    /offprint.data.place .*not a position/,
  );
});

test("a field whose serialiser is not installed is kept, and written back the same", async () => {
  const file = fileOf({ fields }, { serialisers });
  const page = await read(file);
  expect(page.fields.place).toEqual({ $serialised: "46.9;\n7.4" });
  expect(fileOf({ fields: page.fields })).toBe(file);
  expect(fileOf({ fields: page.fields }, { serialisers })).toBe(file);
});

test("a field that is not JSON is named", () => {
  expect(() => fileOf({ fields: { big: 1n } })).toThrow(/the field "big"/);
});
