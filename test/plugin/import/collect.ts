import { join } from "node:path";
import { loadReaderForPath } from "../../../plugin/import/source-kind.ts";
import { tempFolder } from "../../support/folders.ts";

/** The wording that the CMS passes. */
const remedies = {
  publish: "To publish it, change that, or add --status published, which publishes every page.",
  author: "Name one with --owner.",
};

/** All that the reader for `path` yields. */
export async function collect(path, options = undefined) {
  const read = await loadReaderForPath(path);
  const items = [];
  const problems = [];
  for await (const item of read(path, { remedies, ...options })) {
    if (item.problem) problems.push(item.problem);
    if (item.input) items.push(item);
  }
  return { items, problems, inputs: items.map((item) => item.input) };
}

export function collectFile(name, content, options = undefined) {
  return collect(join(tempFolder({ [name]: content }), name), options);
}

export function utf16(text) {
  return Buffer.from(text, "utf16le");
}

export function windows1252(text) {
  const above = { "“": "\x93", "”": "\x94", "€": "\x80" };
  return Buffer.from(
    text.replace(/[“”€]/g, (mark) => above[mark]),
    "latin1",
  );
}
