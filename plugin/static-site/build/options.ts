import type { PageRule, ParamsProviders } from "../rules/rule.ts";
import type { XslRenderer } from "../xsl-renderer.ts";
import type { Minifiers } from "./minify.ts";

export const FILE_LAYOUTS = ["file", "directory"] as const;
export type FileLayout = (typeof FILE_LAYOUTS)[number];

export const LINK_STYLES = ["relative", "absolute", "unchanged"] as const;

export const WEB_SERVERS = ["apache", "nginx"] as const;
export type WebServer = (typeof WEB_SERVERS)[number];

/** The options that are code, and so cannot come from a JSON file. */
export interface BuildConfig {
  pages?: PageRule[];
  providers?: ParamsProviders;
  minifiers?: Minifiers;
}

export interface BuildFolders {
  /** The folder to build into. */
  out: string;
  /** Holds the lock and the cache. Safe to delete between builds. */
  cacheFolder: string;
}

export interface BuildOptions extends BuildConfig, BuildFolders {
  /** For page rules' `xml` and `xsl`, which are relative to its `baseFolder`. */
  renderer(): Promise<XslRenderer>;
  layout: FileLayout;
  links: (typeof LINK_STYLES)[number];
  /** Where the site will be, ending in a slash. Absolute links need it. */
  baseUrl: string | undefined;
  minify: boolean;
  serverRules: readonly WebServer[];
  /** A version of the code that renders pages. When it changes, every page is built again. */
  release: string;
}

export interface BuildRunOptions {
  /**
   * Which outdated files to build: all (the default), those that exist, or none. A list of routes builds those
   * and their assets, outdated or not, and touches nothing else.
   */
  make?: "all" | "existing" | "none" | string[];
  /** Asks the host only for what changed, and does not check the built files. For a server that follows saves. */
  quick?: boolean;
  /** Renders every page, whatever its version says. */
  force?: boolean;
  onProgress?(done: number, total: number): void;
  signal?: AbortSignal;
}
