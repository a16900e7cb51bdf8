import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../../../support/browser.ts";
import { missing } from "../../../support/needs.ts";
import { brokenOnDisk, buildable, lines } from "./support.ts";

const RUN = "console.log('ran')";
const XHTML = 'xmlns="http://www.w3.org/1999/xhtml"';
const svg = (inside, attributes = "") =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8" ${attributes}><rect width="8" height="8" fill="red"/>${inside}</svg>`;

/** Each of these runs its script when it is opened as it is. */
const ACTIVE = {
  "script.html": `<title>t</title><p>café</p><script>${RUN}</script>`,
  "handler.HTM": `<body onload="${RUN}"><p>text`,
  "frame.html": `<iframe srcdoc="<script>${RUN}</script>"></iframe>`,
  "utf16.html": Buffer.from(`\uFEFF<script>${RUN}</script>`, "utf16le"),
  "page.xhtml": `<html ${XHTML}><body><script>${RUN}</script></body></html>`,
  "data.xml": `<data><h:script xmlns:h="http://www.w3.org/1999/&#120;html">${RUN}</h:script></data>`,
  "script.svg": svg(`<script>${RUN}</script>`),
  "handler.svg": svg("", `onload="${RUN}"`),
  "foreign.svg": svg(`<foreignObject><iframe ${XHTML} src="javascript:${RUN}"/></foreignObject>`),
  "default.svg": `<!DOCTYPE svg [<!ATTLIST svg onload CDATA "${RUN}">]>${svg("")}`,
  "utf16.svg": Buffer.from(`\uFEFF${svg(`<script>${RUN}</script>`)}`, "utf16le"),
};
const ILLUSTRATOR = `<!DOCTYPE svg [<!ENTITY ns "http://www.w3.org/2000/svg">]><svg xmlns="&ns;" width="8" height="8"><rect width="8" height="8" fill="red"/></svg>`;

async function built(files, settings = {}) {
  const site = await buildable(settings);
  for (const [name, content] of Object.entries(files)) site.write(`files/${name}`, content);
  const body = Object.keys(files).map((name) => `<a href="/files/${name}">file</a>`);
  await site.create("page", { body: body.join("") });
  return { site, report: await site.build() };
}

test.skipIf(missing("chromium"))(
  "no built upload runs script in a browser, and pictures still show",
  async () => {
    const { site, report } = await built({ ...ACTIVE, "illustrator.svg": ILLUSTRATOR });
    expect(report.problems).toEqual([]);
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const runs = async (file) => {
      await page.goto(pathToFileURL(file).href);
      return (await page.consoleMessages({ filter: "since-navigation" })).some(
        (message) => message.text() === "ran",
      );
    };
    for (const name of Object.keys(ACTIVE))
      expect([
        name,
        await runs(site.path(`files/${name}`)),
        await runs(join(site.out, "files", name)),
      ]).toEqual([name, true, false]);

    await page.goto("about:blank");
    for (const file of site.files().filter((name) => name.endsWith(".svg"))) {
      const colour = await page.evaluate(
        async (bytes) => {
          const image = Object.assign(new Image(), { src: `data:image/svg+xml;base64,${bytes}` });
          await image.decode();
          const canvas = new OffscreenCanvas(8, 8).getContext("2d");
          canvas.drawImage(image, 0, 0);
          return [...canvas.getImageData(4, 4, 1, 1).data];
        },
        readFileSync(join(site.out, file), "base64"),
      );
      expect([file, colour]).toEqual([file, [255, 0, 0, 255]]);
    }
  },
);

test("the report names each upload that lost its script, and a harmless one stays as it is", async () => {
  const plain = `<?xml version="1.0"?>\n<!-- drawn by hand -->\n${svg('<use href="#a"/><a href="https://example.org/"/>')}`;
  const { site, report } = await built({
    "script.html": ACTIVE["script.html"],
    "link.svg": svg('<a href=" java&#9;script:x()"><set attributeName="href" to="javascript:x()"/></a>'),
    "styled.xml": '<?xml-stylesheet type="text/xsl" href="a.xsl"?><data/>',
    "packed.svgz": gzipSync(ACTIVE["script.svg"]),
    "plain.svg": plain,
    "loose.xml": "<data>this & that",
  });
  expect(report.notices.map(({ item }) => item).sort()).toEqual(
    ["link.svg", "packed.svgz", "script.html", "styled.xml"].map((name) => `/files/${name}`),
  );
  const cleaned = [
    site.built("files/link.svg"),
    site.built("files/styled.xml"),
    gunzipSync(readFileSync(join(site.out, "files/packed.svgz"))),
  ];
  expect(cleaned.join()).not.toMatch(/script|xsl/);
  expect(site.built("files/script.html")).toContain("<p>café</p>");
  expect([site.built("files/plain.svg"), site.built("files/loose.xml")]).toEqual([
    plain,
    "<data>this & that",
  ]);
});

test("a file that a server would run, or a browser take for a page, gets a harmless name", async () => {
  const code = "<?php echo 1;";
  const names = ["a.php", "b.PHTML", "c.php.jpg", "d.shtml", "e.unknown", "f.html.gz", "g.v2.pdf"];
  const { site, report } = await built(
    Object.fromEntries(names.map((name) => [name, name.endsWith("gz") ? "x" : code])),
  );
  expect(site.files().filter((file) => file.startsWith("files/"))).toEqual(
    ["a_php.txt", "b_PHTML.txt", "c_php.jpg", "d_shtml.txt", "e_unknown.txt", "f_html.gz", "g.v2.pdf"].map(
      (name) => `files/${name}`,
    ),
  );
  expect([site.built("files/a_php.txt"), report.notices.length, brokenOnDisk(site.out)]).toEqual([
    code,
    6,
    [],
  ]);
  expect(await site.build()).toMatchObject({ written: [], removed: [] });
});

test("XML that cannot be checked is left out, and takes its earlier file with it", async () => {
  const { site } = await built({ "a.svg": svg("") });
  site.write("files/a.svg", `<!DOCTYPE svg [<!ENTITY s "<script>${RUN}</script>">]>${svg("&s;")}`);
  expect(lines((await site.build()).problems)).toEqual([
    expect.stringMatching(/^\/files\/a.svg: not built: .*Correct it/),
  ]);
  expect(site.files()).not.toContain("files/a.svg");
});

test("a page rule publishes an upload with its script", async () => {
  const site = await buildable({}, { pages: [{ route: "/files/demo.html" }] });
  site.write("files/demo.html", ACTIVE["script.html"]);
  await site.create("page", { body: '<a href="/files/demo.html">demo</a>' });
  expect(await site.build()).toMatchObject({ problems: [], notices: [], brokenLinks: [] });
  expect(site.built("files/demo.html")).toBe(ACTIVE["script.html"]);
});
