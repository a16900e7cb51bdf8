import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { loadReaderForPath } from "../../../plugin/import/source-kind.ts";
import { tempFolder } from "../../support/folders.ts";
import { utf16 } from "./collect.ts";

test.each([
  ["A.JSONL", "", "readJsonLines"],
  ["a.NdJson", "", "readJsonLines"],
  ["a.Markdown", "", "readMarkdown"],
  ["a.XML", '<?xml version="1.0"?><rss version="2.0">', "readWordPress"],
  ["dump", utf16('\uFEFF{"title":"A"}\n'), "readJsonLines"],
  ["a.txt", "---\r\ntitle: A\r\n---\r\n", "readMarkdown"],
  ["export", '\n<rss version="2.0">', "readWordPress"],
  ["a.HTM", '{"title":"A"}', undefined],
  ["a.xml", '<?xml version="1.0"?><html xmlns="http://www.w3.org/1999/xhtml">', undefined],
  ["a.html.en", "<!DOCTYPE html><p>A", undefined],
])("picks the reader for %s", async (name, content, reader) => {
  expect((await loadReaderForPath(join(tempFolder({ [name]: content }), name)))?.name).toBe(reader);
});

test.each([
  [["README.md"], "readMarkdown"],
  [["a.md", "b/c.MD", "404.html"], "readMarkdown"],
  [["a.md", "_layouts/a.html", "_site/a.html"], "readMarkdown"],
  [["README.md", "LICENSE.md", "index.html"], undefined],
  [["README.md", "public/index.html"], undefined],
  [["a.md", "a.html", "b.htm"], undefined],
])("picks the reader for a folder of %j", async (names, reader) => {
  const folder = tempFolder(Object.fromEntries(names.map((name) => [name, "text"])));
  expect((await loadReaderForPath(folder))?.name).toBe(reader);
});

test("says why a path cannot be read", async () => {
  const folder = tempFolder({ "a.xml.gz": gzipSync("<rss>"), "a.csv": "title,body\n" });
  await expect(loadReaderForPath(join(folder, "gone.jsonl"))).rejects.toThrow(
    /gone.jsonl: not read: there is no such/,
  );
  await expect(loadReaderForPath(join(folder, "a.xml.gz"))).rejects.toThrow(/unpack it/);
  await expect(loadReaderForPath(join(folder, "a.csv"))).rejects.toMatchObject({ code: "unknown-format" });
});
