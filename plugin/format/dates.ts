import { createRequire } from "node:module";
import { isoTimestamp, OffprintError } from "../core/index.ts";
import { foreignMonthsIn } from "./month-names.ts";
import { fromClockTime } from "./time-zone.ts";

const require = createRequire(import.meta.url);

const MONTHS = "january february march april may june july august september october november december";
const AMERICAN_ZONES = { est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7 };
const EUROPEAN_ZONES = { wet: 0, west: 1, cet: 1, cest: 2, eet: 2, eest: 3 };
/** Hours east of UTC: the zone names of RFC 5322, and Europe's. Other abbreviations have several meanings. */
const ZONES = new Map(Object.entries({ z: 0, ut: 0, utc: 0, gmt: 0, ...AMERICAN_ZONES, ...EUROPEAN_ZONES }));
const ZONE_NAME = [...ZONES.keys()].join("|");
const OFFSET = /([+-])(\d\d?):?(\d\d)?\b/;
/** Beside an offset, any abbreviation is taken for a zone. Nearly all end in T, but so do Sat, Oct and Sept. */
const ANY_ZONE_NAME = `${ZONE_NAME}|msk|(?!(?:sat|oct|sept)\\b)[a-z]{2,4}t`;
const TIME = new RegExp(
  String.raw`(?:(?<=\d)t|\b)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.?m\b\.?)? ?` +
    String.raw`((?:(?:${ANY_ZONE_NAME}) ?)?[+-]\d\d?:?(?:\d\d)?\b(?: ?(?:${ANY_ZONE_NAME})\b)?|(?:${ZONE_NAME})\b)?`,
);
const ZONE_IN_BRACKETS = new RegExp(String.raw`[([] ?((?:${ZONE_NAME}) ?(?:[+-][\d:]+)?) ?[)\]]`);
/** English weekdays and joining words, the "th" of "4th", and East Asian marks for year, month and day. */
const IGNORED_WORDS =
  /\b(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|at|of)\b|(?<=\d)(?:st|nd|rd|th|z)\b|[年月日년월일]/g;

function badDate(text: string): OffprintError {
  const remedy = "Write it like 2026-03-01 or 2026-03-01T09:30:00Z.";
  return new OffprintError("bad-date", `"${text.slice(0, 80)}" is not a date. ${remedy}`);
}

function ambiguousDate(text: string, reason: string): OffprintError {
  const message = `the date "${text}" is ambiguous: ${reason}. Write it like 2026-03-01.`;
  return new OffprintError("ambiguous-date", message);
}

/** The month, from 1, that the words in `date` name. English goes first, where three letters are enough. */
function namedMonth(date: string, text: string): number {
  const [word = "", ...others] = date.match(/\p{L}+/gu) ?? [];
  const english = MONTHS.split(" ").findIndex((name) => name.startsWith(word)) + 1;
  if (english > 0 && word.length >= 3 && others.length === 0) return english;
  const [month, otherMonth] = foreignMonthsIn(date);
  if (!month) throw badDate(text);
  if (otherMonth) throw ambiguousDate(text, "that name means different months in different languages");
  return month;
}

/** `date` is what is left of `text` without its time. */
function yearMonthDay(date: string, text: string): [year: number, month: number, day: number] {
  const numbers: string[] = date.match(/\d+/g) ?? [];
  const hasWords = /\p{L}/u.test(date);
  const [a = 0, b = 1, c = 1] = numbers.map(Number);
  const yearAt = numbers.findIndex((part) => part.length === 4);
  if (numbers.length === 0 || numbers.length > (hasWords ? 2 : 3)) throw badDate(text);
  const month = hasWords ? namedMonth(date, text) : undefined;
  if (yearAt < 0) {
    if (numbers.length < (month ? 2 : 3)) throw badDate(text);
    throw ambiguousDate(text, "the year does not have four digits");
  }
  if (month) return yearAt === 0 ? [a, month, b] : [b, month, a];
  if (yearAt === 0) return [a, b, c];
  if (yearAt !== 2) throw badDate(text);
  // Dates with dots put the day first wherever they are in use.
  if (a > 12 || a === b || (b <= 12 && /\d\. ?\d/.test(date))) return [c, b, a];
  if (b > 12) return [c, a, b];
  throw ambiguousDate(text, "either number could be the month");
}

/** The start of that day in UTC, or undefined if the calendar has no such day. */
function midnightOf(day: number[]): Date | undefined {
  const { parseISO }: typeof import("date-fns/parseISO") = require("date-fns/parseISO");
  const parts = day.map((part, index) => String(part).padStart(index === 0 ? 4 : 2, "0"));
  const midnight = parseISO(`${parts.join("-")}T00:00Z`);
  return Number.isNaN(midnight.getTime()) ? undefined : midnight;
}

/** Minutes east of UTC. In `CET +0100` the name and the offset say the same thing, and the offset is exact. */
function zoneOffset(zone: string, text: string): number {
  const named = (ZONES.get(/[a-z]+/.exec(zone)?.[0] ?? "") ?? 0) * 60;
  const [, sign, hours, minutes] = OFFSET.exec(zone) ?? [];
  if (!sign) return named;
  if (Number(hours) > 14 || Number(minutes) > 59) throw badDate(text);
  const offset = (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes ?? 0));
  // `CET-1` is POSIX's way to write CET, and `CET+1` may be an hour ahead of it.
  if (named !== 0 && offset !== named && minutes === undefined)
    throw ambiguousDate(text, "its zone's name and its offset disagree");
  return offset;
}

/** Converts any unambiguous spelling of a date to the form that nodes hold. A time with no zone is UTC. */
export function parseDate(text: string): string {
  return parseDateIn("UTC", text);
}

/** Like `parseDate`, but a day or a time that names no zone is in `timeZone`. */
export function parseDateIn(timeZone: string, text: string): string {
  // Nearly every date is already in that form. The comparison catches 30 February, which Date would roll over.
  const exact = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/.test(text) && new Date(text);
  if (exact && exact.getUTCDate() === Number(text.slice(8, 10))) return text;
  if (text.length > 200) throw badDate(text);

  // Remarks in brackets go, and the compact `20260301T0930` gets its separators.
  const spelling = text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/\([^)]*\)|\[[^\]]*\]/g, " ")
    .replace(/\s+/g, " ")
    .trim()
    .replace(/^(\d{4})(\d\d)(\d\d)(?:[t; ]?(\d\d)(\d\d)(\d\d)|t(\d\d)(\d\d))(?!\d)/, "$1-$2-$3 $4$7:$5$8:$6")
    .replace(/:(?!\d)/, "")
    .replace(/^(\d{4})(\d\d)(\d\d)(?!\d)/, "$1-$2-$3");
  // Unix time, in seconds or milliseconds.
  if (/^\d{9,10}(?:\.\d+)?$/.test(spelling)) return isoTimestamp(Number(spelling) * 1000);
  if (/^\d{12,13}$/.test(spelling)) return isoTimestamp(Number(spelling));

  const [time = "", hours = "0", minutes = "0", seconds = "0", amOrPm, zone] = TIME.exec(spelling) ?? [];
  const date = spelling.replace(time, " ").replace(IGNORED_WORDS, " ");
  const moment = midnightOf(yearMonthDay(date, text.trim()));
  const hour = amOrPm ? (Number(hours) % 12) + (amOrPm === "p" ? 12 : 0) : Number(hours);
  if (!moment || hour > 24 || Number(minutes) > 59 || Number(seconds) > 60) throw badDate(text);
  const bracketed = time && ZONE_IN_BRACKETS.exec(text.toLowerCase())?.[1];
  const offset = zoneOffset(zone ?? bracketed ?? "", text.trim());
  moment.setUTCHours(hour, Number(minutes) - offset, Number(seconds));
  if (moment.getUTCFullYear() < 1 || moment.getUTCFullYear() > 9999) throw badDate(text);
  return isoTimestamp(zone || bracketed || timeZone === "UTC" ? moment : fromClockTime(moment, timeZone));
}
