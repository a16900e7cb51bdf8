import { TZDate } from "@date-fns/tz/date";
import { isoTimestamp } from "../../../core/index.ts";
import { tryParseDate } from "../../publish-status.ts";

const ZONE = /(?<=\d:\d\d(?:\.\d+)?)\s*(?:z|utc|gmt|[+-]\d\d?(?::?\d\d)?)$/i;

/** A page's date. The first two carry their time zone, so `format` shows them alike on every machine. */
export interface PageDate {
  /** The day and time in the front matter, whatever its offset. */
  asWritten: Date;
  /** The day and time that the site's clock showed. */
  onSite: Date;
  /** The moment, in the form that nodes hold. */
  created: string;
}

/** A date with no offset is in the site's time zone. An unknown zone counts as UTC. */
export function readPageDate(value: unknown, timeZone: unknown): PageDate | undefined {
  const text = String(value ?? "").trim();
  const [moment, clock] = [tryParseDate(text), tryParseDate(text.replace(ZONE, ""))];
  if (moment === undefined || clock === undefined) return undefined;
  const zone = Number.isNaN(new TZDate(0, String(timeZone ?? "UTC")).getTime())
    ? "UTC"
    : String(timeZone ?? "UTC");
  const asWritten = new TZDate(clock, "UTC");
  if (ZONE.test(text)) return { asWritten, onSite: new TZDate(moment, zone), created: moment };
  const [year = 0, month = 1, day = 1, hours = 0, minutes = 0, seconds = 0] = clock.split(/\D/).map(Number);
  const onSite = new TZDate(year, month - 1, day, hours, minutes, seconds, zone);
  return { asWritten, onSite, created: isoTimestamp(onSite.getTime()) };
}
