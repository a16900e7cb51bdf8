import { expect, test } from "vitest";
import { splitWxrSections } from "../../../../plugin/import/wordpress/sections.ts";
import { collectFile, utf16, windows1252 } from "../collect.ts";
import { item, wxr } from "../wxr.ts";

test("reads the same from any encoding, and after stray output", async () => {
  const text = wxr(item(1, { title: "“Café” à 5 €", body: "Déjà vu\n\ntrès élégant" }));
  const { inputs } = await collectFile("a.xml", text);
  for (const bytes of [
    utf16(`\uFEFF${text}`),
    windows1252(text),
    text.replaceAll("\n", "\r\n"),
    `<b>Warning</b><br>\n${text}`,
  ]) {
    expect((await collectFile("a.xml", bytes)).inputs).toEqual(inputs);
  }
});

test("expands no declared entity", async () => {
  const { inputs } = await collectFile(
    "a.xml",
    `<!DOCTYPE rss [<!ENTITY e "expanded">]>${wxr(item(1, { title: "&e;" }))}`,
  );
  expect(inputs[0].title).toBe("&e;");
});

test("reads around an ill-formed item and up to a cut", async () => {
  const text = wxr(item(1), item(2, { title: "<b>" }), item(3), item(4)).slice(0, -60);
  const { inputs, problems } = await collectFile("a.xml", text);
  expect(inputs.map((input) => input.id)).toEqual([1, 3]);
  expect(problems).toMatchObject([
    { item: "a.xml:3", code: "bad-xml" },
    { item: "a.xml:5", code: "unfinished" },
  ]);
});

test("finds items wherever the chunks end", async () => {
  const items = [item(1, { body: "</item><item>" }), item(2)];
  const found = [];
  for await (const section of splitWxrSections([...wxr(...items)])) found.push(section);
  expect(found.slice(1)).toEqual(items.map((xml, at) => ({ kind: "item", xml: xml.trim(), line: at + 2 })));
});

test.each(["", "<rss><channel><item/></channel></rss>"])("refuses %j, which is no export", async (text) => {
  await expect(collectFile("a.xml", text)).rejects.toMatchObject({ code: "not-wordpress" });
});
