import { folderPath, type GeneratorRules, isBelow, listOf } from "./rules.ts";
import type { SettingsFiles } from "./settings-files.ts";

const PUBLISH_SETTINGS = ".obsidian/publish.json";

export function obsidianRules(files: SettingsFiles): GeneratorRules {
  const excluded = listOf(files.values(PUBLISH_SETTINGS)?.excluded).map(folderPath).filter(Boolean);
  return {
    exclusionOf: () => undefined,
    // As in Obsidian Publish, a note's own `publish: true` wins over its folder.
    inheritedBy: (path) =>
      excluded.some((folder) => isBelow(folder, path))
        ? [{ from: `the excluded folders of ${PUBLISH_SETTINGS}`, values: { publish: false } }]
        : [],
    commentsIn: () => ["obsidian"],
  };
}
