import type { FieldSerialisers } from "../../plugin/format/index.ts";
import type { BuildConfig } from "../../plugin/static-site/index.ts";
import { unknownConfigKeyWarnings } from "../settings/index.ts";
import type { ThemeConfig } from "../theme/index.ts";

/** The default export of a site's offprint.config.js: the options that are code. */
export interface SiteConfigModule extends BuildConfig {
  /** Templates and CSS in place of the built-in ones. */
  theme?: ThemeConfig;
  /** How custom fields are written in files, by field name. JSON is the default. */
  serialisers?: FieldSerialisers;
}

/** A record rather than a list, so that the compiler notices a missing key. */
type Keys<Shape> = Record<keyof NonNullable<Shape>, true>;

const KEYS: Keys<SiteConfigModule> = {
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
const MINIFIER_KEYS: Keys<SiteConfigModule["minifiers"]> = { html: true, css: true, js: true };

export function configWarnings({ dir, config }: { dir: string; config: SiteConfigModule }): string[] {
  return [
    ...unknownConfigKeyWarnings(dir, config, KEYS),
    ...unknownConfigKeyWarnings(dir, config.theme, THEME_KEYS, "theme"),
    ...unknownConfigKeyWarnings(dir, config.minifiers, MINIFIER_KEYS, "minifiers"),
  ];
}
