import { expect, test } from "vitest";
import { collectFile } from "./collect.ts";

const read = async (matter, options = undefined) =>
  (await collectFile("a.md", `---\n${matter}\n---\nText`, options)).items[0];

test.each([
  "private: true",
  "Is_Private: yes",
  "hidden: true",
  "hide: true",
  "unlisted: 1",
  "private: [staff]",
  "public: false",
  "published: soon",
  "visibility: private",
  "access: members",
  "privacy: true",
  "state: draft",
  "status: wip",
  "status: deprecated",
  "status: [draft]",
  "draft: [true]",
  "expiryDate: 2001-01-01",
  "expires: last week",
  "permalink: false",
  "_build: {render: never}",
  "date: 2020-01-01\npublished: 2999-01-01",
  "published: true\nprivate: true",
  "published: true\nstatus: wip",
  "status: published\nexpires: 2001-01-01",
])("%j makes a draft, with the cause and remedy", async (matter) => {
  const { input, notes } = await read(matter);
  const key = /(\w+):[^\n]*$/.exec(matter)[1];
  expect(input.status).toBe("draft");
  expect(input.fields).toHaveProperty(key);
  expect(notes).toEqual([expect.stringMatching(new RegExp(`^"${key}" is .* draft.*--status published`))]);
});

test.each([
  "private: false\nhidden: no\nunlisted:",
  "visibility: Public\npublic: true\nprivacy: off",
  "hide: [toc]\nstate: Ohio\nbuild: {list: never}\nother: {toString: 1}",
  "expires: never",
  "status: live",
  "published: true\nstatus: deprecated",
  "date: 2020-01-01\npublished: 2020-02-02",
])("%j is published without a note", async (matter) => {
  expect(await read(matter)).toMatchObject({ input: { status: "published" }, notes: [] });
});

test("of two plain answers, no wins", async () => {
  expect((await read("published: true\npublish: false")).input.status).toBe("draft");
});

test("says that a page will not expire by itself", async () => {
  expect(await read("expiryDate: 2999-01-01")).toMatchObject({
    input: { status: "published" },
    notes: [expect.stringContaining("no page expires by itself")],
  });
});

test("calls no page a draft that --status publishes", async () => {
  expect((await read("status: wip", { status: "published" })).notes).toEqual([]);
  expect((await read("password: x", { status: "published" })).notes).toEqual([
    expect.stringContaining("now public"),
  ]);
});

test("JSON Lines are drafts for the same keys, where they give no status", async () => {
  const lines = [
    { draft: true },
    { password: "hunter2" },
    { draft: false },
    { hidden: true, status: "published" },
  ];
  const { items, inputs } = await collectFile(
    "a.jsonl",
    lines.map((line) => JSON.stringify(line)).join("\n"),
  );
  expect(inputs.map((input) => input.status)).toEqual(["draft", "draft", undefined, "published"]);
  expect(items.map((item) => item.notes.length)).toEqual([1, 1, 0, 0]);
  expect(items[1].notes[0]).not.toContain("hunter2");
});

test("a caller that gives no wording gets a remedy that names no flag", async () => {
  const { notes } = await read("private: true", { remedies: undefined });
  expect(notes).toEqual([
    '"private" is true, so it is a draft. To publish it, change that and import it again.',
  ]);
});
