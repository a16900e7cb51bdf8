/** zod schemas for the library's options and the CMS's settings. Each message is shown after the option's name. */
import { z } from "zod";

export const textSchema = z
  .string({ error: "must be text in double quotes" })
  .trim()
  .min(1, "must not be empty");
/** Not trimmed, since a name on disk may end in a space. */
export const pathSchema = z.string({ error: "must be a path" }).regex(/\S/, "must not be empty");
export const anyTextSchema = z.string({ error: "must be text" });
export const booleanSchema = z.boolean({ error: "must be true or false" });
export const webUrlSchema = z.url({
  protocol: /^https?$/,
  error: 'must be an address such as "https://example.org"',
});
export const abortSignalSchema = z.instanceof(AbortSignal, { error: "must be an AbortSignal" });

export function integerSchema(least: number, most: number) {
  const error = `must be a whole number from ${least} to ${most}`;
  const digits = (value: unknown): unknown =>
    typeof value === "string" && /^\s*\d+\s*$/.test(value) ? Number(value) : value;
  return z.preprocess(digits, z.int({ error }).min(least, error).max(most, error));
}

export function enumSchema<const Word extends string>(words: readonly [Word, ...Word[]]) {
  return z.enum(words, { error: `must be one of ${words.join(", ")}` });
}

/** One of `words` in any letter case, or in whichever spellings `read` knows. */
export function looseEnumSchema<const Word extends string>(
  words: readonly [Word, ...Word[]],
  read = (given: string): string | undefined => words.find((word) => word === given.trim().toLowerCase()),
) {
  return z.preprocess(
    (value) => (typeof value === "string" ? (read(value) ?? value) : value),
    enumSchema(words),
  );
}

export function enumListSchema<const Word extends string>(words: readonly [Word, ...Word[]]) {
  return z.array(enumSchema(words), { error: `must be a list such as ${JSON.stringify(words)}` }).default([]);
}

export function functionSchema<Signature>() {
  return z.custom<Signature>((value) => typeof value === "function", "must be a function");
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Any object. It is passed on itself, where zod would pass on a copy. */
export function anyObjectSchema<Shape>() {
  return z.custom<Shape>(isObject, "must be an object");
}

const IGNORED = "is not an option, and is ignored";

/** Whether an issue is only about keys that resemble no option. A program may pass its own settings with ours. */
export function isUnrelatedOptionsIssue(issue: z.core.$ZodIssue): issue is z.core.$ZodIssueUnrecognizedKeys {
  // zod lets a schema add nothing to this kind of issue but its message.
  return issue.code === "unrecognized_keys" && issue.message.startsWith(IGNORED);
}

/** A name in lower case, and with each letter left out in turn. Two names that share a variant differ by a typo. */
function typoVariants(name: string): string[] {
  const plain = name.toLowerCase().replace(/[\W_]/g, "");
  return [plain, ...[...plain].map((_, index) => plain.slice(0, index) + plain.slice(index + 1))];
}

/** An object with these keys. A misspelt key is refused, or `dryrun` would start a real run. `strict` refuses all others. */
export function optionsSchema<Shape extends z.ZodRawShape>(shape: Shape, { strict = false } = {}) {
  const keys = Object.keys(shape);
  const isTypo = (given: string): boolean =>
    keys.flatMap(typoVariants).some((variant) => typoVariants(given).includes(variant));
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `${strict || issue.keys.some(isTypo) ? "is not an option" : IGNORED}. Use ${keys.join(", ")}`
        : `must be an object with some of ${keys.join(", ")}`,
  });
}
