import { expect, test } from "vitest";
import { LIMITS } from "../../../plugin/core/index.ts";
import { expected, fileOf, PAGE, read } from "./pages.ts";

const FILE = fileOf();
const codeOf = (text) =>
  read(text).then(
    () => "read",
    (error) => error.code,
  );

test.each([
  ["UTF-8", (text) => Buffer.from(text)],
  ["UTF-8 with a byte-order mark", (text) => Buffer.from(`\ufeff${text}`)],
  ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
])("a file in %s cut at any byte is refused, or whole", async (_, encode) => {
  const html = `${PAGE.html}<!-- </body></html> --><script>a("</html>")</script><div>😀</div>`;
  const bytes = encode(fileOf({ html }));
  for (let length = 0; length < bytes.length; length++) {
    const result = await read(bytes.subarray(0, length)).catch((error) => error.code);
    if (typeof result === "string") expect(result, `${length} bytes`).toMatch(/^(?:empty|unfinished)$/);
    else expect(result, `${length} bytes`).toEqual(expected({ html }));
  }
});

const conflict = "<<<<<<< HEAD\n<p>a</p>\n=======\n<p>b</p>\n>>>>>>> theirs";

test.each([
  ["empty", " \n"],
  ["empty", "\0".repeat(100)],
  ["empty", "<html><head></head><body></body></html>"],
  ["unfinished", FILE.slice(0, 900).padEnd(FILE.length, "\0")],
  ["unfinished", "<h1>Hello</h1><p>See <a href='x"],
  ["unfinished", '<h1>Hello</h1><div id="content"><p>See'],
  ["unfinished", FILE.replace("<p>", "<!-- <p>")],
  ["conflict-markers", FILE.replace(PAGE.html, conflict)],
  ["conflict-markers", FILE.replace(PAGE.html, `<pre>\n${conflict}\n</pre>`).replaceAll("\n", "\r\n")],
  ["conflict-markers", FILE.replace(PAGE.html, conflict.slice(13))],
  ["newer-version", FILE.replace('version" content="1', 'version" content="2')],
  ["bad-metadata", FILE.replace('"published"', '"hidden"')],
  ["bad-metadata", FILE.replace('"12"', '"twelve"')],
  ["bad-metadata", FILE.replace('"4"', '"four"')],
  ["bad-metadata", FILE.replace("</head>", '<meta name="offprint.status" content="draft"/></head>')],
  ["ambiguous-date", FILE.replace(PAGE.created, "03/04/2005")],
  ["frameset", "<frameset><frame src=a.htm></frameset>"],
])("refusal %# is %s", async (code, text) => {
  expect(await codeOf(text)).toBe(code);
});

test("files past the limits are refused", async () => {
  expect(await codeOf(Buffer.alloc(LIMITS.fileBytes + 1, "a"))).toBe("too-large");
  const copiedIntoEveryParagraph = `<p><a title="${"x".repeat(50_000)}">${"<p>x".repeat(10_000)}`;
  expect(await codeOf(copiedIntoEveryParagraph)).toBe("too-large");
});

test("a refusal names the line or the value", async () => {
  await expect(read(`<h1>A</h1>\n${conflict}`)).rejects.toThrow("line 2 ");
  await expect(read(FILE.replace(PAGE.created, "soon"))).rejects.toThrow('DC.date: "soon" is not a date');
});
