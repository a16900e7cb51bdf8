/** Dates as people see and type them: in the site's time zone. A stored date is UTC, as in `2026-03-01T09:30:00Z`. */
import { tzOffset } from "@date-fns/tz";
import { addMinutes } from "date-fns/addMinutes";
import { addSeconds } from "date-fns/addSeconds";
import { intlFormat } from "date-fns/intlFormat";
import { isoTimestamp } from "../../plugin/core/index.ts";
import { fromClockTime, parseDate } from "../../plugin/format/index.ts";

/**
 * A day that was given with no time, such as `2014-12-15`, is stored as midnight UTC. West of Greenwich that
 * moment lies in the day before, so such a date is shown as it is stored.
 */
function isBareDay(date: string, timeZone: string): boolean {
  return date.endsWith("T00:00:00Z") && tzOffset(timeZone, new Date(date)) < 0;
}

/** What a clock in that zone shows at a stored date, as in `2026-03-01T10:30:00`. */
export function toLocalTime(date: string, timeZone: string): string {
  const offset = timeZone === "UTC" || isBareDay(date, timeZone) ? 0 : tzOffset(timeZone, new Date(date));
  return isoTimestamp(addMinutes(date, offset)).slice(0, -1);
}

/** The date to store for the value of a `datetime-local` field. Other spellings are read as in a file. */
export function fromLocalTime(typed: string, timeZone: string): string {
  const asUtc = parseDate(typed);
  if (timeZone === "UTC" || !/^[\d-]+T[\d:.]+$/.test(typed)) return asUtc;
  const date = isoTimestamp(fromClockTime(new Date(asUtc), timeZone));
  // 19:00 in New York is midnight UTC. One second more keeps it from being taken for a bare day.
  return isBareDay(date, timeZone) ? isoTimestamp(addSeconds(date, 1)) : date;
}

export function localDay(date: string, timeZone: string): string {
  // A build asks several times for each page, and in UTC a stored date already starts with its day.
  const isLocal = timeZone === "UTC" && date.endsWith("Z");
  return (isLocal ? date : toLocalTime(date, timeZone)).slice(0, 10);
}

function isLanguageTag(language: string | undefined): language is string {
  try {
    return Intl.getCanonicalLocales(language).length > 0;
  } catch {
    return false;
  }
}

/** Formatting is slow, and a site's pages share few days. */
const formattedDays = new Map<string, string>();

/** The day of a date in words, in the first of `languages` that is known, or else in English. */
export function formatDay(
  date: string,
  timeZone: string,
  languages: [wanted: string, fallback?: string],
  dateStyle: "long" | "medium" = "long",
): string {
  const day = localDay(date, timeZone);
  const key = `${day} ${dateStyle} ${languages[0]} ${languages[1]}`;
  const text =
    formattedDays.get(key) ??
    intlFormat(day, { dateStyle, timeZone: "UTC" }, { locale: [...languages.filter(isLanguageTag), "en"] });
  formattedDays.set(key, text);
  return text;
}
