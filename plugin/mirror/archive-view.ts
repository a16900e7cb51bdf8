import { isFuture, type Node, type Problem, problemFromError, uuidFromName } from "../core/index.ts";
import { fileMatchesAlias, originalOfConflictCopy } from "../format/index.ts";
import { readFileState } from "./archive/file-state.ts";
import { ConfinedFolder } from "./archive/folder.ts";
import { listPageFiles } from "./archive/listing.ts";
import { readSnapshot, readTypedSource } from "./archive/sidecars.ts";
import type { ArchiveOptions } from "./options.ts";
import { conflictCopyMessage, isConflictCopy } from "./scan/conflict-copies.ts";
import { describeNewFile } from "./scan/new-file.ts";
import { parsePageFile } from "./scan/parse-file.ts";
import { peekDeclaredIdentity } from "./scan/peek-identity.ts";
import { toHtmlWithSitePaths } from "./scan/site-links.ts";

/** A node without its body, as a file describes it. The id is 0 where the file gives none. */
export type ArchivedNodeSummary<Link = unknown> = Omit<Node, "body" | "html" | "fields"> & {
  file: string;
  links: Link[];
};

type FileSummary<Link> = { page?: ArchivedNodeSummary<Link>; problem?: Problem };

interface ViewOptions<Link> extends Pick<ArchiveOptions, "folder" | "serialisers"> {
  /** Chooses the `links` to remember of each page. */
  linksOf?(node: Node): Link[];
  /** With this, a scheduled draft counts as published once its time has come. It is the zone of times that name none. */
  scheduleTimeZone?(): string;
}

/**
 * Of two files with one uuid, tells which is the copy. A copy still declares its original's alias, which is read
 * as a former alias.
 */
function isCopyOf(page: ArchivedNodeSummary, other: ArchivedNodeSummary): boolean {
  if (page.revision !== other.revision) return page.revision < other.revision;
  return !other.formerAliases.includes(page.alias ?? "");
}

function isDue(page?: Pick<Node, "publishAt">): boolean {
  return !!page?.publishAt && !isFuture(page.publishAt);
}

/** The archive read as content, with no database. It never writes. Drafts are included: filter them. */
export class ArchiveView<Link = unknown> {
  readonly #options: ViewOptions<Link>;
  #files = new Map<string, FileSummary<Link> & { signature: string }>();
  #pages: ArchivedNodeSummary<Link>[] = [];
  #byPath = new Map<string, ArchivedNodeSummary>();

  constructor(options: ViewOptions<Link>) {
    this.#options = options;
  }

  /** Reads the files that are new or changed. Returns whether any were, and which files cannot be read. */
  async refresh(): Promise<{ changed: boolean; problems: Problem[] }> {
    const { pages } = await listPageFiles(new ConfinedFolder(this.#options.folder));
    const before = this.#files;
    const files: typeof before = new Map();
    for (const [file, signature] of pages) {
      const known = before.get(file);
      const isUnchanged = known?.signature === signature && !isDue(known.page);
      files.set(file, isUnchanged ? known : { signature, ...(await this.#describe(file, known?.page)) });
    }
    const changed =
      files.size !== before.size || [...files].some(([file, state]) => state !== before.get(file));
    this.#files = files;
    if (changed) this.#index();
    return { changed, problems: [...files.values()].flatMap(({ problem }) => problem ?? []) };
  }

  /** Every page, as of the last refresh. Conflict copies and copies of drafts are left out. */
  pages(): ArchivedNodeSummary<Link>[] {
    return this.#pages;
  }

  /** The page that a site path leads to: by alias, `node/<id>`, or else former alias. */
  locate(path: string): ArchivedNodeSummary | undefined {
    return this.#byPath.get(path);
  }

  /** The whole node, read from its file now. Throws an OffprintError if the file cannot be read. */
  async node(file: string): Promise<Node | undefined> {
    const folder = new ConfinedFolder(this.#options.folder);
    const state = readFileState(folder, file);
    if (!state) return undefined;
    const timeZone = this.#options.scheduleTimeZone?.();
    const read = await parsePageFile(state, undefined, "parse5", this.#options, timeZone);
    const siteHtml = await toHtmlWithSitePaths(read.page, file, {
      exists: (path) => this.#files.has(path),
      pathsOf: async () => new Map(),
    });
    const snapshot = readSnapshot(folder, file);
    const { uuid = uuidFromName(file) } = snapshot?.hash === state.hash ? snapshot.node : read.page;
    const source = readTypedSource(folder, uuid);
    const { input } = describeNewFile({ ...read, file: state, siteHtml, uuid, snapshot, source, timeZone });
    return {
      ...input,
      id: input.id ?? 0,
      type: input.type ?? "page",
      status: input.status ?? "published",
      format: input.format ?? "filtered_html",
      author: input.author ?? "",
      language: input.language ?? "en",
      body: input.body ?? "",
      description: input.description ?? "",
      terms: input.terms ?? {},
      fields: input.fields ?? {},
      created: input.created ?? "",
      modified: input.modified ?? "",
      revision: input.revision ?? 1,
      formerAliases: input.formerAliases?.filter((alias) => alias !== input.alias) ?? [],
      managedBy: input.managedBy ?? null,
      trashed: false,
      ...(isDue(input) && { status: "published", publishAt: undefined }),
    };
  }

  /** A file that cannot be read keeps the page that it had `before`. */
  async #describe(file: string, before?: ArchivedNodeSummary<Link>): Promise<FileSummary<Link>> {
    try {
      const original = originalOfConflictCopy(file);
      const bytes = original && readFileState(new ConfinedFolder(this.#options.folder), file)?.bytes;
      if (original && isConflictCopy({ file, ...(bytes && peekDeclaredIdentity(bytes)) }))
        return { problem: { item: file, code: "conflict-copy", message: conflictCopyMessage(original) } };
      const node = await this.node(file);
      if (!node) return {};
      const { body: _body, html: _html, fields: _fields, ...page } = node;
      // A substring keeps the whole file's text in memory, unless it is copied.
      return { page: structuredClone({ ...page, file, links: this.#options.linksOf?.(node) ?? [] }) };
    } catch (error) {
      return { page: before, problem: problemFromError(file, error) };
    }
  }

  #index(): void {
    // Later entries win: an original over its copy, and a present alias over a former one.
    const rank = (page: ArchivedNodeSummary): number => Number(fileMatchesAlias(page.file, page));
    const all = [...this.#files.values()].flatMap(({ page }) => page ?? []);
    const drafts = new Map<string, ArchivedNodeSummary[]>();
    for (const page of all)
      if (page.status === "draft") drafts.set(page.uuid, [...(drafts.get(page.uuid) ?? []), page]);
    const pages = all
      .filter(
        (page) => page.status === "draft" || !drafts.get(page.uuid)?.some((draft) => isCopyOf(page, draft)),
      )
      .sort((one, other) => rank(one) - rank(other) || one.id - other.id);
    this.#pages = pages;
    this.#byPath = new Map([
      ...pages.flatMap((page) => page.formerAliases.map((alias) => [alias, page] as const)),
      ...pages.flatMap((page) => (page.id > 0 ? [[`node/${page.id}`, page] as const] : [])),
      ...pages.flatMap((page) => (page.alias === null ? [] : [[page.alias, page] as const])),
    ]);
  }
}
