import { expect, onTestFinished, test, vi } from "vitest";
import { SiteSettings } from "../../../host-cms/features/settings.ts";
import { tempFolder } from "../../support/folders.ts";

const zoneFrom = (timeZone) =>
  new SiteSettings(tempFolder({ "offprint.json": JSON.stringify({ timeZone }) }), {}, {}).current.timeZone;

test.each([
  ["Europe/Berlin", "Europe/Berlin"],
  [" europe/berlin ", "Europe/Berlin"],
  ["AMERICA/NEW_YORK", "America/New_York"],
  ["Europe/Kyiv", "Europe/Kyiv"],
  ["Etc/GMT+5", "Etc/GMT+5"],
  ["CET", "CET"],
])("the time zone %j is taken as %j", (given, taken) => {
  expect(zoneFrom(given)).toBe(taken);
});

test.each(["Berlin", "Europe/Atlantis", "+01:00", "UTC+1", "BST", "pst", "", 1, null])(
  "%j is refused as a time zone, with an example",
  (given) => {
    expect(() => zoneFrom(given)).toThrow(
      `offprint.json: "timeZone" must be the IANA name of a time zone, such as "Europe/Berlin", "America/New_York" or "UTC", not ${JSON.stringify(given)}.`,
    );
  },
);

test("UTC is the default, and is checked without the slow first call to Intl", () => {
  const format = vi.spyOn(Intl, "DateTimeFormat");
  onTestFinished(() => format.mockRestore());
  expect([undefined, "UTC", "utc"].map(zoneFrom)).toEqual(["UTC", "UTC", "UTC"]);
  expect(format).not.toHaveBeenCalled();
});
