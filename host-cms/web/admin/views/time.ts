import { formatDistanceStrict } from "date-fns/formatDistanceStrict";
import { formatDay, type Html, html, toLocalTime } from "../../../theme/index.ts";

const MINUTE_MS = 60_000;
const WEEK_MS = 7 * 24 * 60 * MINUTE_MS;

function shortTime(date: string, timeZone: string): string {
  const age = Date.now() - Date.parse(date);
  if (age < -MINUTE_MS || age >= WEEK_MS) return formatDay(date, timeZone, ["en-GB"], "medium");
  if (age < MINUTE_MS) return "just now";
  // Measured from the epoch, so that a recent clock change in the server's zone does not count.
  return formatDistanceStrict(0, age, { addSuffix: true, roundingMethod: "floor" });
}

/** A stored date in full, as in `2026-03-01 10:30:00 Europe/Berlin`. */
export function localTimeWithZone(date: string, timeZone: string): string {
  return `${toLocalTime(date, timeZone).replace("T", " ")} ${timeZone}`;
}

/** A `<time>` that says "3 hours ago" for a week, and then gives the day. Its tooltip has the full time. */
export function timeElement(date: string, timeZone: string): Html {
  return html`<time datetime="${date}" title="${localTimeWithZone(date, timeZone)}">${shortTime(date, timeZone)}</time>`;
}
