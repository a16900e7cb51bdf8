import { filePathForNode } from "../format/index.ts";
import { type MirrorContext, shouldBeArchived } from "./options.ts";

/**
 * Maps site paths to files, for writing links. A bulk run fills it from its scan, which saves a query for each
 * link until another run moves a file.
 */
export class PathIndex {
  /** How each folder is spelled, by its `caseFoldedPath`. */
  readonly folderSpellings = new Map<string, string>();
  readonly #context: MirrorContext;
  readonly #known: Map<string, string>;
  #moves: number | undefined;

  /** `known` is the file of each alias as of the ledger's count of `moves`. */
  constructor(context: MirrorContext, known = new Map<string, string>(), moves?: number) {
    this.#context = context;
    this.#known = known;
    this.#moves = moves;
  }

  /** Empties the cache if another run has moved a file. Call it at the start of each transaction. */
  async dropIfOutdated(): Promise<void> {
    if (this.#moves !== undefined && this.#moves === (await this.#context.ledger.links.moves())) return;
    this.#moves = undefined;
    this.#known.clear();
    this.folderSpellings.clear();
  }

  /** Tells other runs that files were added, removed or moved. */
  async recordMove(): Promise<void> {
    const { links } = this.#context.ledger;
    await links.countMove();
    if (this.#moves !== undefined) this.#moves = await links.moves();
  }

  /** Forgets the `paths` that a node has left, and remembers where it is `now`. */
  update(paths: string[], now?: { alias: string | null; file: string }): void {
    for (const path of paths) this.#known.delete(path);
    if (now?.alias) this.#known.set(now.alias, now.file);
  }

  /** `chosen` maps uuids to file names that are not in the ledger yet. */
  async filesAt(paths: Iterable<string>, chosen = new Map<string, string>()): Promise<Map<string, string>> {
    const { host, ledger, options } = this.#context;
    const found = new Map<string, string>();
    const unknown = new Set<string>();
    for (const path of paths) {
      const file = this.#known.get(path);
      if (file === undefined) unknown.add(path);
      else found.set(path, file);
    }
    if (unknown.size === 0) return found;
    const heads = [...(await host.locate([...unknown]))].filter(([, head]) =>
      shouldBeArchived(head, options),
    );
    const files = await ledger.entries.files(heads.map(([, { uuid }]) => uuid));
    for (const [path, head] of heads)
      found.set(path, chosen.get(head.uuid) ?? files.get(head.uuid) ?? filePathForNode(head));
    return found;
  }
}
