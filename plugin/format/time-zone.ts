import { tzOffset } from "@date-fns/tz/tzOffset";
import { isoTimestamp } from "../core/index.ts";

const MINUTE_MS = 60_000;
const DAY_MINUTES = 24 * 60;

/**
 * The moment at which a clock in `timeZone` shows what a clock in UTC shows at `asUtc`. When clocks go back and
 * that happens twice, it is the later one.
 */
export function fromClockTime(asUtc: Date, timeZone: string): Date {
  const shifted = (minutes: number): Date => new Date(asUtc.getTime() + minutes * MINUTE_MS);
  const offsetAt = (minutes: number): number => tzOffset(timeZone, shifted(minutes));
  // Near a clock change, take the offset that follows it only if it is in force at that time.
  const [before, after] = [offsetAt(-DAY_MINUTES), offsetAt(DAY_MINUTES)];
  return shifted(offsetAt(-after) === after ? -after : -before);
}

/** What a clock in `timeZone` shows at a stored date, as in `2026-03-01T10:30:00`. */
export function toClockTime(date: string, timeZone: string): string {
  return isoTimestamp(Date.parse(date) + tzOffset(timeZone, new Date(date)) * MINUTE_MS).slice(0, -1);
}
