/** Finds signs that a page was not meant to be public. When unsure it makes a draft, since a leak cannot be undone. */

import { isoTimestamp } from "../core/index.ts";
import { parseDate } from "../format/index.ts";
import type { ImportReaderOptions, KeyValues } from "./item.ts";
import { undefinedIfThrows } from "./read-errors.ts";

export const MEANS_TRUE = /^(?:true|yes|y|on|1)$/i;
export const MEANS_FALSE = /^(?:false|no|n|off|0)$/i;
export const PUBLIC_STATUS_PATTERN = /^(?:publish(?:ed)?|public|live)$/i;
export const HIDDEN_STATUS_PATTERN =
  /^(?:draft|unpublished|private|pending|hidden|future|scheduled|trash(?:ed)?)$/i;

/** The note for a page that is imported as a draft to be safe. */
export function draftReasonNote(
  reason: string,
  options: ImportReaderOptions,
  remedy = options.remedies?.publish,
) {
  return `${reason}, so it is a draft. ${remedy ?? "To publish it, change that and import it again."}`;
}

const HIDING_KEY =
  /^(?:is)?(?:draft|private|hidden|unlisted|unpublished|secret|confidential|internal|protected|wip|archived|deleted|disabled|headless)$/;
const SHOWING_KEY = /^(?:is)?(?:publish(?:ed)?|public|visible|listed|live)$/;
const OPEN_ACCESS = /^(?:public|published|visible|listed|open|all|any(?:one)?|every(?:one|body))$/i;
const EXPIRY_KEY = /^(?:expir(?:y|es?|ation)(?:date|at|on)?|unpublish(?:date|at|on))$/;

export function normaliseKeyName(key: string): string {
  return key.toLowerCase().replace(/[\s_-]/g, "");
}

export function tryParseDate(date: string | undefined): string | undefined {
  return date === undefined ? undefined : undefinedIfThrows(() => parseDate(date));
}

export const isInFuture = (date: string | undefined) => (tryParseDate(date) ?? "") > isoTimestamp();

const textOf = (value: unknown) =>
  typeof value === "string" ? value.trim() : (value ?? null) === null ? "" : JSON.stringify(value);
const describeValue = (key: string, value: unknown) => `"${key}" is ${JSON.stringify(value)}`;

function setsExpiry(name: string, text: string): boolean {
  return EXPIRY_KEY.test(name) && text !== "" && !MEANS_FALSE.test(text) && !/^(?:never|none)$/i.test(text);
}

function suggestsHidden(name: string, value: unknown, isDeclaredPublic: boolean): boolean {
  const text = textOf(value);
  if (text === "") return false;
  if (HIDING_KEY.test(name)) return !MEANS_FALSE.test(text);
  // `published` may also hold the date.
  if (SHOWING_KEY.test(name)) return !MEANS_TRUE.test(text) && (tryParseDate(text) ?? "9") > isoTimestamp();
  if (name === "privacy") return !OPEN_ACCESS.test(text) && !MEANS_FALSE.test(text);
  if (name === "visibility" || name === "access") return !OPEN_ACCESS.test(text) && !MEANS_TRUE.test(text);
  if (setsExpiry(name, text)) return !isInFuture(text);
  // These keys have other uses too: `hide: [toc]`, `state: Ohio`.
  if (name === "hide") return MEANS_TRUE.test(text);
  if (name === "state") return HIDDEN_STATUS_PATTERN.test(text);
  const saysHidden = HIDDEN_STATUS_PATTERN.test(text) || HIDING_KEY.test(normaliseKeyName(text));
  if (name === "status") return !PUBLIC_STATUS_PATTERN.test(text) && (!isDeclaredPublic || saysHidden);
  // These are how Eleventy and Hugo say that a file makes no page.
  if (name === "permalink") return text === "false";
  if (name === "build") return /^(?:never|link|false)$/.test(textOf((value as KeyValues).render));
  return name === "password";
}

/** Whether some value of this key would make a page a draft. */
export function keyAffectsStatus(key: string): boolean {
  const name = normaliseKeyName(key);
  const others = /^(?:privacy|visibility|access|hide|state|status|permalink|build|password)$/;
  return [HIDING_KEY, SHOWING_KEY, EXPIRY_KEY, others].some((pattern) => pattern.test(name));
}

/** Describes the first key that suggests a hidden page. `isDeclaredPublic` means that another key says to publish. */
export function findDraftReason(values: KeyValues, isDeclaredPublic = false): string | undefined {
  for (const [key, value] of Object.entries(values)) {
    const name = normaliseKeyName(key);
    if (!suggestsHidden(name, value, isDeclaredPublic)) continue;
    return name === "password" ? "it has a password" : describeValue(key, value);
  }
  return undefined;
}

/** Describes the key that gives a page an expiry date, if it has one. */
export function describeExpiry(values: KeyValues): string | undefined {
  const found = Object.entries(values).find(([key, each]) => setsExpiry(normaliseKeyName(key), textOf(each)));
  return found && describeValue(...found);
}
