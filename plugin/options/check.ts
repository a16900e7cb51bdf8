import type { z } from "zod";
import { OffprintError } from "../errors.ts";
import { isObject } from "./types.ts";

/** Only simple values are repeated. An object, such as `env`, may hold secrets. */
function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.slice(0, 80));
  if (typeof value === "function") return "a function";
  return isObject(value) ? "an object" : Array.isArray(value) ? "a list" : String(value);
}

function sentences(issue: z.core.$ZodIssue): string[] {
  const nameOf = (keys: PropertyKey[]): string => (keys.length > 0 ? `"${keys.join(".")}"` : "the argument");
  const { path, message, input } = issue;
  if (issue.code === "unrecognized_keys")
    return issue.keys.map((key) => `${nameOf([...path, key])} ${message}.`);
  if (input === undefined) return [`${nameOf(path)} is missing. It ${message}.`];
  return [`${nameOf(path)} ${message}${message.includes(" not ") ? "" : `, not ${describe(input)}`}.`];
}

/** Gives what `caller` was passed, in its usual spelling, or throws with a line for each fault. */
export function checkOptions<Schema extends z.ZodType>(
  caller: string,
  schema: Schema,
  given: unknown,
  code = "bad-setting",
): z.output<Schema> {
  const result = schema.safeParse(given, { reportInput: true });
  if (result.success) return result.data;
  const lines = result.error.issues.flatMap(sentences).map((sentence) => `${caller}: ${sentence}`);
  throw new OffprintError(code, lines.join("\n"));
}

/** For a host or a source, which may be an instance of any class. */
export function checkMethods(caller: string, name: string, given: unknown, methods: string[]): void {
  const lacking = methods.filter((method) => !isObject(given) || typeof given[method] !== "function");
  if (lacking.length === 0) return;
  const remedy =
    given instanceof Promise ? "Await it first." : `Give it the functions ${methods.join(", ")}.`;
  throw new OffprintError("bad-setting", `${caller}: ${name} has no ${lacking.join(", ")}. ${remedy}`);
}
