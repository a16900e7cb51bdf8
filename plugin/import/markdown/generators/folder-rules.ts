import { statSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { detectGenerator, HUGO_CONFIG_PATTERN, type SiteGenerator } from "../../detect-generator.ts";
import type { KeyValues } from "../../item.ts";
import { memoise } from "../../maps.ts";
import type { CommentSyntax } from "../comments.ts";
import type { InheritedFrontMatter } from "../front-matter/status.ts";
import { eleventyRules } from "./eleventy.ts";
import { hugoRules } from "./hugo.ts";
import { jekyllRules } from "./jekyll.ts";
import { obsidianRules } from "./obsidian.ts";
import { parentFolders } from "./paths.ts";
import type { FileExclusion, GeneratorRules } from "./rules.ts";
import { SettingsFiles } from "./settings-files.ts";

interface GeneratorRoot {
  root: string;
  generator?: SiteGenerator;
  /** Recognised only by a `_posts` folder, which a category inside a Jekyll site has too. */
  isGuessed?: boolean;
  rules: GeneratorRules;
}

/** The combined rules of all the generators that apply to one page. */
export interface GeneratorPageRules {
  generators: SiteGenerator[];
  exclusion: FileExclusion | undefined;
  inherited: InheritedFrontMatter[];
  commentSyntaxes(values: KeyValues): CommentSyntax[];
  dropsRawHtml: boolean;
}

function generatorRootsAt(root: string, isImported = false): GeneratorRoot[] {
  const files = new SettingsFiles(root);
  const names = [...files.fileNamesIn("")];
  // In the imported folder itself, any config file beside `content/` is taken to be Hugo's.
  const mayBeHugo =
    isImported && names.includes("content") && names.some((name) => HUGO_CONFIG_PATTERN.test(name));
  const { generator = mayBeHugo ? "Hugo" : undefined, mark } = detectGenerator(root, names) ?? {};
  const found: GeneratorRoot[] = [];
  if (generator === "Hugo") found.push({ root, generator, rules: hugoRules(files) });
  if (generator === "Eleventy") found.push({ root, generator, rules: eleventyRules(files, true) });
  if (generator === "Jekyll")
    found.push({ root, generator, isGuessed: mark === "_posts", rules: jekyllRules(files) });
  // An Obsidian vault may be a generator's source as well.
  if (names.includes(".obsidian")) found.push({ root, generator: "Obsidian", rules: obsidianRules(files) });
  return found;
}

const isCertain = ({ generator, isGuessed }: GeneratorRoot) => generator !== "Obsidian" && !isGuessed;

/** Looks at `root` and then its parents, since only `content/` may be imported. Stops at a git repository's root. */
function generatorRootsAround(root: string): GeneratorRoot[] {
  const found = generatorRootsAt(root, true);
  const isTop = (folder: string) =>
    dirname(folder) === folder || statSync(join(folder, ".git"), { throwIfNoEntry: false })?.isDirectory();
  for (let folder = root; !found.some(isCertain) && !isTop(folder); ) {
    folder = dirname(folder);
    found.unshift(...generatorRootsAt(folder));
  }
  return found;
}

/** The rules for an imported folder, from each generator whose root is at, above or inside that folder. */
export class FolderGeneratorRules {
  readonly #root: string;
  readonly #fallback: GeneratorRoot;

  /** `root` is a real path. */
  constructor(root: string) {
    this.#root = root;
    this.#fallback = { root, rules: eleventyRules(new SettingsFiles(root), false) };
  }

  /** The generator whose root is the imported folder itself. */
  get generator(): SiteGenerator | undefined {
    return this.#own?.generator;
  }

  /** The path from which a page's alias is made. */
  pagePath(path: string): string {
    return this.#own?.rules.pagePath?.(path) ?? path;
  }

  exclusionOf(path: string, isPage: boolean): FileExclusion | undefined {
    const exclusions = this.#rootsOf(path).flatMap((project) => {
      const exclusion = project.rules.exclusionOf(this.#pathIn(project, path), isPage);
      // The user asked for this folder by name, so its pages become drafts instead of being skipped silently.
      const isAbove = project.root.length < this.#root.length;
      return exclusion?.isBuildFile && isAbove ? { why: exclusion.why } : (exclusion ?? []);
    });
    return exclusions.find(({ isBuildFile }) => isBuildFile) ?? exclusions[0];
  }

  rulesFor(path: string): GeneratorPageRules {
    const found = this.#rootsOf(path);
    const generators = found.flatMap(({ generator }) => generator ?? []);
    return {
      generators,
      exclusion: this.exclusionOf(path, true),
      inherited: found.toReversed().flatMap((each) => each.rules.inheritedBy(this.#pathIn(each, path))),
      dropsRawHtml: found.some(({ rules }) => rules.dropsRawHtml),
      commentSyntaxes: (values) => [
        ...found.flatMap(({ rules }) => rules.commentSyntaxes(values)),
        // Obsidian notes are often copied out of their vault.
        ...(generators.length === 0 ? (["obsidian-guessed"] as const) : []),
      ],
    };
  }

  get #own(): GeneratorRoot | undefined {
    return this.#rootsIn("").find(({ root }) => root === this.#root);
  }

  readonly #rootsIn = memoise((folder: string): GeneratorRoot[] => {
    if (folder === "") return generatorRootsAround(this.#root);
    return [...this.#rootsIn(parentFolders(folder)[0] ?? ""), ...generatorRootsAt(join(this.#root, folder))];
  });

  /** The generator roots that hold a file, outermost first. */
  #rootsOf(path: string): GeneratorRoot[] {
    const found = this.#rootsIn(parentFolders(path)[0] ?? "");
    return found.some(isCertain) ? found.filter(({ isGuessed }) => !isGuessed) : [...found, this.#fallback];
  }

  #pathIn({ root }: GeneratorRoot, path: string): string {
    return root === this.#root ? path : relative(root, join(this.#root, path)).replaceAll(sep, "/");
  }
}
