import type { Problem } from "../../core/index.ts";
import { caseFoldedPath } from "../../format/index.ts";
import { HTML_MEDIA_TYPE } from "../media-types.ts";
import type { RulePage } from "../rules/rule-pages.ts";
import type { StaticRoute } from "../source.ts";
import { decodeUrlPath } from "../url-paths.ts";
import { fileOfRedirect, fileOfRoute, withCollisionSuffix, withoutCollisionSuffix } from "./file-names.ts";
import type { FragmentLink } from "./fragment-links.ts";
import type { InternalLink } from "./link-graph.ts";
import type { FileLayout } from "./options.ts";
import type { UntrustedAssetPlan } from "./untrusted/plan-asset.ts";

/** A route and where its content comes from: a page rule, an asset file, or else the host. */
export interface BuildRoute extends StaticRoute {
  rule?: RulePage;
  /** The file to copy. */
  asset?: string;
  assetPlan?: UntrustedAssetPlan;
  /** For an asset at the path that it had on an old site. It gets that name, or no file. */
  oldPath?: string;
}

/** A file as it was when it was built. */
export interface BuiltFile {
  /** Empty once the file is known to be out of date. */
  version: string;
  file: string;
  size: number;
  mtime: number;
  links: InternalLink[];
  /** Its links to parts of pages, if it has any that need checking. */
  fragments?: FragmentLink[];
}

export interface RouteFileEntry {
  /** Usually the URL. An asset has `asset <url>`, and a rule's copy of a page has a `#` in its key. */
  key: string;
  route: BuildRoute;
  type: string;
  wantedFile: string;
  /** Differs from `wantedFile` if another entry has that name. A redirect or a rule's page then gets no file. */
  file: string | undefined;
  built: BuiltFile | undefined;
}

function precedence({ rule, asset, redirect, oldPath }: BuildRoute): number {
  return rule ? 0 : oldPath ? 4 : asset ? 2 : redirect ? 3 : 1;
}

/** Orders entries that want one name. It ignores when they were added, so incremental and clean builds agree. */
function compare(one: RouteFileEntry, other: RouteFileEntry): number {
  return (
    precedence(one.route) - precedence(other.route) ||
    (one.route.rank ?? 0) - (other.route.rank ?? 0) ||
    (one.key < other.key ? -1 : 1)
  );
}

function caseFolded(file: string): string {
  return /[^ -@[-~]/.test(file) ? caseFoldedPath(file) : file;
}

/** Gives every route a file name of its own, even on a disk that ignores letter case. It does no I/O. */
export class RouteFileTable {
  readonly entries = new Map<string, RouteFileEntry>();
  readonly outdated = new Set<RouteFileEntry>();
  /** Files that may be stale, because their entry has moved or gone. */
  readonly releasedFiles = new Set<string>();
  /** Rises whenever the target of some link may have changed. */
  moveCount = 0;
  readonly #layout: FileLayout;
  readonly #byWantedFile = new Map<string, RouteFileEntry | RouteFileEntry[]>();
  readonly #clashingNames = new Set<string>();

  constructor(layout: FileLayout) {
    this.#layout = layout;
  }

  /** Adds or updates an entry. Pass `type` for a route whose media type is known only after rendering. */
  set(key: string, route: BuildRoute, type?: string): RouteFileEntry {
    let entry = this.entries.get(key);
    const known = type ?? route.type ?? (route.rule && entry?.type) ?? HTML_MEDIA_TYPE;
    const wantedFile =
      route.rule?.output ??
      route.oldPath ??
      (route.redirect && fileOfRedirect(route.url)) ??
      fileOfRoute(route.assetPlan?.url ?? route.url, known, this.#layout);
    if (!entry) {
      entry = { key, route, type: known, wantedFile, file: undefined, built: undefined };
      this.entries.set(key, entry);
      this.#claimName(entry);
    } else if (entry.wantedFile !== wantedFile || !hasSamePrecedence(entry.route, route)) {
      this.#releaseName(entry);
      Object.assign(entry, { route, type: known, wantedFile });
      this.#claimName(entry);
    } else Object.assign(entry, { route, type: known });
    if (entry.built?.version !== route.version) this.invalidate(entry);
    return entry;
  }

  delete(entry: RouteFileEntry): void {
    this.#releaseName(entry);
    this.entries.delete(entry.key);
    this.outdated.delete(entry);
    this.moveCount++;
  }

  invalidate(entry: RouteFileEntry): void {
    if (entry.built) entry.built.version = "";
    if (entry.file !== undefined) this.outdated.add(entry);
  }

  /** The entry whose file has exactly this name. */
  ownerOf(file: string): RouteFileEntry | undefined {
    const owns = (entry: RouteFileEntry): boolean => entry.file === file;
    return this.#wanting(file).find(owns) ?? this.#wanting(withoutCollisionSuffix(file)).find(owns);
  }

  entriesWithoutFile(): RouteFileEntry[] {
    return [...this.#clashingNames].flatMap((name) =>
      this.#wanting(name).filter(({ file }) => file === undefined),
    );
  }

  clashes(): Problem[] {
    return [...this.#clashingNames].flatMap((name) => {
      const [first, ...others] = this.#wanting(name);
      return first?.route.rule
        ? others.filter(({ route }) => !route.oldPath).map((other) => clashOf(first, other))
        : [];
    });
  }

  #wanting(file: string): RouteFileEntry[] {
    const found = this.#byWantedFile.get(caseFolded(file)) ?? [];
    return Array.isArray(found) ? found : [found];
  }

  #claimName(entry: RouteFileEntry): void {
    // An asset is added while its link is being resolved, so no other link needs another look.
    if (!entry.route.asset) this.moveCount++;
    this.#assignNames(entry.wantedFile, [...this.#wanting(entry.wantedFile), entry].sort(compare));
  }

  #releaseName(entry: RouteFileEntry): void {
    this.#setFile(entry, undefined);
    const others = this.#wanting(entry.wantedFile).filter((other) => other !== entry);
    this.#assignNames(entry.wantedFile, others);
  }

  #assignNames(wantedFile: string, rivals: RouteFileEntry[]): void {
    const name = caseFolded(wantedFile);
    const [first] = rivals;
    if (!first) this.#byWantedFile.delete(name);
    else this.#byWantedFile.set(name, rivals.length === 1 ? first : rivals);
    if (rivals.length > 1) this.#clashingNames.add(name);
    else this.#clashingNames.delete(name);
    for (const entry of rivals) {
      const { rule, redirect, oldPath, url } = entry.route;
      if (entry === first) this.#setFile(entry, entry.wantedFile);
      else
        this.#setFile(
          entry,
          rule || redirect || oldPath ? undefined : withCollisionSuffix(entry.wantedFile, url),
        );
    }
  }

  #setFile(entry: RouteFileEntry, file: string | undefined): void {
    if (entry.file === file) return;
    if (entry.file !== undefined) {
      this.releasedFiles.add(entry.file);
      this.moveCount++;
    }
    entry.file = file;
    this.outdated.delete(entry);
    this.invalidate(entry);
  }
}

function clashOf(first: RouteFileEntry, other: RouteFileEntry): Problem {
  const who = ({ route }: RouteFileEntry): string => `${route.rule?.label} for ${route.url}`;
  if (other.route.rule) {
    const message = `claimed by both ${who(first)} and ${who(other)}, which was not built. Give one of them another "output".`;
    return { item: first.wantedFile, code: "rule-clash", message };
  }
  const url = decodeUrlPath(other.route.url);
  const fate = other.file === undefined ? "has no redirect page" : `is in ${other.file} instead`;
  const remedy = other.route.asset ? "" : `, or the route "${url}" to replace that page`;
  const message = `taken by ${who(first)}, so ${url} ${fate}. Give the rule another "output"${remedy}.`;
  return { item: first.wantedFile, code: "page-displaced", message };
}

function hasSamePrecedence(one: BuildRoute, other: BuildRoute): boolean {
  return one.redirect === other.redirect && one.rank === other.rank && !one.rule === !other.rule;
}
