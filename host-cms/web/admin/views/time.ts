import { tz } from "@date-fns/tz";
import { formatDistanceStrict } from "date-fns/formatDistanceStrict";
import { formatDay, type Html, html, toLocalTime } from "../../../theme/index.ts";

const MINUTE_MS = 60_000;
const WEEK_MS = 7 * 24 * 60 * MINUTE_MS;

function shortTime(date: string, timeZone: string): string {
  const now = Date.now();
  const age = now - Date.parse(date);
  if (age < -MINUTE_MS || age >= WEEK_MS) return formatDay(date, timeZone, ["en-GB"], "medium");
  if (age < MINUTE_MS) return "just now";
  // In UTC every day has 24 hours, whatever the zone of the server.
  return formatDistanceStrict(date, now, { addSuffix: true, roundingMethod: "floor", in: tz("UTC") });
}

/** A stored date in full, as in `2026-03-01 10:30:00 Europe/Berlin`. */
export function fullLocalTime(date: string, timeZone: string): string {
  return `${toLocalTime(date, timeZone).replace("T", " ")} ${timeZone}`;
}

/** A `<time>` that says "3 hours ago" for a week, and then gives the day. Its tooltip has the full time. */
export function timeElement(date: string, timeZone: string): Html {
  return html`<time datetime="${date}" title="${fullLocalTime(date, timeZone)}">${shortTime(date, timeZone)}</time>`;
}
