import { statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createStylesheetLoader } from "../../../../plugin/static-site/xsl/stylesheets.ts";
import { listFiles, put, tempFolder } from "../../../support/folders.ts";
import { load, sheet, textSheet } from "./sheet.ts";

test("runs XSLT 3.0 with parameters that stay text", async () => {
  const body = `<xsl:message>hi</xsl:message><xsl:value-of select="$s, $n + 1, not($b), (//i ! upper-case(.)) => sort()"/>`;
  const top = '<xsl:param name="s"/><xsl:param name="n"/><xsl:param name="b"/>';
  const stylesheet = await load({ "main.xsl": textSheet(body, top) });
  const parameters = { s: `'"<&`, n: 1, b: false };
  const result = stylesheet.transform("<a><i>z</i><i>é</i><i>b</i></a>", { parameters });
  expect(result).toMatchObject({ text: `'"<& 2 true B Z É`, messages: ["hi"] });
});

test.each([
  ["", "<a/>", "application/xml .xml UTF-8", "<a/>"],
  ["", "<html/>", "text/html .html UTF-8", "<html></html>"],
  ['method="text" media-type="text/csv" encoding="latin1"', "é", "text/csv .csv ISO-8859-1", "\xe9"],
  [
    'encoding="us-ascii" media-type="application/atom+xml"',
    "<a>é</a>",
    "application/atom+xml .atom US-ASCII",
    "&#",
  ],
  ['method="text" encoding="UTF-16"', "é", "text/plain .txt UTF-16", "\xff\xfe\xe9\0"],
  ['encoding="windows-1252"', "<a>é</a>", "application/xml .xml UTF-8", '"UTF-8"?><a>\xc3\xa9'],
])("takes its format from an imported xsl:output %s on %s", async (attributes, body, format, bytes) => {
  const stylesheet = await load({
    "main.xsl": sheet(`<xsl:import href="b.xsl"/><xsl:template match="/">${body}</xsl:template>`, "2.0"),
    "b.xsl": sheet(`<xsl:output ${attributes}/>`),
  });
  const { mediaType, suffix, encoding } = stylesheet.output;
  expect(`${mediaType} ${suffix} ${encoding}`).toBe(format);
  expect(Buffer.from(stylesheet.transform("<a/>").bytes).toString("latin1")).toContain(bytes);
});

test("refuses text that the output encoding cannot hold", async () => {
  const stylesheet = await load({ "main.xsl": textSheet("€", '<xsl:output encoding="ISO-8859-1"/>') });
  expect(() => stylesheet.transform("<a/>")).toThrow('holds "€"');
});

test("reads stylesheets and input in any encoding, with entities, from a folder with an odd name", async () => {
  const declared = (encoding, xml) => `<?xml version="1.0" encoding="${encoding}"?>${xml}`;
  const doctype = '<!DOCTYPE xsl:stylesheet [<!ENTITY nbsp "&#160;">]>';
  const folder = tempFolder({
    "é 100% #1?/main.xsl": Buffer.from(
      `\ufeff${declared("UTF-16", sheet('<xsl:include href="b.xsl"/>'))}`,
      "utf16le",
    ),
    "é 100% #1?/b.xsl": Buffer.from(
      declared("windows-1252", doctype + textSheet('\x80&nbsp;<xsl:value-of select="."/>')),
      "latin1",
    ),
  });
  const stylesheet = await createStylesheetLoader().load(join(folder, "é 100% #1?/main.xsl"));
  expect(stylesheet.transform(Buffer.from(declared("ISO-8859-1", "<a>é</a>"), "latin1")).text).toBe(
    "€\u00a0é",
  );
});

test("compiles once, and again when a nested import changes, whatever its time says", async () => {
  const folder = tempFolder({
    "main.xsl": sheet('<xsl:include href="lib/a.xsl"/>'),
    "lib/a.xsl": sheet('<xsl:import href="b.xsl"/>'),
    "lib/b.xsl": textSheet("one"),
  });
  const [file, cacheFolder] = [join(folder, "main.xsl"), join(tempFolder(), "cache")];
  const fresh = async () => (await createStylesheetLoader({ cacheFolder }).load(file)).transform("<a/>").text;
  const stylesheets = createStylesheetLoader({ cacheFolder });
  const [first, second] = await Promise.all([stylesheets.load(file), stylesheets.load(file)]);
  expect(second).toBe(first);

  const [entry] = listFiles(cacheFolder);
  const { ino } = statSync(join(cacheFolder, entry));
  expect(await fresh()).toBe("one");
  expect(statSync(join(cacheFolder, entry)).ino).toBe(ino);

  const { atime, mtime } = statSync(join(folder, "lib/b.xsl"));
  put(folder, "lib/b.xsl", textSheet("two"));
  utimesSync(join(folder, "lib/b.xsl"), atime, mtime);
  expect(await fresh()).toBe("two");
  const changed = await stylesheets.load(file);
  expect(changed.transform("<a/>").text).toBe("two");
  expect(changed.hash).not.toBe(first.hash);

  put(cacheFolder, entry, "cut sho");
  expect(await fresh()).toBe("two");
});

const including = (module) => ({
  "main.xsl": sheet('<xsl:include href="my lib/b é.xsl"/>'),
  "my lib/b é.xsl": module,
});

test.each([
  [textSheet('\n\n<xsl:value-of select="1 +"/>'), /b é\.xsl:4: not compiled: XPST0003/],
  [textSheet("\n<xsl:unknown/>"), /b é\.xsl:3: not compiled: XTSE0010/],
  [textSheet('\n<xsl:value-of select="$nope"/>'), /b é\.xsl:3: not compiled: XPST0008/],
  [textSheet("\n<p>\n</q>"), /b é\.xsl:4: not well-formed/],
  [sheet('<xsl:import href="absent.xsl"/>'), /b é\.xsl:\d: not compiled: .*absent\.xsl does not exist/],
])("names file and line at compile time (%#)", async (module, message) => {
  await expect(load(including(module))).rejects.toThrow(message);
});

test("finds includes from a folder with a space and a percent sign", async () => {
  const folder = tempFolder({
    "é %41/main.xsl": sheet('<xsl:include href="b.xsl"/>'),
    "é %41/b.xsl": textSheet("b"),
  });
  expect((await createStylesheetLoader().load(join(folder, "é %41/main.xsl"))).transform("<a/>").text).toBe(
    "b",
  );
});

test("names a main file that is absent, empty or no stylesheet", async () => {
  await expect(load({})).rejects.toThrow("main.xsl does not exist");
  await expect(load({ "main.xsl": "" })).rejects.toThrow("main.xsl:1: not well-formed");
  await expect(load({ "main.xsl": "<html/>" })).rejects.toThrow(/main\.xsl.*not compiled/);
});

test("names file and line at run time, and in bad input", async () => {
  const stylesheet = await load(including(textSheet('\n\n<xsl:value-of select="1 idiv count(b)"/>')));
  expect(() => stylesheet.transform("<a/>", { name: "a.htm" })).toThrow(
    /b é\.xsl:4: a\.htm not transformed: FOAR0001/,
  );
  expect(() => stylesheet.transform("<b>\n<c></b>", { name: "a.htm" })).toThrow("a.htm:2: not well-formed");
  expect(stylesheet.transform("<b/>").text).toBe("1");
});

test("ends a run that takes too long, and works afterwards", async () => {
  const body = '<xsl:value-of select="count(for $a in 1 to /n, $b in 1 to /n return $a * $b)"/>';
  const stylesheet = await load({ "main.xsl": textSheet(body) }, { timeout: 1500 });
  expect(() => stylesheet.transform("<n>100000</n>")).toThrow("still running");
  expect(stylesheet.transform("<n>2</n>").text).toBe("4");
});
