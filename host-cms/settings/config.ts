import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { messageOf } from "../../plugin/core/index.ts";
import type { FieldSerialisers } from "../../plugin/format/index.ts";
import { OffprintError } from "../../plugin/index.ts";
import type { BuildConfig as PublishingConfig } from "../../plugin/static-site/index.ts";
import type { ThemeConfig } from "../theme/theme.ts";

/** The default export of a site's offprint.config.js. */
export interface SiteConfig extends PublishingConfig {
  /** Templates and CSS in place of the built-in ones. */
  theme?: ThemeConfig;
  /** How custom fields are written in files, by field name. JSON is the default. */
  serialisers?: FieldSerialisers;
}

type Keys<Shape> = Record<keyof NonNullable<Shape>, true>;

const KEYS: Keys<SiteConfig> = {
  pages: true,
  providers: true,
  minifiers: true,
  theme: true,
  serialisers: true,
};
const THEME_KEYS: Keys<ThemeConfig> = {
  css: true,
  extraCss: true,
  layout: true,
  node: true,
  list: true,
  terms: true,
  notFound: true,
};
const MINIFIER_KEYS: Keys<SiteConfig["minifiers"]> = { html: true, css: true, js: true };

/** One line for each part of the file that means nothing, and so may be a slip. */
export function configWarnings({ dir, config }: { dir: string; config: SiteConfig }): string[] {
  const strays = (given: unknown, known: object, name?: string): string[] => {
    const keys = Object.keys(known).join(", ");
    if (given === undefined) return [];
    if (typeof given !== "object" || !given || Array.isArray(given))
      return [
        `${name ? `"${name}"` : "its default export"} is not an object, and is ignored. Give one with any of ${keys}.`,
      ];
    return Object.keys(given)
      .filter((key) => !Object.hasOwn(known, key))
      .map((key) => `"${name ? `${name}.` : ""}${key}" is not an option, and is ignored. Use ${keys}.`);
  };
  return [
    ...strays(config, KEYS),
    ...strays(config.theme, THEME_KEYS, "theme"),
    ...strays(config.minifiers, MINIFIER_KEYS, "minifiers"),
  ].map((line) => `${join(dir, "offprint.config.js")}: ${line}`);
}

export async function loadConfig(dir: string): Promise<SiteConfig> {
  const path = join(dir, "offprint.config.js");
  if (!existsSync(path)) return {};
  const loading = new AbortController();
  // The process would otherwise end without a word.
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
      `${path}${line ? `, line ${line}` : ""}: ${messageOf(cause)}. ${remedy}`,
      { cause },
    );
  } finally {
    loading.abort();
  }
}
