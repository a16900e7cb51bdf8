import { expect, test } from "vitest";
import { put, snapshot } from "../../support/folders.ts";
import { commandSite } from "./support.ts";

const sheet = (
  body,
) => `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:h="http://www.w3.org/1999/xhtml">
<xsl:output method="text"/><xsl:param name="unit"/><xsl:template match="/">
${body}</xsl:template></xsl:stylesheet>`;

async function siteWithStylesheet() {
  const site = await commandSite({ renderings: ["count.xsl"] });
  put(site.dir, "count.xsl", sheet('<xsl:value-of select="concat(count(//h:p), $unit)"/>'));
  await site.create("소개/팀");
  await site.create("draft", { status: "draft" });
  return site;
}

test("a stylesheet does not get the lines that are only for reading the file from disk", async () => {
  const site = await siteWithStylesheet();
  put(
    site.dir,
    "head.xsl",
    sheet(`<xsl:value-of select="count(//h:link[@rel = 'stylesheet'] | //h:meta[@name = 'viewport'])"/>`),
  );
  expect((await site.run("render", "draft", "--xsl", "head.xsl")).stdout).toBe("0");
});

test("render prints a node's file through a stylesheet", async () => {
  const site = await siteWithStylesheet();
  const render = (...args) => site.run("render", ...args, "--xsl", "count.xsl");
  expect(await render("/소개/팀", "--param", "unit= paragraphs")).toEqual({
    code: 0,
    stdout: "3 paragraphs",
    stderr: "",
  });
  expect(await render("nothing")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("no node has that alias"),
  });
});

test("renderings are built, linked, and built again when their stylesheet changes", async () => {
  const site = await siteWithStylesheet();
  expect((await site.run("build")).code).toBe(0);
  const files = snapshot(site.out);
  expect(Object.entries(files).filter(([file]) => file.endsWith(".txt"))).toEqual([
    ["소개/팀.count.txt", "3"],
  ]);
  expect(files["소개/팀.html"]).toContain(
    '<link rel="alternate" type="text/plain" title="count" href="%ED%8C%80.count.txt">',
  );
  put(site.dir, "count.xsl", sheet("new"));
  expect((await site.json("build")).written).toEqual(["소개/팀.count.txt"]);
  put(site.dir, "count.xsl", sheet('<xsl:value-of select="1 +"/>'));
  expect(await site.run("build")).toMatchObject({ code: 2, stderr: expect.stringContaining("count.xsl:3") });
});
