/** Signs that a page was not meant for the public. A wrong draft is soon mended, and a leak is not. */

import { timestamp } from "../core/index.ts";
import { parseDate } from "../format/index.ts";
import type { ReadOptions, Values } from "./item.ts";
import { orUndefined } from "./read-errors.ts";

export const YES = /^(?:true|yes|y|on|1)$/i;
export const NO = /^(?:false|no|n|off|0)$/i;
export const PUBLIC = /^(?:publish(?:ed)?|public|live)$/i;
export const HIDDEN = /^(?:draft|unpublished|private|pending|hidden|future|scheduled|trash(?:ed)?)$/i;

/** The note for a page that is imported as a draft to be safe. */
export function draftNote(reason: string, { remedies }: ReadOptions, remedy = remedies?.publish): string {
  return `${reason}, so it is a draft. ${remedy ?? "To publish it, change that, or add --status published, which publishes every page."}`;
}

const HIDES =
  /^(?:is)?(?:draft|private|hidden|unlisted|unpublished|secret|confidential|internal|protected|wip|archived|deleted|disabled|headless)$/;
const SHOWS = /^(?:is)?(?:publish(?:ed)?|public|visible|listed|live)$/;
const OPEN = /^(?:public|published|visible|listed|open|all|any(?:one)?|every(?:one|body))$/i;
const EXPIRY = /^(?:expir(?:y|es?|ation)(?:date|at|on)?|unpublish(?:date|at|on))$/;

/** A key without its letter case, `_` and `-`. */
export function fold(key: string): string {
  return key.toLowerCase().replace(/[\s_-]/g, "");
}

export function instantOf(date: string | undefined): string | undefined {
  return date === undefined ? undefined : orUndefined(() => parseDate(date));
}

export const isInFuture = (date: string | undefined) => (instantOf(date) ?? "") > timestamp();

const textOf = (value: unknown) =>
  typeof value === "string" ? value.trim() : (value ?? null) === null ? "" : JSON.stringify(value);
const said = (key: string, value: unknown) => `"${key}" is ${JSON.stringify(value)}`;

function expires(name: string, text: string): boolean {
  return EXPIRY.test(name) && text !== "" && !NO.test(text) && !/^(?:never|none)$/i.test(text);
}

function raisesDoubt(name: string, value: unknown, declared: boolean): boolean {
  const text = textOf(value);
  if (text === "") return false;
  if (HIDES.test(name)) return !NO.test(text);
  // `published` may also hold the date.
  if (SHOWS.test(name)) return !YES.test(text) && (instantOf(text) ?? "9") > timestamp();
  if (name === "privacy") return !OPEN.test(text) && !NO.test(text);
  if (name === "visibility" || name === "access") return !OPEN.test(text) && !YES.test(text);
  if (expires(name, text)) return !isInFuture(text);
  // These have other uses too: `hide: [toc]`, `state: Ohio`.
  if (name === "hide") return YES.test(text);
  if (name === "state") return HIDDEN.test(text);
  if (name === "status")
    return !PUBLIC.test(text) && (!declared || HIDDEN.test(text) || HIDES.test(fold(text)));
  // How Eleventy and Hugo say that a file makes no page.
  if (name === "permalink") return text === "false";
  if (name === "build") return /^(?:never|link|false)$/.test(textOf((value as Values).render));
  return name === "password";
}

/** Whether some value of this key would keep a page from the public. */
export function bearsOnStatus(key: string): boolean {
  const name = fold(key);
  const others = /^(?:privacy|visibility|access|hide|state|status|permalink|build|password)$/;
  return [HIDES, SHOWS, EXPIRY, others].some((pattern) => pattern.test(name));
}

/** The first key that speaks against publishing. With `declared`, another key says plainly to publish. */
export function doubtAbout(values: Values, declared = false): string | undefined {
  const [key, value] =
    Object.entries(values).find(([key, value]) => raisesDoubt(fold(key), value, declared)) ?? [];
  if (key === undefined) return undefined;
  return fold(key) === "password" ? "it has a password" : said(key, value);
}

/** The key that gives a page an end. */
export function expiryOf(values: Values): string | undefined {
  const found = Object.entries(values).find(([key, value]) => expires(fold(key), textOf(value)));
  return found && said(...found);
}
