import { expect, test } from "vitest";
import { SiteSettings } from "../../../host-cms/features/settings.ts";
import { tempFolder } from "../../support/folders.ts";

test("settings in a guessed encoding come with a warning", () => {
  const dir = tempFolder({ "offprint.json": Buffer.from('{"siteName": "Café"}', "latin1") });
  const settings = new SiteSettings(dir, {}, {});
  expect([settings.current.siteName, settings.warnings()]).toEqual([
    "Café",
    [expect.stringContaining("UTF-8")],
  ]);
});

test("a flag beats the environment, which beats the file", () => {
  const dir = tempFolder({
    "offprint.json": Buffer.from('\uFEFF{"mode": "Newer-than-modified", "moed": 1}', "utf16le"),
  });
  const mode = (flags, env) => new SiteSettings(dir, flags, env).current.mode;
  const env = { OFFPRINT_MODE: "aggressive" };
  expect([mode({}, {}), mode({}, env), mode({ mode: "passive" }, env)]).toEqual([
    "newer",
    "aggressive",
    "passive",
  ]);
  expect(new SiteSettings(dir, {}, {}).warnings()).toEqual([
    expect.stringContaining('"moed" is not a setting'),
  ]);
});
