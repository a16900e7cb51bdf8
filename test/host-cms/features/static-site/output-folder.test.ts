import { join } from "node:path";
import { expect, test } from "vitest";
import { CLUB } from "../../../plugin/import/legacy/sites.js";
import { offprint } from "../../../support/cli.ts";
import { listFiles, snapshot, tempFolder } from "../../../support/folders.ts";

test("neither build nor publish writes into a folder served in place, or into the archive", async () => {
  const old = tempFolder({ ...CLUB, "site/offprint.json": '{"legacy": [{"folder": ".."}]}' });
  const dir = join(old, "site");
  await offprint(dir, ["build"]);
  expect(listFiles(join(dir, "public"))).toContain("Figs.html");
  const before = snapshot(old);
  for (const args of [
    ["build", "--out", join(old, "www")],
    ["publish", join(old, "img")],
    ["publish", join(dir, "archive")],
  ])
    expect(await offprint(dir, args)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("cannot hold"),
    });
  const visible = (files) => Object.keys(files).filter((file) => !file.startsWith("site/data/"));
  expect(visible(snapshot(old))).toEqual(visible(before));
});
