import { expect, test } from "vitest";
import { expandEntities } from "../../../../plugin/static-site/xsl/entities.ts";

test("expands nested entities in text and attributes, and keeps line numbers", () => {
  const doctype = `<!DOCTYPE a [\n<!ENTITY q '"'>\n<!ENTITY w "&q;x">]>`;
  expect(expandEntities(`${doctype}<a b="&w;">&q;&amp;<![CDATA[&q;]]></a>`)).toBe(
    '\n\n<a b="&#34;x">&#34;&amp;<![CDATA[&q;]]></a>',
  );
});

test("leaves a doctype that is only quoted", () => {
  const xml = '<a><![CDATA[<!DOCTYPE a [<!ENTITY e "x">]>]]></a>';
  expect(expandEntities(xml)).toBe(xml);
});

test("refuses entities that grow without measure", () => {
  const levels = Array.from({ length: 9 }, (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`);
  expect(() => expandEntities(`<!DOCTYPE a [<!ENTITY e0 "x">${levels.join("")}]><a>&e9;</a>`)).toThrow(
    "too much",
  );
});
