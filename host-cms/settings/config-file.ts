import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { errorMessage, isObject } from "../../plugin/core/index.ts";
import { OffprintError } from "../../plugin/index.ts";

const FILE = "offprint.config.js";

/**
 * A warning for each key of `given` that `known` lacks, since it may be a typo.
 * `given` is the file's default export, or its `section` of that name.
 */
export function unknownConfigKeyWarnings(
  dir: string,
  given: unknown,
  known: object,
  section?: string,
): string[] {
  if (given === undefined) return [];
  const [path, keys] = [join(dir, FILE), Object.keys(known).join(", ")];
  if (!isObject(given)) {
    const subject = section ? `"${section}"` : "its default export";
    return [`${path}: ${subject} is not an object, and is ignored. Give one with any of ${keys}.`];
  }
  return Object.keys(given)
    .filter((key) => !Object.hasOwn(known, key))
    .map(
      (key) =>
        `${path}: "${section ? `${section}.` : ""}${key}" is not an option, and is ignored. Use ${keys}.`,
    );
}

/** The default export of a site's offprint.config.js, unchecked. Empty if there is no such file. */
export async function loadConfigFile<Config>(dir: string): Promise<Partial<Config>> {
  const path = join(dir, FILE);
  if (!existsSync(path)) return {};
  const loading = new AbortController();
  // Node exits silently if a top-level await never settles.
  const stalled = once(process, "beforeExit", loading).then(() => {
    throw new OffprintError("bad-config", `${path}: it awaits a promise that never settles. Correct it.`);
  });
  try {
    const module = await Promise.race([import(pathToFileURL(path).href), stalled]);
    return module.default ?? module;
  } catch (cause) {
    if (cause instanceof OffprintError) throw cause;
    const line =
      cause instanceof Error ? /offprint\.config\.js:(\d+)/.exec(cause.stack ?? "")?.[1] : undefined;
    const remedy = line
      ? "Correct it."
      : `Correct it; "node --check ${path}" finds the line of a syntax error.`;
    throw new OffprintError(
      "bad-config",
      `${path}${line ? `, line ${line}` : ""}: ${errorMessage(cause)}. ${remedy}`,
      { cause },
    );
  } finally {
    loading.abort();
  }
}
