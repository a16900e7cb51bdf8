/** Finds signs that a page was not meant to be public. When unsure it makes a draft, since a leak cannot be undone. */

import { timestamp } from "../core/index.ts";
import { parseDate } from "../format/index.ts";
import type { KeyValues, ReaderOptions } from "./item.ts";
import { orUndefined } from "./read-errors.ts";

export const TRUE_WORD = /^(?:true|yes|y|on|1)$/i;
export const FALSE_WORD = /^(?:false|no|n|off|0)$/i;
export const PUBLIC_STATUS = /^(?:publish(?:ed)?|public|live)$/i;
export const HIDDEN_STATUS = /^(?:draft|unpublished|private|pending|hidden|future|scheduled|trash(?:ed)?)$/i;

/** The note for a page that is imported as a draft to be safe. */
export function draftNote(reason: string, options: ReaderOptions, remedy = options.remedies?.publish) {
  return `${reason}, so it is a draft. ${remedy ?? "To publish it, change that and import it again."}`;
}

const HIDING_KEY =
  /^(?:is)?(?:draft|private|hidden|unlisted|unpublished|secret|confidential|internal|protected|wip|archived|deleted|disabled|headless)$/;
const SHOWING_KEY = /^(?:is)?(?:publish(?:ed)?|public|visible|listed|live)$/;
const OPEN_ACCESS = /^(?:public|published|visible|listed|open|all|any(?:one)?|every(?:one|body))$/i;
const EXPIRY_KEY = /^(?:expir(?:y|es?|ation)(?:date|at|on)?|unpublish(?:date|at|on))$/;

export function normaliseKey(key: string): string {
  return key.toLowerCase().replace(/[\s_-]/g, "");
}

export function tryParseDate(date: string | undefined): string | undefined {
  return date === undefined ? undefined : orUndefined(() => parseDate(date));
}

export const isInFuture = (date: string | undefined) => (tryParseDate(date) ?? "") > timestamp();

const textOf = (value: unknown) =>
  typeof value === "string" ? value.trim() : (value ?? null) === null ? "" : JSON.stringify(value);
const describeValue = (key: string, value: unknown) => `"${key}" is ${JSON.stringify(value)}`;

function setsExpiry(name: string, text: string): boolean {
  return EXPIRY_KEY.test(name) && text !== "" && !FALSE_WORD.test(text) && !/^(?:never|none)$/i.test(text);
}

function suggestsHidden(name: string, value: unknown, isDeclaredPublic: boolean): boolean {
  const text = textOf(value);
  if (text === "") return false;
  if (HIDING_KEY.test(name)) return !FALSE_WORD.test(text);
  // `published` may also hold the date.
  if (SHOWING_KEY.test(name)) return !TRUE_WORD.test(text) && (tryParseDate(text) ?? "9") > timestamp();
  if (name === "privacy") return !OPEN_ACCESS.test(text) && !FALSE_WORD.test(text);
  if (name === "visibility" || name === "access") return !OPEN_ACCESS.test(text) && !TRUE_WORD.test(text);
  if (setsExpiry(name, text)) return !isInFuture(text);
  // These keys have other uses too: `hide: [toc]`, `state: Ohio`.
  if (name === "hide") return TRUE_WORD.test(text);
  if (name === "state") return HIDDEN_STATUS.test(text);
  const saysHidden = HIDDEN_STATUS.test(text) || HIDING_KEY.test(normaliseKey(text));
  if (name === "status") return !PUBLIC_STATUS.test(text) && (!isDeclaredPublic || saysHidden);
  // These are how Eleventy and Hugo say that a file makes no page.
  if (name === "permalink") return text === "false";
  if (name === "build") return /^(?:never|link|false)$/.test(textOf((value as KeyValues).render));
  return name === "password";
}

/** Whether some value of this key would make a page a draft. */
export function affectsStatus(key: string): boolean {
  const name = normaliseKey(key);
  const others = /^(?:privacy|visibility|access|hide|state|status|permalink|build|password)$/;
  return [HIDING_KEY, SHOWING_KEY, EXPIRY_KEY, others].some((pattern) => pattern.test(name));
}

/** Describes the first key that suggests a hidden page. `isDeclaredPublic` means that another key says to publish. */
export function findDraftReason(values: KeyValues, isDeclaredPublic = false): string | undefined {
  const [key, value] =
    Object.entries(values).find(([key, value]) =>
      suggestsHidden(normaliseKey(key), value, isDeclaredPublic),
    ) ?? [];
  if (key === undefined) return undefined;
  return normaliseKey(key) === "password" ? "it has a password" : describeValue(key, value);
}

/** Describes the key that gives a page an expiry date, if it has one. */
export function describeExpiry(values: KeyValues): string | undefined {
  const found = Object.entries(values).find(([key, value]) => setsExpiry(normaliseKey(key), textOf(value)));
  return found && describeValue(...found);
}
