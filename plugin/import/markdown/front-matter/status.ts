import { isObject } from "../../../core/index.ts";
import type { ImportReaderOptions, KeyValues } from "../../item.ts";
import {
  describeExpiry,
  draftReasonNote,
  findDraftReason,
  HIDDEN_STATUS_PATTERN,
  isInFuture,
  normaliseKeyName,
  PUBLIC_STATUS_PATTERN,
} from "../../publish-status.ts";
import type { FrontMatterKeys } from "./keys.ts";
import { mayPermalinkBeFalse } from "./script-data.ts";

/** Front matter that a page gets from another file. */
export interface InheritedFrontMatter {
  /** Names that file in notes. */
  from: string;
  values: KeyValues;
  /** Set if that file could not be read in full. */
  draftReason?: string;
}

interface StatusDecision {
  status: "draft" | "published";
  /** The reason, unless the page states its status itself. */
  note?: string;
  /** Nothing but a date in the future keeps the page hidden. */
  isEarly?: boolean;
}

/** Takes the keys that state the status, like `draft`. Those that only hint at it, like `private`, stay as fields. */
export function decidePageStatus(
  keys: FrontMatterKeys,
  inDrafts: boolean,
  start: string | undefined,
  options: ImportReaderOptions,
): StatusDecision {
  const draft = (why: string, remedy?: string): StatusDecision => ({
    status: "draft",
    note: draftReasonNote(why, options, remedy),
  });
  const isMarkedDraft = keys.flag("draft", true);
  const flags = [keys.flag("published"), keys.flag("publish")];
  const status = keys.text(
    "status",
    (text) => PUBLIC_STATUS_PATTERN.test(text) || HIDDEN_STATUS_PATTERN.test(text),
  );
  if (keys.take("password", () => true)) return draft("it has a password", "The password is not kept.");
  if (inDrafts || isMarkedDraft || flags.includes(false) || HIDDEN_STATUS_PATTERN.test(status ?? ""))
    return { status: "draft" };
  const isDeclaredPublic = flags.includes(true) || status !== undefined;
  const draftReason = findDraftReason(keys.rest(), isDeclaredPublic);
  if (draftReason) return draft(draftReason);
  if (!isDeclaredPublic && isInFuture(start))
    return { ...draft("its date is in the future", "Publish it when the day comes."), isEarly: true };
  const expiry = describeExpiry(keys.rest());
  const note = expiry && `${expiry}, but no page expires by itself. Make it a draft when the day comes.`;
  return { status: "published", note };
}

/** Checks Eleventy's computed data, which wins over front matter. A value like `{{ draft }}` adds nothing. */
function computedDraftReason(data: KeyValues): string | undefined {
  const values = isObject(data.eleventyComputed) ? data.eleventyComputed : {};
  const permalink = values.permalink ?? data.permalink;
  if (typeof permalink === "string" && permalink.includes("{") && mayPermalinkBeFalse(permalink))
    return '"permalink" may be false';
  const stated = Object.entries(values).filter(([key, value]) => !String(value).includes(`{{ ${key} }}`));
  return findDraftReason(Object.fromEntries(stated));
}

/** Why inherited front matter makes a page a draft, if it does. The page's own keys win, then earlier layers. */
export function inheritedDraftReason(own: KeyValues, layers: InheritedFrontMatter[]): string | undefined {
  const setEntries = (values: KeyValues) => Object.entries(values).filter(([, each]) => (each ?? "") !== "");
  const overridden = new Set(setEntries(own).map(([key]) => normaliseKeyName(key)));
  for (const { from, values, draftReason } of layers) {
    if (draftReason) return `it gets settings from ${from}, but ${draftReason}`;
    const entries = setEntries(values).filter(([key]) => !overridden.has(normaliseKeyName(key)));
    const isLater = ([key, value]: [string, unknown]) =>
      /^(?:publish|pub)?date$/.test(normaliseKeyName(key)) && isInFuture(String(value));
    const why =
      findDraftReason(Object.fromEntries(entries)) ??
      computedDraftReason(values) ??
      (entries.some(isLater) ? "its date is in the future" : undefined);
    if (why) return `${why}, by ${from}`;
    for (const [key] of entries) overridden.add(normaliseKeyName(key));
  }
  return computedDraftReason(own);
}
