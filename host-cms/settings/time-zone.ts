import { z } from "zod";

const MESSAGE = 'must be the IANA name of a time zone, such as "Europe/Berlin", "America/New_York" or "UTC"';

/** Intl also accepts offsets, and abbreviations that are not IANA's and may mislead: its "BST" is Bangladesh. */
const NOT_IANA = /^(?:[^a-z]|SystemV\/|(?!CET|EET|EST|GMT|HST|MET|MST|PRC|ROC|ROK|UCT|WET)[a-z]{3}$)/i;

function ianaTimeZone(name: string): string | undefined {
  // A process's first Intl call is slow, and most sites use UTC.
  if (name.toUpperCase() === "UTC") return "UTC";
  if (NOT_IANA.test(name)) return undefined;
  try {
    const resolved = new Intl.DateTimeFormat("en", { timeZone: name }).resolvedOptions().timeZone;
    // Take only the letter case from Intl, which may answer with an older name: Europe/Kiev for Europe/Kyiv.
    return resolved.toLowerCase() === name.toLowerCase() ? resolved : name;
  } catch {
    return undefined;
  }
}

/** An IANA time zone, in any letter case. */
export const timeZoneSchema = z.string({ error: MESSAGE }).transform((input, { issues }) => {
  const name = ianaTimeZone(input.trim());
  if (!name) issues.push({ code: "custom", message: MESSAGE, input });
  return name ?? z.NEVER;
});
