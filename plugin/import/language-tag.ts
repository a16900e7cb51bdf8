import { undefinedIfThrows } from "./read-errors.ts";

/** `en_US` is how locales are written, and `en-US` how `lang` is. */
export function languageTagOf(text: string | undefined): string | undefined {
  const tag = text?.replace(/\.utf-?8$/i, "").replaceAll("_", "-");
  return tag && /^[a-z]{2,3}(?:-|$)/i.test(tag)
    ? (undefinedIfThrows(() => Intl.getCanonicalLocales(tag)[0]) ?? tag)
    : text;
}
