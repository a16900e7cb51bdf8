import { statSync } from "node:fs";
import { dirname, join, parse, posix, relative, sep } from "node:path";
import { detectGenerator, HUGO_CONFIG_PATTERN, type SiteGenerator } from "../../detect-generator.ts";
import type { KeyValues } from "../../item.ts";
import { memoise } from "../../maps.ts";
import type { CommentSyntax } from "../comments.ts";
import type { InheritedFrontMatter } from "../front-matter/status.ts";
import type { ExpandedBody } from "../tags/markup.ts";
import { eleventyRules } from "./eleventy.ts";
import { hugoRules } from "./hugo.ts";
import { jekyllRules } from "./jekyll.ts";
import { obsidianRules } from "./obsidian.ts";
import { parentFolders } from "./paths.ts";
import type { FileExclusion, GeneratedPage, GeneratedSite, GeneratorRules } from "./rules.ts";
import { SettingsFiles } from "./settings-files.ts";

interface GeneratorRoot {
  root: string;
  generator?: SiteGenerator;
  /** Recognised only by a `_posts` folder, which a category inside a Jekyll site has too. */
  isGuessed?: boolean;
  rules: GeneratorRules;
  files?: SettingsFiles;
}

/** The combined rules of all the generators that apply to one page. */
export interface GeneratorPageRules {
  generators: SiteGenerator[];
  exclusion: FileExclusion | undefined;
  /** The title of a page that has none in its front matter, if that is not its first heading. */
  title: string | undefined;
  inherited: InheritedFrontMatter[];
  commentSyntaxes(values: KeyValues): CommentSyntax[];
  expandTags(values: KeyValues, body: string): ExpandedBody;
}

function generatorRootsAt(root: string, isImported = false, limit = root): GeneratorRoot[] {
  const files = new SettingsFiles(root, limit);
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
  // Vaults often share their settings by a symlink. Those only say what to hide, so they may be anywhere.
  if (names.includes(".obsidian"))
    found.push({
      root,
      generator: "Obsidian",
      rules: obsidianRules(new SettingsFiles(root, parse(root).root)),
    });
  return found.map((each) => ({ ...each, files }));
}

const isCertain = ({ generator, isGuessed }: GeneratorRoot) => generator !== "Obsidian" && !isGuessed;

const isCertainGenerator = (found: GeneratorRoot) => found.generator !== undefined && isCertain(found);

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

  readonly #hasPrefix: boolean;

  /** `root` is a real path. */
  constructor(root: string, prefix = "") {
    this.#root = root;
    this.#hasPrefix = prefix !== "";
    this.#fallback = { root, rules: eleventyRules(new SettingsFiles(root), false) };
  }

  /** The generator whose root is the imported folder itself. */
  get generator(): SiteGenerator | undefined {
    return this.#own?.generator;
  }

  /** The path from which a page's uuid is made, and its alias if no generator gives it one. */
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
      title: generators.join() === "Obsidian" ? posix.parse(path).name : undefined,
      exclusion: this.exclusionOf(path, true),
      inherited: found.toReversed().flatMap((each) => each.rules.inheritedBy(this.#pathIn(each, path))),
      expandTags: (values, body) => {
        const builder = this.#builderOf(path);
        const expanded = builder.rules.expandTags?.(this.#pathIn(builder, path), values, body);
        return expanded ?? { body, left: [], notes: [] };
      },
      commentSyntaxes: (values) => [
        ...found.flatMap(({ rules }) => rules.commentSyntaxes(values)),
        // Obsidian notes are often copied out of their vault.
        ...(generators.length === 0 ? (["obsidian-guessed"] as const) : []),
      ],
    };
  }

  /** The settings of the generator whose root is the imported folder itself. */
  get site(): GeneratedSite | undefined {
    return this.#own?.rules.site;
  }

  /** The notes on the encoding of the settings that have been read so far, by each file's path. */
  encodingNotes(paths: string[]): Map<string, string> {
    const roots = new Set(paths.flatMap((path) => this.#rootsOf(path)));
    return new Map(
      [...roots].flatMap(({ root, files }) =>
        [...(files?.encodingNotes ?? [])].map(([path, note]) => [
          relative(this.#root, join(root, path)),
          note,
        ]),
      ),
    );
  }

  siteOf(path: string): GeneratedSite | undefined {
    return this.#builderOf(path).rules.site;
  }

  pageAt(path: string, values: KeyValues): GeneratedPage | undefined {
    const builder = this.#builderOf(path);
    // Whoever imports a part of a site with a prefix has said where that part goes.
    if (this.#hasPrefix && builder.root.length < this.#root.length) return undefined;
    return builder.rules.pageAt?.(this.#pathIn(builder, path), values);
  }

  /** Where the generator publishes a file that is no page, and the path of the page whose bundle it is in. */
  fileAt(path: string): { url: string; page?: string } | undefined {
    const builder = this.#builderOf(path);
    const found = this.exclusionOf(path, false)
      ? undefined
      : builder.rules.fileAt?.(this.#pathIn(builder, path));
    if (found?.page === undefined) return found;
    return { ...found, page: relative(this.#root, join(builder.root, found.page)).replaceAll(sep, "/") };
  }

  /** The innermost generator that builds a site from the file. */
  #builderOf(path: string): GeneratorRoot {
    const found = this.#rootsOf(path);
    return found.findLast(isCertainGenerator) ?? found.find(({ isGuessed }) => isGuessed) ?? this.#fallback;
  }

  get #own(): GeneratorRoot | undefined {
    return this.#rootsIn("").find(({ root }) => root === this.#root);
  }

  readonly #rootsIn = memoise((folder: string): GeneratorRoot[] => {
    if (folder === "") return generatorRootsAround(this.#root);
    return [
      ...this.#rootsIn(parentFolders(folder)[0] ?? ""),
      ...generatorRootsAt(join(this.#root, folder), false, this.#root),
    ];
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
