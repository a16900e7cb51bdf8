import { isInFolder, normaliseFolderPath } from "./paths.ts";
import { type GeneratorRules, toArray } from "./rules.ts";
import type { SettingsFiles } from "./settings-files.ts";

const PUBLISH_SETTINGS = ".obsidian/publish.json";

export function obsidianRules(files: SettingsFiles): GeneratorRules {
  const excluded = toArray(files.values(PUBLISH_SETTINGS)?.excluded).map(normaliseFolderPath).filter(Boolean);
  return {
    exclusionOf: () => undefined,
    // As in Obsidian Publish, a note's own `publish: true` wins over its folder.
    inheritedBy: (path) =>
      excluded.some((folder) => isInFolder(folder, path))
        ? [{ from: `the excluded folders of ${PUBLISH_SETTINGS}`, values: { publish: false } }]
        : [],
    commentSyntaxes: () => ["obsidian"],
  };
}
