import { once } from "node:events";
import { symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { createStylesheetLoader } from "../../../../plugin/static-site/xsl/stylesheets.ts";
import { listFiles, put, tempFolder } from "../../../support/folders.ts";
import { load, sheet, textSheet } from "./sheet.ts";

/** A loopback server, and a check that nothing but the check itself has called it. */
async function listener() {
  const requests = [];
  const server = createServer((request, response) => response.end(String(requests.push(request.url))));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;
  return { url, expectSilence: () => fetch(`${url}/check`).then(() => expect(requests).toEqual(["/check"])) };
}

const EXTENSIONS =
  'xmlns:js="http://saxonica.com/ns/globalJS" xmlns:ixsl="http://saxonica.com/ns/interactiveXSLT"';

function site() {
  const folder = tempFolder({
    "private/a.xml": "<a>secret</a>",
    "private/a.xsl": textSheet("secret"),
    "xsl/a.xml": "<a>near</a>",
  });
  symlinkSync("../private", join(folder, "xsl/link"));
  return { folder, file: join(folder, "xsl/main.xsl") };
}

test("reads beside the stylesheet and in folders passed in, and nowhere else", async () => {
  const { url, expectSilence } = await listener();
  const { folder, file } = site();
  const calls = [
    "doc($u)",
    "document($u)",
    "unparsed-text($u)",
    "unparsed-text-lines($u)",
    "json-doc($u)",
    "transform(map{'stylesheet-location': $u, 'source-node': .})?output",
  ];
  const branches = calls.map(
    (call, n) => `<xsl:if test="$n = ${n}"><xsl:value-of select="${call}"/></xsl:if>`,
  );
  const source = `<xsl:if test="$n = 9"><xsl:value-of select="doc-available($u), unparsed-text-available($u)"/></xsl:if>`;
  put(
    folder,
    "xsl/main.xsl",
    textSheet(branches.join("") + source, '<xsl:param name="u"/><xsl:param name="n"/>'),
  );
  const stylesheet = await createStylesheetLoader().load(file);
  const run = (n, u, using = stylesheet) => using.transform("<a/>", { parameters: { n, u } });

  expect(run(0, "a.xml").text).toBe("near");
  expect(Object.keys(run(2, "a.xml").sources)).toEqual([join(folder, "xsl/a.xml")]);
  for (const u of [
    "../private/a.xml",
    "%2e%2e/private/a.xml",
    "link/a.xml",
    join(folder, "private/a.xml"),
    url,
  ]) {
    for (const n of calls.keys()) {
      expect(() => run(n, u), `${calls[n]} ${u}`).toThrow(
        /main\.xsl:\d+: .*(outside the folders|reach no network)/,
      );
    }
    expect(run(9, u).text).toBe("false false");
  }
  const wider = await createStylesheetLoader({ readableFolders: [join(folder, "private")] }).load(file);
  expect(run(0, "../private/a.xml", wider).text).toBe("secret");
  await expectSilence();
});

test("includes and imports are confined too, even when a cached copy had wider rights", async () => {
  const { url, expectSilence } = await listener();
  const { folder, file } = site();
  const cacheFolder = tempFolder();
  await expect(load({ "main.xsl": sheet(`<xsl:import href="${url}/a.xsl"/>`) })).rejects.toThrow(
    "reach no network",
  );
  put(folder, "xsl/main.xsl", sheet('<xsl:include href="../private/a.xsl"/>'));
  await createStylesheetLoader({ cacheFolder, readableFolders: [folder] }).load(file);
  await expect(createStylesheetLoader({ cacheFolder }).load(file)).rejects.toThrow("outside the folders");
  await expectSilence();
});

test("fetches no DTD or external entity", async () => {
  const { url, expectSilence } = await listener();
  const doctype = `<!DOCTYPE a SYSTEM "${url}/a.dtd">`;
  const stylesheet = await load({
    "main.xsl": doctype + textSheet('<xsl:value-of select="."/>'),
    "e.txt": "e",
  });
  expect(stylesheet.transform(`${doctype}<a>text</a>`).text).toBe("text");
  expect(() => stylesheet.transform(`<!DOCTYPE a [<!ENTITY e SYSTEM "${url}/e">]><a>&e;</a>`)).toThrow(
    "entity",
  );
  await expectSilence();
});

test("writes no result document", async () => {
  const folder = tempFolder();
  const body = `<xsl:result-document href="file://${folder}/out.xml"><a/></xsl:result-document>`;
  const stylesheet = await load({ "main.xsl": textSheet(body) });
  expect(() => stylesheet.transform("<a/>")).toThrow(/main\.xsl:2: .*xsl:result-document is not available/);
  expect(listFiles(folder)).toEqual([]);
});

test("offers neither Node's globals nor the environment", async () => {
  const { url, expectSilence } = await listener();
  const selecting = async (xpath) =>
    (await load({ "main.xsl": textSheet(`<xsl:value-of ${EXTENSIONS} select="${xpath}"/>`) })).transform(
      "<a/>",
    ).text;
  await expect(selecting(`js:fetch('${url}')`)).rejects.toThrow("main.xsl:2");
  await expect(selecting("ixsl:eval('1 + 1')")).rejects.toThrow("main.xsl");
  expect(await selecting("environment-variable('PATH')")).toBe("");
  await expectSilence();
});
