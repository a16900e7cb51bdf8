import { expect, test } from "vitest";
import { parseDate } from "../../../plugin/format/dates.ts";

const spellings = {
  "2026-03-21T09:30:00Z": `2026-03-21T09:30:00Z | 2026-03-21 09:30 | 2026-03-21T10:30+01:00 | 2026-03-21T09:30:00.123Z
    | 20260321T093000Z | 20260321T0930 | 20260321093000 | 2026-03-21T04:00:00-0530 | Sat, 21 Mar 2026 04:30:00 EST
    | March 21st, 2026 at 9:30 a.m. | 3/21/2026 9:30 AM | Sat Mar 21 09:30:00 UTC 2026 | 1774085400 | 1774085400000
    | Sat Mar 21 2026 10:30:00 GMT+0100 (Central European Time) | 2026-03-21T11:30:00+02 | 20260321T103000+0100`,
  "2026-03-04T00:00:00Z": `2026-03-04 | 20260304 | 2026/3/4 | 4.3.2026 | 4 March 2026 | 04-Mar-2026 | 2026年3月4日
    | (SCHEME=ISO8601) 2026-03-04 | Wednesday, March 4, 2026 | 2026-03-04 12:00 am`,
  "2026-01-01T00:00:00Z": "2026 | 2026-01 | January 2026 | 01/01/2026",
};

test.each(
  Object.entries(spellings).flatMap(([date, list]) => list.split("|").map((text) => [text.trim(), date])),
)("%s", (text, date) => expect(parseDate(text)).toBe(date));

test.each(["03/04/2005", "03-04-2005", "21/03/26", "4 Mar 26"])("%s is ambiguous", (text) => {
  expect(() => parseDate(text)).toThrow(expect.objectContaining({ code: "ambiguous-date" }));
});

test.each([
  "",
  "soon",
  "2026-02-30",
  "2026-02-30T00:00:00Z",
  "2026-13-01",
  "2026-03-01 25:00",
  "0000-00-00 00:00:00",
  "12",
])("%j is not a date", (text) =>
  expect(() => parseDate(text)).toThrow(expect.objectContaining({ code: "bad-date" })),
);

test.each([
  ...["10:30 CET +0100", "10:30 CET+01:00", "10:30 CET+1", "10:30:00 +0100 CET", "10:30 +0100 (CET)"],
  ...["04:30 EST -0500", "4:30 am EST-5", "01:30 -0800 PST", "09:30 +0000 UTC", "10:30 UTC+1"],
  ...["11:30 CET +0200", "17:30 CST +0800", "15:00 IST +0530", "15:00 +05:30 IST", "12:30 +0300 MSK"],
  ...["10:30 (CET)", "10:30 (GMT+01:00)", "12:30 GMT+0300 (GMT+03:00)"],
])("the zone of %s counts once", (time) =>
  expect(parseDate(`2024-03-01 ${time}`)).toBe("2024-03-01T09:30:00Z"),
);

test("a month or a weekday after an offset is no zone", () => {
  for (const text of [
    "10:30 +0100 Oct 5 2024",
    "10:30 +0100 Sat 5 Oct 2024",
    "10:30 CET +0100 October 5, 2024",
  ])
    expect(parseDate(text)).toBe("2024-10-05T09:30:00Z");
});

test.each([
  ["CET-1", "ambiguous-date"],
  ["EST+5", "ambiguous-date"],
  ["IST", "bad-date"],
  ["+0175", "bad-date"],
  ["CET +1500", "bad-date"],
])("the zone %s is refused as %s", (zone, code) =>
  expect(() => parseDate(`2024-03-01 10:30 ${zone}`)).toThrow(expect.objectContaining({ code })),
);
