import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { xmlDocument, xmlWithRepeatedElement } from "../../../host-cms/theme/xml.ts";

/** Every attribute value and every text that is not indentation, as a strict parser reads them. */
function textsIn(xml) {
  const [parser, texts] = [new SaxesParser(), []];
  parser.on("attribute", ({ value }) => texts.push(value));
  parser.on("text", (text) => text.trim() && texts.push(text));
  parser.write(xml).close();
  return texts;
}

const TEXTS = ["R&D; &copy; &amp; &#60; &", "<b>]]></b>", `"it's"`, '{"a": 1}', "--- {1} $& $1", "소개 😀"];

test.each(TEXTS)("%s stays text in an element and in an attribute", async (text) => {
  expect(textsIn(await xmlDocument({ a: { "@b": text, c: text, d: [text] } }))).toEqual([text, text, text]);
});

test("rows stay text, and keep their order", async () => {
  const rows = TEXTS.map((text, index) => [text, String(index)]);
  const xml = await xmlWithRepeatedElement({ list: { row: { a: "{0}", b: "{1}" } } }, "row", rows);
  expect(textsIn(xml)).toEqual(rows.flat());
});

test("with no rows, the root is empty", async () => {
  expect(textsIn(await xmlWithRepeatedElement({ list: { row: { a: "{0}" } } }, "row", []))).toEqual([]);
});

test("a character that XML forbids is replaced", async () => {
  expect(textsIn(await xmlDocument({ a: "b\u0001c" }))).toEqual(["b\uFFFDc"]);
});
