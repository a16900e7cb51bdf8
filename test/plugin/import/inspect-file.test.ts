import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { fileRefusalByContent } from "../../../plugin/import/inspect-file.ts";
import { loadContentsMarkup } from "../../../plugin/mirror/contents/markup.ts";
import { renderContents } from "../../../plugin/mirror/contents/render.ts";

test("an archive's contents page, which names drafts, is refused under any name", async () => {
  const folder = mkdtempSync(join(tmpdir(), "offprint-contents-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [[, contents]] = [...renderContents(await loadContentsMarkup(), [], "Club")];
  for (const name of ["START-HERE.html", "copy.htm"]) {
    writeFileSync(join(folder, name), contents);
    expect(fileRefusalByContent(join(folder, name))?.message).toContain("table of contents");
  }
  writeFileSync(join(folder, "START-HERE.html"), "<html><title>Start here</title><p>Welcome to the club.");
  expect(fileRefusalByContent(join(folder, "START-HERE.html"))).toBeUndefined();
});
