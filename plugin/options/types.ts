/** The kinds of value in the library's options and the CMS's settings. Each message follows the option's name. */
import { z } from "zod";

export const text = z.string({ error: "must be text in double quotes" }).trim().min(1, "must not be empty");
/** Not trimmed, since a name on disk may end in a space. */
export const path = z.string({ error: "must be a path" }).regex(/\S/, "must not be empty");
export const anyText = z.string({ error: "must be text" });
export const flag = z.boolean({ error: "must be true or false" });
export const webAddress = z.url({
  protocol: /^https?$/,
  error: 'must be an address such as "https://example.org"',
});
export const signal = z.instanceof(AbortSignal, { error: "must be an AbortSignal" });

export function wholeNumber(least: number, most: number) {
  const error = `must be a whole number from ${least} to ${most}`;
  const digits = (value: unknown): unknown =>
    typeof value === "string" && /^\s*\d+\s*$/.test(value) ? Number(value) : value;
  return z.preprocess(digits, z.int({ error }).min(least, error).max(most, error));
}

export function oneOf<const Word extends string>(words: readonly [Word, ...Word[]]) {
  return z.enum(words, { error: `must be one of ${words.join(", ")}` });
}

/** `oneOf`, in any letter case, or in whichever spellings `read` knows. */
export function spellingOf<const Word extends string>(
  words: readonly [Word, ...Word[]],
  read = (given: string): string | undefined => words.find((word) => word === given.trim().toLowerCase()),
) {
  return z.preprocess((value) => (typeof value === "string" ? (read(value) ?? value) : value), oneOf(words));
}

export function someOf<const Word extends string>(words: readonly [Word, ...Word[]]) {
  return z.array(oneOf(words), { error: `must be a list such as ${JSON.stringify(words)}` }).default([]);
}

export function callback<Signature>() {
  return z.custom<Signature>((value) => typeof value === "function", "must be a function");
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** An object that is handed on as it is, and not as a copy. */
export function anyObject<Shape>() {
  return z.custom<Shape>(isObject, "must be an object");
}

/** An object with no keys but these: a misspelt `dryRun` must not pass for a real run. */
export function optionsOf<Shape extends z.ZodRawShape>(shape: Shape) {
  const keys = Object.keys(shape).join(", ");
  return z.strictObject(shape, {
    error: ({ code }) =>
      code === "unrecognized_keys"
        ? `is not an option. Use ${keys}`
        : `must be an object with some of ${keys}`,
  });
}
