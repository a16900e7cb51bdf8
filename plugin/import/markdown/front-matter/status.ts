import { isObject } from "../../../core/index.ts";
import type { ReadOptions, Values } from "../../item.ts";
import { doubtAbout, draftNote, expiryOf, fold, HIDDEN, isInFuture, PUBLIC } from "../../publish-status.ts";
import type { Keys } from "./keys.ts";
import { mayWithholdPermalink } from "./script-data.ts";

/** Front matter that a page gets from another file. */
export interface Inherited {
  /** The file, for a note. */
  from: string;
  values: Values;
  /** Why the file could not be read in full. */
  doubt?: string | undefined;
}

export interface Verdict {
  status: "draft" | "published";
  /** Why, where the page does not say so plainly. */
  note?: string;
}

/** Takes the keys that say plainly what a page is. Those that only raise a doubt stay, as fields. */
export function verdictOf(
  keys: Keys,
  inDrafts: boolean,
  start: string | undefined,
  options: ReadOptions,
): Verdict {
  const draft = (why: string, remedy?: string): Verdict => ({
    status: "draft",
    note: draftNote(why, options, remedy),
  });
  const marked = keys.flag("draft", true);
  const flags = [keys.flag("published"), keys.flag("publish")];
  const status = keys.text("status", (text) => PUBLIC.test(text) || HIDDEN.test(text));
  if (keys.take("password", () => true)) return draft("it has a password", "The password is not kept.");
  if (inDrafts || marked || flags.includes(false) || HIDDEN.test(status ?? "")) return { status: "draft" };
  const declared = flags.includes(true) || status !== undefined;
  const doubt = doubtAbout(keys.rest(), declared);
  if (doubt) return draft(doubt);
  if (!declared && isInFuture(start))
    return draft("its date is in the future", "Publish it when the day comes.");
  const expiry = expiryOf(keys.rest());
  const note = expiry && `${expiry}, but no page expires by itself. Make it a draft when the day comes.`;
  return { status: "published", ...(note && { note }) };
}

/** Eleventy's computed data, which wins over front matter. A template such as `{{ draft }}` says nothing new. */
function computedDoubt({ eleventyComputed: computed, permalink: plain }: Values): string | undefined {
  const values = isObject(computed) ? computed : {};
  const permalink = values.permalink ?? plain;
  if (typeof permalink === "string" && permalink.includes("{") && mayWithholdPermalink(permalink))
    return '"permalink" may be false';
  const stated = Object.entries(values).filter(([key, value]) => !String(value).includes(`{{ ${key} }}`));
  return doubtAbout(Object.fromEntries(stated));
}

/** Why a page is not public for what it gets from other files. Its own keys win, and then the earlier layers'. */
export function inheritedDoubt(own: Values, layers: Inherited[]): string | undefined {
  const isSet = ([, value]: [string, unknown]) => (value ?? "") !== "";
  const keysOf = (values: Values) => Object.entries(values).filter(isSet);
  const settled = new Set(keysOf(own).map(([key]) => fold(key)));
  for (const { from, values, doubt } of layers) {
    if (doubt) return `it gets settings from ${from}, but ${doubt}`;
    const entries = keysOf(values).filter(([key]) => !settled.has(fold(key)));
    const isLater = ([key, value]: [string, unknown]) =>
      /^(?:publish|pub)?date$/.test(fold(key)) && isInFuture(String(value));
    const why =
      doubtAbout(Object.fromEntries(entries)) ??
      computedDoubt(values) ??
      (entries.some(isLater) ? "its date is in the future" : undefined);
    if (why) return `${why}, by ${from}`;
    for (const [key] of entries) settled.add(fold(key));
  }
  return computedDoubt(own);
}
