import fc from "fast-check";
import { expect, test } from "vitest";
import { nodeUrl, normaliseAlias } from "../../../plugin/format/alias.ts";
import { fileMatchesAlias, filePathForNode, isArchivePageFile } from "../../../plugin/format/file-name.ts";
import { relativeLink, resolveFileLink, resolveSiteLink } from "../../../plugin/format/link-targets.ts";

test.each([
  ["about/team", "about/team.htm"],
  [null, "node/7.htm"],
  ["소개/팀", "소개/팀.htm"],
  ["a:b", "a%3Ab.htm"],
  ["what?", "what%3F.htm"],
  ["con", "%63on.htm"],
  ["dot./page", "dot%2E/page.htm"],
  [".hidden", "%2Ehidden.htm"],
  ["a.html", "a.html.htm"],
  ["a.htm/b", "a%2Ehtm/b.htm"],
  ["files/list", "%66iles/list.htm"],
])("the alias %j has the file %s", (alias, file) => {
  expect(filePathForNode({ id: 7, alias })).toBe(file);
});

test("every alias has a name that Linux, macOS and Windows accept", () => {
  const awkward = fc.constantFrom(
    "con",
    "NUL.txt",
    "a.",
    "Ж".repeat(130),
    "字".repeat(120),
    'a<>:"\\|?*',
    ".git",
  );
  const aliases = fc.array(fc.oneof(awkward, fc.string({ unit: "grapheme", minLength: 1 })), {
    minLength: 1,
    maxLength: 4,
  });
  const property = fc.property(aliases, (segments) => {
    let alias = null;
    try {
      alias = normaliseAlias(segments.join("/"));
    } catch {
      fc.pre(false);
    }
    const file = filePathForNode({ id: 7, alias });
    expect(isArchivePageFile(file) && fileMatchesAlias(file, { id: 7, alias })).toBe(true);
    expect(file.length).toBeLessThan(200);
    for (const name of file.split("/")) {
      expect(Buffer.byteLength(name)).toBeLessThanOrEqual(255);
      expect(name).not.toMatch(/[<>:"\\|?*]|[. ]$|^\.|^(?:con|nul|prn|aux)(?:\.|$)/i);
    }
    expect(resolveFileLink(relativeLink("docs/from.htm", file), "docs/from.htm")?.path).toBe(file);
    expect(resolveSiteLink(nodeUrl({ id: 7, alias }), "docs/from")?.path).toBe(alias ?? "node/7");
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
