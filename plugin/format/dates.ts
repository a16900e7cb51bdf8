import { OffprintError, timestamp } from "../core/index.ts";

const MONTHS = "january february march april may june july august september october november december".split(
  " ",
);
/** Hours east of UTC: the zone names of RFC 5322, and Europe's. Other abbreviations have several meanings. */
const ZONES = new Map(
  Object.entries({
    z: 0,
    ut: 0,
    utc: 0,
    gmt: 0,
    est: -5,
    edt: -4,
    cst: -6,
    cdt: -5,
    mst: -7,
    mdt: -6,
  }).concat(Object.entries({ pst: -8, pdt: -7, wet: 0, west: 1, cet: 1, cest: 2, eet: 2, eest: 3 })),
);
const ZONE_NAME = [...ZONES.keys()].join("|");
const OFFSET = /([+-])(\d\d?):?(\d\d)?\b/;
/** Beside an offset, any zone's abbreviation will do. Nearly all end in T, as do three other words of dates. */
const ANY_ZONE_NAME = `${ZONE_NAME}|msk|(?!(?:sat|oct|sept)\\b)[a-z]{2,4}t`;
const TIME = new RegExp(
  String.raw`(?:(?<=\d)t|\b)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.?m\b\.?)? ?` +
    String.raw`((?:(?:${ANY_ZONE_NAME}) ?)?[+-]\d\d?:?(?:\d\d)?\b(?: ?(?:${ANY_ZONE_NAME})\b)?|(?:${ZONE_NAME})\b)?`,
);
const ZONE_IN_BRACKETS = new RegExp(String.raw`[([] ?((?:${ZONE_NAME}) ?(?:[+-][\d:]+)?) ?[)\]]`);

type Day = [year: number, month: number, day: number];

function badDate(text: string): OffprintError {
  return new OffprintError(
    "bad-date",
    `"${text.slice(0, 80)}" is not a date. Write it like 2026-03-01 or 2026-03-01T09:30:00Z.`,
  );
}

function ambiguous(text: string, doubt: string): OffprintError {
  return new OffprintError(
    "ambiguous-date",
    `the date "${text}" is ambiguous: ${doubt}. Write it like 2026-03-01.`,
  );
}

function dayOf(date: string, text: string): Day {
  const parts: string[] = date.match(/\d+|\p{L}+/gu) ?? [];
  const numbers = parts.filter((part) => /\d/.test(part));
  const [word, ...otherWords] = parts.filter((part) => /\D/.test(part));
  const [a = 0, b = 1, c = 1] = numbers.map(Number);
  const yearAt = numbers.findIndex((part) => part.length === 4);
  if (otherWords.length > 0 || numbers.length > (word ? 2 : 3)) throw badDate(text);
  const month = word && word.length >= 3 ? MONTHS.findIndex((name) => name.startsWith(word)) + 1 : 0;
  if (word && month === 0) throw badDate(text);
  if (yearAt < 0) {
    if (numbers.length < (word ? 2 : 3)) throw badDate(text);
    throw ambiguous(text, "the year does not have four digits");
  }
  if (word) return yearAt === 0 ? [a, month, b] : [b, month, a];
  if (yearAt === 0) return [a, b, c];
  if (yearAt !== 2) throw badDate(text);
  // Dates with dots put the day first wherever they are in use.
  if (a > 12 || a === b || (b <= 12 && /\d\. ?\d/.test(date))) return [c, b, a];
  if (b > 12) return [c, a, b];
  throw ambiguous(text, "either number could be the month");
}

/** Minutes east of UTC. In `CET +0100` the name and the offset say the same thing, and the offset is exact. */
function offsetOf(zone: string, text: string): number {
  const named = (ZONES.get(/[a-z]+/.exec(zone)?.[0] ?? "") ?? 0) * 60;
  const [, sign, hours, minutes] = OFFSET.exec(zone) ?? [];
  if (!sign) return named;
  if (Number(hours) > 14 || Number(minutes) > 59) throw badDate(text);
  const offset = (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes ?? 0));
  // `CET-1` is POSIX's way to write CET, and `CET+1` may be an hour ahead of it.
  if (named !== 0 && offset !== named && minutes === undefined)
    throw ambiguous(text, "its zone's name and its offset disagree");
  return offset;
}

/** Any unambiguous spelling of a date, as nodes hold it. A time with no zone is UTC. */
export function parseDate(text: string): string {
  // Nearly every date is one that we wrote. The comparison catches 30 February, which Date would roll over.
  const exact = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/.test(text) && new Date(text);
  if (exact && exact.getUTCDate() === Number(text.slice(8, 10))) return text;
  if (text.length > 200) throw badDate(text);

  const spelling = text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/\([^)]*\)|\[[^\]]*\]/g, " ")
    .replace(/\s+/g, " ")
    .trim()
    .replace(/^(\d{4})(\d\d)(\d\d)(?:[t; ]?(\d\d)(\d\d)(\d\d)|t(\d\d)(\d\d))(?!\d)/, "$1-$2-$3 $4$7:$5$8:$6")
    .replace(/:(?!\d)/, "")
    .replace(/^(\d{4})(\d\d)(\d\d)(?!\d)/, "$1-$2-$3");
  if (/^\d{9,10}(?:\.\d+)?$/.test(spelling)) return timestamp(Number(spelling) * 1000);
  if (/^\d{12,13}$/.test(spelling)) return timestamp(Number(spelling));

  const [time = "", hours = "0", minutes = "0", seconds = "0", half, zone] = TIME.exec(spelling) ?? [];
  const date = spelling
    .replace(time, " ")
    .replace(
      /\b(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|at|of)\b|(?<=\d)(?:st|nd|rd|th|z)\b/g,
      " ",
    )
    .replace(/[年月日년월일]/g, " ");
  const [year, month, day] = dayOf(date, text.trim());
  const hour = half ? (Number(hours) % 12) + (half === "p" ? 12 : 0) : Number(hours);

  const moment = new Date(0);
  moment.setUTCFullYear(year, month - 1, day);
  const validTime = hour <= 24 && Number(minutes) < 60 && Number(seconds) <= 60;
  if (moment.getUTCMonth() !== month - 1 || moment.getUTCDate() !== day || !validTime) throw badDate(text);
  const offset = time
    ? offsetOf(zone ?? ZONE_IN_BRACKETS.exec(text.toLowerCase())?.[1] ?? "", text.trim())
    : 0;
  moment.setUTCHours(hour, Number(minutes) - offset, Number(seconds));
  if (moment.getUTCFullYear() < 1 || moment.getUTCFullYear() > 9999) throw badDate(text);
  return timestamp(moment);
}
