import { expect, onTestFinished, test, vi } from "vitest";
import { formatDay, fromLocalTime, toLocalTime } from "../../../host-cms/theme/dates.ts";

test.each([
  ["UTC", "2026-03-01T09:30:00Z", "2026-03-01T09:30:00"],
  ["Europe/Berlin", "2026-03-01T23:30:00Z", "2026-03-02T00:30:00"],
  ["Europe/Berlin", "2026-07-01T09:30:00Z", "2026-07-01T11:30:00"],
  ["Europe/Berlin", "2026-03-29T00:59:59Z", "2026-03-29T01:59:59"],
  ["Europe/Berlin", "2026-03-29T01:00:00Z", "2026-03-29T03:00:00"],
  ["Europe/Berlin", "2026-03-01T00:00:00Z", "2026-03-01T01:00:00"],
  ["Asia/Kathmandu", "2026-03-01T09:30:00Z", "2026-03-01T15:15:00"],
  ["America/St_Johns", "2026-01-01T02:00:00Z", "2025-12-31T22:30:00"],
  ["America/New_York", "1969-07-21T02:56:15Z", "1969-07-20T22:56:15"],
])("in %s, %s is shown and typed as %s", (zone, stored, local) => {
  expect(toLocalTime(stored, zone)).toBe(local);
  expect(fromLocalTime(local, zone)).toBe(stored);
});

test("a time that the clocks skip is taken as the hour after", () => {
  expect(fromLocalTime("2026-03-29T02:30", "Europe/Berlin")).toBe("2026-03-29T01:30:00Z");
});

test("the server's own zone does not matter, even in an hour that its clocks skip", () => {
  vi.stubEnv("TZ", "Europe/Berlin");
  onTestFinished(() => vi.unstubAllEnvs());
  for (const typed of ["2025-03-30T01:01:00", "2025-03-30T02:30:00"])
    expect(toLocalTime(fromLocalTime(typed, "Atlantic/Azores"), "Atlantic/Azores")).toBe(typed);
});

test("a typed date that names its zone keeps it", () => {
  expect(fromLocalTime("2026-03-01T09:30+05:00", "Europe/Berlin")).toBe("2026-03-01T04:30:00Z");
});

test("a day that does not exist is refused", () => {
  expect(() => fromLocalTime("2026-02-30T09:30", "Europe/Berlin")).toThrow("2026-02-30");
});

test.each(["America/Los_Angeles", "UTC", "Pacific/Auckland"])(
  "a day with no time is that day in %s",
  (zone) => {
    expect(formatDay("2014-12-15T00:00:00Z", zone, ["en"])).toBe("December 15, 2014");
  },
);

test("an evening that is midnight in UTC keeps its own day", () => {
  const stored = fromLocalTime("2026-01-10T19:00", "America/New_York");
  expect(formatDay(stored, "America/New_York", ["en"])).toBe("January 10, 2026");
});

test.each([
  [["de", "fr"], "1. März 2026"],
  [["en-GB"], "1 March 2026"],
  [["ja"], "2026年3月1日"],
  [["not a language", "fr"], "1 mars 2026"],
  [["zxx", ""], "March 1, 2026"],
])("the languages %j give %s", (languages, text) => {
  expect(formatDay("2026-03-01T09:30:00Z", "UTC", languages)).toBe(text);
});
