import type { z } from "zod";
import { OffprintError } from "./errors.ts";
import { isObject, isUnrelatedOptionsIssue } from "./option-schemas.ts";

/** Only simple values are quoted in a message. An object, such as `env`, may hold secrets. */
function describeValue(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.slice(0, 80));
  if (typeof value === "function") return "a function";
  return isObject(value) ? "an object" : Array.isArray(value) ? "a list" : String(value);
}

function describeIssue(issue: z.core.$ZodIssue): string[] {
  const nameOf = (keys: PropertyKey[]): string => (keys.length > 0 ? `"${keys.join(".")}"` : "the argument");
  const { path, message, input } = issue;
  if (issue.code === "unrecognized_keys")
    return issue.keys.map((key) => `${nameOf([...path, key])} ${message}.`);
  if (input === undefined) return [`${nameOf(path)} is missing. It ${message}.`];
  return [`${nameOf(path)} ${message}${message.includes(" not ") ? "" : `, not ${describeValue(input)}`}.`];
}

function withoutPath(given: unknown, [key, ...rest]: PropertyKey[]): unknown {
  if (typeof given !== "object" || given === null || key === undefined) return given;
  const copy = Object.assign(Array.isArray(given) ? [] : {}, given as Record<PropertyKey, unknown>);
  if (rest.length > 0) copy[key] = withoutPath(copy[key], rest);
  else delete copy[key];
  return copy;
}

/** The paths of values that are safe to leave out: a `null`, which stands for the default, and unrelated keys. */
function ignorablePaths(issue: z.core.$ZodIssue): PropertyKey[][] {
  if (isUnrelatedOptionsIssue(issue)) return issue.keys.map((key) => [...issue.path, key]);
  return issue.input === null && typeof issue.path.at(-1) === "string" ? [issue.path] : [];
}

/** Validates and normalises what the function named `caller` was given. Throws with a line for each mistake. */
export function checkOptions<Schema extends z.ZodType>(
  caller: string,
  schema: Schema,
  given: unknown,
  code = "bad-setting",
): z.output<Schema> {
  const result = schema.safeParse(given, { reportInput: true });
  if (result.success) return result.data;
  const { issues } = result.error;
  const linesOf = (some: z.core.$ZodIssue[]): string[] =>
    some.flatMap(describeIssue).map((sentence) => `${caller}: ${sentence}`);
  const retry = schema.safeParse(issues.flatMap(ignorablePaths).reduce(withoutPath, given));
  if (!retry.success) {
    const faults = issues.filter((issue) => !isUnrelatedOptionsIssue(issue));
    throw new OffprintError(code, linesOf(faults).join("\n"));
  }
  for (const line of linesOf(issues.filter(({ input }) => input !== null)))
    process.emitWarning(line, "OffprintWarning");
  return retry.data;
}

/** Throws unless `given` has these methods. For a host or a source, which may be an instance of any class. */
export function requireMethods(caller: string, name: string, given: unknown, methods: string[]): void {
  const lacking = methods.filter((method) => !isObject(given) || typeof given[method] !== "function");
  if (lacking.length === 0) return;
  const remedy =
    given instanceof Promise ? "Await it first." : `Give it the functions ${methods.join(", ")}.`;
  throw new OffprintError("bad-setting", `${caller}: ${name} has no ${lacking.join(", ")}. ${remedy}`);
}
