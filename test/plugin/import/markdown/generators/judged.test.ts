import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { urlOfPath } from "../../../../../plugin/format/index.ts";
import { tempFolder } from "../../../../support/folders.ts";
import { missing } from "../../../../support/needs.ts";
import { importAndServe, importInto } from "../import-and-serve.ts";
import { compareWithBuilt } from "./compare-built.js";
import { HUGO_SITES, JEKYLL_SITES } from "./judged-sites.ts";

describe.each([
  ["hugo", HUGO_SITES, []],
  ["jekyll", JEKYLL_SITES, ["build"]],
])("a reader finds all that %s builds, and nothing else,", (program, sites, command) => {
  test.skipIf(missing(program)).each(Object.entries(sites))("with %s", async (_name, { home, files }) => {
    const [built, source] = [tempFolder(), tempFolder(files)];
    const options = { cwd: tempFolder(files), stdio: "pipe", env: { ...process.env, TZ: "UTC" } };
    execFileSync(program, [...command, "--destination", built], options);
    const { site, result, published, url } = await importAndServe(source);
    const { differences, found } = await compareWithBuilt(built, home, url);

    expect([...result.problems, ...differences]).toEqual([]);
    expect(found.length).toBeGreaterThan(9);
    expect(published.map(({ alias }) => decodeURIComponent(urlOfPath(alias))).sort()).toEqual(found);
    expect(JSON.stringify(published)).not.toContain("SECRET");
    expect(await importInto(site, source)).toMatchObject({ created: 0, updated: 0, problems: [] });
  });
});
