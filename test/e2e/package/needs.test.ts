import { chmodSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { put, tempFolder } from "../../support/folders.ts";
import { filesIn, fileWith, missing } from "../../support/needs.ts";

beforeEach(() => {
  vi.stubEnv("OFFPRINT_NO_SKIPS", "");
  vi.spyOn(process.stderr, "write").mockReturnValue(true);
});
afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

/** Makes a shell script the only program on PATH. Gives its folder. */
function onlyProgram(name, script) {
  const folder = tempFolder({ [name]: `#!/bin/sh\n${script}\n` });
  chmodSync(join(folder, name), 0o755);
  vi.stubEnv("PATH", folder);
  return folder;
}

test("a folder with no pages, too few, or empty ones is missing, and the note says what it lacks", () => {
  const folder = tempFolder({ "changelog.html.gz": "x", copyright: "x" });
  const pages = filesIn(folder, ".html", 2);
  expect(missing(pages)).toBe(true);
  expect(process.stderr.write.mock.calls).toEqual([
    [`Skipping tests that need 2 *.html files in ${folder}.\n`],
  ]);
  put(folder, "a.html", "<p>a</p>");
  put(folder, "more/b.html", "");
  expect(missing(pages)).toBe(true);
  put(folder, "more/b.html", "<p>b</p>");
  expect(missing(pages)).toBe(false);
});

test("so is a path that leads to nothing but empty folders, and a file that was cut short", () => {
  const folder = tempFolder({ "cut.xml": "<rss><channel>", "empty.xml": "" });
  mkdirSync(join(folder, "corpora/wordpress"), { recursive: true });
  for (const path of ["corpora", "empty.xml", "absent"]) expect(missing(join(folder, path)), path).toBe(true);
  expect(missing(fileWith(join(folder, "cut.xml"), "</rss>"))).toBe(true);
  expect(missing(join(folder, "cut.xml"))).toBe(false);
});

test.each([
  ["git", "echo git version 2.9.5", "echo git version 2.100.1"],
  ["tidy", "echo HTML Tidy released on 31 October 2006", "echo HTML Tidy for Linux version 5.6.0"],
  ["chromium", "echo install the snap; exit 1", "echo Chromium 130.0"],
  ["psql", "echo install a client; exit 1", "echo psql 15.1"],
])("a %s that cannot do the work is missing", (name, unfit, fit) => {
  onlyProgram(name, unfit);
  expect(missing(name)).toBe(true);
  onlyProgram(name, fit);
  expect(missing(name)).toBe(false);
});

test("LibreOffice without Writer is missing", () => {
  const folder = onlyProgram("soffice", "exit 0");
  expect(missing("soffice")).toBe(true);
  put(folder, "libswlo.so", "");
  expect(missing("soffice")).toBe(false);
});

test("where no skip is allowed, a missing need is an error", () => {
  vi.stubEnv("OFFPRINT_NO_SKIPS", "1");
  expect(() => missing("no-such-program")).toThrow("This test needs no-such-program.");
});
