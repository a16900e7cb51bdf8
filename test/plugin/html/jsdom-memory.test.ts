import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";

const DOM = new URL("../../../dist/plugin/html/jsdom.js", import.meta.url);
const SCRIPT = `import { setImmediate } from "node:timers/promises";
  const { parseWithJsdom } = await import(${JSON.stringify(DOM)});
  async function megabytesAfter(pages) {
    for (let page = 0; page < pages; page++) await parseWithJsdom("<div id=content>a</div>");
    for (let round = 0; round < 5; round++) await setImmediate().then(() => gc());
    return process.memoryUsage().heapUsed / 1e6;
  }
  console.log(-(await megabytesAfter(300)) + (await megabytesAfter(2000)));`;

test("reading thousands of edits with jsdom leaves memory as it was", async () => {
  const options = ["--expose-gc", "--input-type=module", "--eval", SCRIPT];
  const { stdout } = await promisify(execFile)(process.execPath, options);
  // Keeping every document takes about 40 MB.
  expect(Number.parseFloat(stdout)).toBeLessThan(15);
});
