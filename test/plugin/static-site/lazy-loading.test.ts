import { expect, test, vi } from "vitest";
import { listFiles, tempFolder } from "../../support/folders.ts";

vi.mock("parse5", () => {
  throw new Error("parse5 was loaded");
});

test("importing offprint/site and publishing do not load the HTML parser", async () => {
  const { publish } = await import("../../../plugin/static-site/public.ts");
  const options = { folder: tempFolder({ "index.html": "i" }), target: tempFolder() };
  await publish(options);
  expect(listFiles(options.target)).toContain("index.html");
});
