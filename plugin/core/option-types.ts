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

const IGNORED = "is not an option, and is ignored";

/** Whether an issue is only about keys that resemble no option. A program may pass its own settings with ours. */
export function isUnrelatedKeys(issue: z.core.$ZodIssue): issue is z.core.$ZodIssueUnrecognizedKeys {
  // zod lets a schema add nothing to this kind of issue but its message.
  return issue.code === "unrecognized_keys" && issue.message.startsWith(IGNORED);
}

/** A name in lower case, and with each letter left out in turn. Two names that share one of these are a slip apart. */
function slipsOf(name: string): string[] {
  const plain = name.toLowerCase().replace(/[\W_]/g, "");
  return [plain, ...[...plain].map((_, index) => plain.slice(0, index) + plain.slice(index + 1))];
}

/** An object with these keys. A misspelt one is refused, so that `dryrun` is no real run. `strict` refuses any other. */
export function optionsOf<Shape extends z.ZodRawShape>(shape: Shape, { strict = false } = {}) {
  const keys = Object.keys(shape);
  const isSlip = (given: string): boolean =>
    keys.flatMap(slipsOf).some((slip) => slipsOf(given).includes(slip));
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `${strict || issue.keys.some(isSlip) ? "is not an option" : IGNORED}. Use ${keys.join(", ")}`
        : `must be an object with some of ${keys.join(", ")}`,
  });
}
