import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { format } from "prettier";
import { expect, test } from "vitest";
import { filterHtml, htmlFingerprint, parseBody, rewriteLinks, textOf } from "../../../plugin/html/index.ts";
import { tempFolder } from "../../support/folders.ts";
import { missing } from "../../support/needs.ts";
import { expected, fileOf, read } from "./pages.ts";

const typed = readFileSync(join(import.meta.dirname, "../../fixtures/format/body.html"), "utf8");
const { html } = filterHtml(typed, "full_html");
const changes = {
  html,
  terms: { category: ["News", "people"], tags: ["people", "Zürich"] },
  fields: { rating: 4, Place: { city: 'two  spaces; a "quote", a \\ and a\nnewline' } },
};
const FILE = fileOf(changes);

/** Saves the file through a program, in place, and reads it. */
async function savedBy(save, text = FILE) {
  const folder = tempFolder({ "about/team.htm": text });
  const path = join(folder, "about/team.htm");
  save(path, folder);
  const bytes = readFileSync(path);
  expect(bytes.toString()).not.toBe(text);
  return read(bytes, { parser: "jsdom" });
}

function expectOnlyReformatted(page) {
  expect({ ...page, html: htmlFingerprint(page.html), notes: [] }).toEqual(
    expected({ ...changes, html: htmlFingerprint(html) }),
  );
}

const vim = (commands) => (path) =>
  execFileSync("vim", [
    "-Nnes",
    "-u",
    "NONE",
    "-i",
    "NONE",
    "--cmd",
    "set encoding=utf-8",
    ...commands.flatMap((command) => ["-c", command]),
    "-c",
    "wq",
    path,
  ]);

test
  .skipIf(missing("vim"))
  .each([
    [["runtime indent/html.vim", "set shiftwidth=2 expandtab", "normal gg=G"]],
    [["set textwidth=50", "g/^<p>See/normal gqq"]],
    [["set fileformat=dos bomb"]],
    [["set fileencoding=utf-16le bomb"]],
  ])("vim: %j changes nothing", async (commands) => {
  expectOnlyReformatted(await savedBy(vim(commands)));
});

test.skipIf(missing("vim"))("vim: an edit saved as windows-1252 comes back", async () => {
  const page = await savedBy(vim(["%s/reach/fête/", "set fileencoding=cp1252"]), fileOf());
  expect(page).toEqual({
    ...expected({ html: expected().html.replace("reach", "fête") }),
    notes: [expect.any(String)],
  });
});

test
  .skipIf(missing("tidy"))
  .each(["-i -w 60", "-asxhtml -w 0", "-ashtml -upper -i", "-ashtml -omit", "--output-encoding ascii"])(
  "HTML Tidy: %s changes nothing",
  async (options) => {
    const page = await savedBy((path) => spawnSync("tidy", ["-q", "-m", ...options.split(" "), path]));
    expect(page.closed).toBe(!options.includes("-omit"));
    expectOnlyReformatted({ ...page, closed: true });
  },
);

test.skipIf(missing("tidy")).each(["a();", "if (a < b) c();"])(
  "HTML Tidy leaves the script %s as it was",
  async (code) => {
    const script = `<script>${code}</script>`;
    const page = await savedBy(
      (path) => spawnSync("tidy", ["-q", "-m", "-i", path]),
      fileOf({ html: script }),
    );
    expect(htmlFingerprint(page.html)).toBe(htmlFingerprint(script));
  },
);

test.each([{}, { printWidth: 40, useTabs: true, singleAttributePerLine: true }])(
  "Prettier: %j changes nothing",
  async (options) => {
    expectOnlyReformatted(
      await read(await format(FILE, { parser: "html", ...options }), { parser: "jsdom" }),
    );
  },
);

test.skipIf(missing("xmllint"))("an XML tool's canonical form changes nothing", async () => {
  const code = "<script>if (a < b && c) d();</script><p></p><a id=x></a>";
  const file = fileOf({ html: filterHtml(code + typed, "full_html").html });
  for (const option of ["--c14n", "--nocdata"]) {
    const page = await read(execFileSync("xmllint", [option, "-"], { input: file }));
    expect(page).toEqual(expected({ html: page.html }));
    expect(htmlFingerprint(page.html)).toBe(htmlFingerprint((await read(file)).html));
  }
});

test.skipIf(missing("soffice"))("LibreOffice Writer: text, links, title and metadata come back", async () => {
  const body = `${html}<p><a href="/tags/people">Everyone</a></p>`;
  const page = await savedBy(
    (path, folder) => {
      const profile = `-env:UserInstallation=${pathToFileURL(join(folder, "profile"))}`;
      const convert = (...options) =>
        execFileSync("soffice", [profile, "--headless", ...options], {
          cwd: join(folder, "about"),
          stdio: "ignore",
        });
      convert("--infilter=HTML (StarWriter)", "--convert-to", "html:HTML (StarWriter)", path);
      renameSync(`${path}l`, path);
    },
    fileOf({ ...changes, html: body }),
  );
  // Writer replaces the page's language with its own, so the file no longer says.
  expect(page).toEqual({ ...expected(changes), html: page.html, language: undefined });
  const letters = (markup) => textOf(parseBody(markup)).replace(/\s+/g, "");
  expect(letters(page.html)).toBe(letters(body));
  const links = [];
  rewriteLinks(page.html, (url) => links.push(decodeURI(url)) && url);
  expect(links).toEqual([
    "../contact.htm",
    "https://example.org/?a=1&b=2",
    "../files/café.png",
    "../files/b.png",
    "/tags/people",
  ]);
  expect(page.html).not.toContain("western");
});
