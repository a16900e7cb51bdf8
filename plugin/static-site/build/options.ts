import type { Renderer } from "../renderer.ts";
import type { PageRule, Providers } from "../rules/rule.ts";
import type { Minifiers } from "./minify.ts";

export const LAYOUTS = ["file", "directory"] as const;
export type Layout = (typeof LAYOUTS)[number];

export const LINK_STYLES = ["relative", "absolute", "unchanged"] as const;
export type LinkStyle = (typeof LINK_STYLES)[number];

export const SERVERS = ["apache", "nginx"] as const;
export type Server = (typeof SERVERS)[number];

/** What a person's own code adds to a build. */
export interface BuildConfig {
  pages?: PageRule[];
  providers?: Providers;
  minifiers?: Minifiers;
}

export interface BuildPlace {
  /** The folder to build into. */
  out: string;
  /** Holds the lock, and what makes the next build quick. Safe to delete between builds. */
  cacheFolder: string;
}

export interface BuildOptions extends BuildConfig, BuildPlace {
  /** For page rules' `xml` and `xsl`, which are relative to its `baseFolder`. */
  renderer(): Promise<Renderer>;
  layout: Layout;
  links: LinkStyle;
  /** Where the site will be, ending in a slash. Absolute links need it. */
  baseUrl: string | undefined;
  minify: boolean;
  serverRules: readonly Server[];
  /** Changes when the code that makes pages does, so that nothing built before is trusted. */
  release: string;
}
