import { describe, expect, test } from "vitest";
import { testSite } from "../../support/site.ts";

test("links work from disk and read back as they were typed", async () => {
  const site = await testSite({ mode: "newer" });
  await site.create("소개/팀");
  const body = [
    `<p><a href="/${encodeURI("소개/팀")}?a=1#b">1</a> <a href="/node/1">2</a> <a href="/later">3</a></p>`,
    '<p><img src="/files/a.png?v=3" srcset="/files/a.png 1x, /files/b%20c.png 2x" alt=""></p>',
    '<p><a href="https://example.org/?to=/later">4</a> <code>href="/later"</code></p>',
  ].join("");
  const node = await site.create("docs/a", { body });
  await site.create("later");
  const file = site.read("docs/a.htm");
  const team = `../${encodeURI("소개/팀")}.htm`;
  for (const written of [
    `"${team}?a=1#b"`,
    `"${team}"`,
    '"../later.htm"',
    '"../files/a.png?v=3"',
    "../files/b%20c.png 2x",
    '?to=/later"',
    '<code>href="/later"',
  ])
    expect(file).toContain(written);
  await site.loseDatabase();
  await site.offprint.restore();
  expect(await site.fresh(node)).toEqual(node);
});

describe("a moved file whose link now leads to another page of the same name", () => {
  async function moved() {
    const site = await testSite({ mode: "newer" });
    for (const alias of ["contact", "d/contact"]) await site.create(alias);
    const node = await site.create("p", { body: '<p><a href="/contact">c</a> typo</p>' });
    site.move("p.htm", "d/p.htm");
    await site.sync();
    const links = async () => (await site.fresh(node)).html.match(/(?<=href=")[^"]*/g);
    return { site, links };
  }

  test("keeps its meaning through an edit, and through a restore in a clone", async () => {
    const { site, links } = await moved();
    site.edit("d/p.htm", "typo", "fixed");
    expect([await site.sync(), await links()]).toEqual([["read d/p.htm"], ["/contact"]]);
    site.remove(".offprint/local");
    await site.loseDatabase();
    await site.offprint.restore();
    expect(await links()).toEqual(["/contact"]);
  });

  test("can be mended, and then link to that page too", async () => {
    const { site, links } = await moved();
    site.edit("d/p.htm", '"contact.htm">c</a>', '"../contact.htm">c</a> <a href="contact.htm">d</a>');
    await site.sync();
    expect(await links()).toEqual(["/contact", "/d/contact"]);
  });
});
