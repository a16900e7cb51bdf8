import { labelToName } from "@exodus/bytes/encoding.js";
import { createMultibyteEncoder } from "@exodus/bytes/multi-byte.js";
import { createSinglebyteEncoder } from "@exodus/bytes/single-byte.js";
import { expect, test } from "vitest";
import { decodeHtml, decodeNonHtmlText } from "../../../plugin/html/decode.ts";
import { html5libEncodings } from "../../support/corpora.ts";
import { missing } from "../../support/needs.ts";
import { casesIn } from "./html5lib.ts";

const western = createSinglebyteEncoder("windows-1252");
const TEXT = "<p>A “naïve” café in Zürich – €5</p>";

test.skipIf(missing(html5libEncodings))("html5lib's encoding cases", () => {
  const cases = casesIn("encoding", "latin1", "#encoding");
  expect(cases).toHaveLength(82);
  const differing = cases
    .map(({ name, data, rest }) => [
      name,
      labelToName(rest.trim()),
      decodeHtml(Buffer.from(data, "latin1")).encoding,
    ])
    .filter(([, wanted, found]) => wanted !== found);
  // This case is labelled EUC-JP but stored as UTF-8, so obeying the label would garble it.
  expect(differing).toEqual([["test-yahoo-jp.dat 1", "EUC-JP", "UTF-8"]]);
  expect(decodeHtml(Buffer.from(cases[0].data, "latin1")).text).toContain("日本最大級");
});

test("a label that lies gives way to the bytes, with a note", () => {
  const saysUtf8 = `<meta charset="UTF-8">${TEXT}`;
  expect(decodeHtml(western(saysUtf8))).toEqual({
    text: saysUtf8,
    encoding: "windows-1252",
    note: expect.stringContaining("says UTF-8"),
  });
  const saysWestern = `<meta charset="iso-8859-1">${TEXT}`;
  expect(decodeHtml(Buffer.from(saysWestern))).toEqual({
    text: saysWestern,
    encoding: "UTF-8",
    note: expect.stringContaining("says windows-1252"),
  });
});

test("windows-1252 pasted into UTF-8 spoils neither", () => {
  const bytes = Buffer.concat([Buffer.from(TEXT), western("é")]);
  expect(decodeHtml(bytes).text).toBe(`${TEXT}é`);
});

test.each([
  "é",
  "£5",
  "Größe",
  "não é",
  "It’s “so”…",
  "À bientôt, très cher élève",
  "Smörgåsbord på ön",
  "¿Qué año?",
])("a few accents, as in %s, are windows-1252", (text) =>
  expect(decodeNonHtmlText(western(text)).text).toBe(text),
);

test.each([
  ["windows-1251", "Это страница о нашей команде и о том, как с нами связаться в рабочие дни."],
  ["koi8-r", "Это страница о нашей команде и о том, как с нами связаться в рабочие дни."],
  ["iso-8859-7", "Αυτή είναι η σελίδα της ομάδας μας και των ανθρώπων που εργάζονται για την εταιρεία."],
  [
    "iso-8859-2",
    "To jest strona o naszym zespole. Można się z nami skontaktować w każdy dzień, który nie jest świętem.",
  ],
  ["euc-kr", "이 페이지는 우리 팀을 소개하고 연락하는 방법을 설명합니다. 자세한 내용은 아래에 있습니다."],
  ["shift_jis", "このページでは、私たちのチームと連絡の方法について説明しています。"],
  ["euc-jp", "このページでは、私たちのチームと連絡の方法について説明しています。"],
  ["gbk", "这个页面介绍了我们的团队，以及在工作日如何与我们取得联系。我们是一个中国的公司。"],
])("unlabelled %s is detected", (encoding, sentence) => {
  const encode = (/^(?:euc|shift|gbk)/.test(encoding) ? createMultibyteEncoder : createSinglebyteEncoder)(
    encoding,
  );
  const text = `<html><body><p>${sentence}</p></body></html>`;
  expect(decodeHtml(encode(text))).toMatchObject({ text, note: expect.stringContaining("guess") });
});

test.each([decodeHtml, decodeNonHtmlText])("byte-order marks, UTF-16 and XML declarations", (decode) => {
  for (const mark of ["", "\ufeff"]) {
    expect(decode(Buffer.from(mark + TEXT))).toMatchObject({ text: TEXT, encoding: "UTF-8" });
    expect(decode(Buffer.from(mark + TEXT, "utf16le"))).toEqual({ text: TEXT, encoding: "UTF-16LE" });
    expect(decode(Buffer.from(mark + TEXT, "utf16le").swap16())).toEqual({
      text: TEXT,
      encoding: "UTF-16BE",
    });
  }
  const xml = '<?xml version="1.0" encoding="ISO-8859-2"?><p>Łódź</p>';
  expect(decode(createSinglebyteEncoder("iso-8859-2")(xml))).toEqual({ text: xml, encoding: "ISO-8859-2" });
});
