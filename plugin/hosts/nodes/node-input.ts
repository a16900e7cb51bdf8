import {
  BODY_FORMATS,
  errorMessage,
  isObject,
  LIMITS,
  type NodeInput,
  OffprintError,
  STATUSES,
  type Terms,
  UUID_PATTERN,
} from "../../core/index.ts";
import { normaliseAlias, parseDate, parseDateIn } from "../../format/index.ts";
import { cleanTerms, toXmlSafeLine } from "../../html/index.ts";

/** Names are index keys, which PostgreSQL limits to about 2,700 bytes. */
const NAME_LENGTH = 500;

function wrong(expected: string): never {
  throw new Error(`must be ${expected}.`);
}

function text(value: unknown): string {
  if (typeof value === "number") return String(value);
  return typeof value === "string" ? value : wrong("text");
}

function line(value: unknown): string {
  return toXmlSafeLine(text(value));
}

function filled(value: unknown): string {
  return line(value) || wrong("filled in");
}

function name(value: unknown): string {
  const cleaned = line(value);
  return cleaned.length <= NAME_LENGTH
    ? cleaned
    : wrong(`made of names of at most ${NAME_LENGTH} characters`);
}

function count(value: unknown): number {
  const number = typeof value === "string" ? Number(value) : value;
  const fits =
    typeof number === "number" && Number.isInteger(number) && number > 0 && number <= LIMITS.highestNumber;
  return fits ? number : wrong(`a whole number from 1 to ${LIMITS.highestNumber}`);
}

function oneOf<Choice extends string>(choices: readonly Choice[]): (value: unknown) => Choice {
  return (value) =>
    choices.find((choice) => choice === line(value).toLowerCase()) ??
    wrong(`one of ${choices.join(", ")}, not ${JSON.stringify(value)}`);
}

function record(value: unknown, example: string): Record<string, unknown> {
  return isObject(value) ? value : wrong(`an object such as ${example}`);
}

function list(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [value];
}

function terms(value: unknown): Terms {
  const entries = Object.entries(record(value, '{"tags": ["news"]}'));
  return cleanTerms(
    Object.fromEntries(entries.map(([key, names]) => [name(key), list(names ?? []).map(name)])),
  );
}

function body(value: unknown): string {
  const typed = text(value);
  if (Buffer.byteLength(typed) > LIMITS.bodyBytes)
    wrong(`at most ${LIMITS.bodyBytes / 2 ** 20} MB. Split the page`);
  // Neither database can store NUL or a lone surrogate.
  return typed.replace(/[\0\p{Cs}]/gu, "\uFFFD");
}

const CLEANERS: { [Key in keyof NodeInput]-?: (value: unknown, timeZone: string) => NodeInput[Key] } = {
  id: count,
  uuid: (value) =>
    UUID_PATTERN.test(text(value).toLowerCase()) ? text(value).toLowerCase() : wrong("a UUID"),
  type: (value) => filled(name(value)),
  title: filled,
  alias: (value) => normaliseAlias(text(value)),
  body,
  format: oneOf(BODY_FORMATS),
  html: text,
  status: oneOf(STATUSES),
  publishAt: (value, timeZone) => (line(value) === "" ? null : parseDateIn(timeZone, text(value))),
  author: line,
  terms,
  language: filled,
  description: line,
  fields: (value) => JSON.parse(JSON.stringify(record(value, '{"price": 12}'))),
  created: (value) => parseDate(text(value)),
  modified: (value) => parseDate(text(value)),
  revision: count,
  formerAliases: (value) => list(value).flatMap((alias) => normaliseAlias(text(alias)) ?? []),
  managedBy: filled,
};

/** A warning about keys that a save ignores, if the input has any. */
export function ignoredKeysWarning(input: object): string | undefined {
  const unknown = Object.keys(input).filter(
    (key) => !Object.hasOwn(CLEANERS, key) && key !== "file" && key !== "warnings",
  );
  if (unknown.length === 0) return undefined;
  return `a node has no ${unknown.map((key) => JSON.stringify(key)).join(", ")}, so that was left out. Put terms under "terms" and custom data under "fields".`;
}

/** Validates a node input from outside, and normalises its values. Throws at the first bad one. */
export function cleanNodeInput(input: unknown): NodeInput {
  return cleanNodeInputIn("UTC", input);
}

/** Like `cleanNodeInput`, but a `publishAt` that names no zone is in `timeZone`. */
export function cleanNodeInputIn(timeZone: string, input: unknown): NodeInput {
  if (!isObject(input))
    throw new OffprintError("bad-input", 'a node must be an object such as {"title": "Our team"}.');
  const cleaned: Record<string, unknown> = {};
  for (const [key, clean] of Object.entries(CLEANERS)) {
    const value = input[key];
    if (value === null && (key === "alias" || key === "managedBy" || key === "publishAt"))
      cleaned[key] = null;
    if (value === null || value === undefined) continue;
    try {
      cleaned[key] = clean(value, timeZone);
    } catch (error) {
      if (!(error instanceof OffprintError))
        throw new OffprintError("bad-input", `"${key}" ${errorMessage(error)}`);
      throw key === "alias" ? error : new OffprintError(error.code, `"${key}": ${error.message}`);
    }
  }
  return cleaned;
}
