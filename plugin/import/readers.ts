import { MARKDOWN_FILE_PATTERN } from "./folder.ts";
import type { ImportReader } from "./item.ts";

interface Importer {
  /** What messages call this kind of source. */
  name: string;
  /** Matches the files that this importer reads. source-kind.ts recognises other files by their content. */
  suffix?: RegExp;
  load: (() => Promise<ImportReader>) | undefined;
}

const loadMarkdown = async () => (await import("./markdown/read.ts")).readMarkdown;

/**
 * One entry for each kind of source. Readers are loaded on demand, so that an import loads only its own parsers.
 * HTML has no reader here, since a legacy folder can also be served and previewed: see `LegacySite`.
 */
export const IMPORTERS = {
  exports: {
    name: "a folder of exports",
    load: async () => (await import("./export-folder.ts")).readExportFolder,
  },
  generator: { name: "a site generator's source", load: loadMarkdown },
  html: { name: "HTML", load: undefined },
  json: {
    name: "JSON",
    suffix: /\.(?:jsonl|ndjson|json)$/i,
    load: async () => (await import("./json-lines/read.ts")).readJsonLines,
  },
  markdown: { name: "Markdown", suffix: MARKDOWN_FILE_PATTERN, load: loadMarkdown },
  wordpress: {
    name: "a WordPress export",
    suffix: /\.wxr$/i,
    load: async () => (await import("./wordpress/read.ts")).readWordPress,
  },
} satisfies Record<string, Importer>;

export type ImportKind = keyof typeof IMPORTERS;

const importers = Object.entries(IMPORTERS) as [ImportKind, Importer][];

export const IMPORT_KIND_NAMES = Object.fromEntries(
  importers.map(([kind, { name }]) => [kind, name]),
) as Record<ImportKind, string>;

export function sourceKindBySuffix(path: string): ImportKind | undefined {
  return importers.find(([, { suffix }]) => suffix?.test(path))?.[0];
}
