import { isReservedAlias } from "../../plugin/format/index.ts";
import { cleanNodeInputIn, HookList } from "../../plugin/hosts/index.ts";
import { type Node, type NodeInput, OffprintError, type Origin, type Problem } from "../../plugin/index.ts";
import {
  type Database,
  incrementChangeCounter,
  type NodeChange,
  NodeEntity,
  NodeReader,
  RevisionEntity,
  type RevisionRow,
} from "../database/index.ts";
import {
  type NodeSaveOptions,
  offprintErrorOrThrow,
  type SaveContext,
  type SavedNode,
  saveNodeBatch,
} from "./save-batch.ts";
import {
  allNodesWithTokens,
  privateTokenTargetIds,
  refreshAffectedTokens,
  refreshTokens,
} from "./token-refresh.ts";
import { indexUploadLinks } from "./upload-links.ts";

/** A node as it was at one save. */
export type Revision = Node & Pick<RevisionRow, "origin" | "editor" | "saved">;

/**
 * `problems` is what the hooks reported, such as a file that could not be written. Inside a caller's own
 * transaction, it is filled when that commits.
 */
export type WithProblems<Result> = Result & { problems: Problem[] };

/** Each runs after the commit, and before the hooks. */
interface NodeStoreListeners {
  changed(): Promise<void> | void;
  /** These nodes have changed, and link to uploads or did so before. */
  uploadsUsed(ids: number[]): Promise<void>;
}

/** Every change to a node goes through here, so that each gets a revision and reaches the hooks. */
export class NodeStore extends NodeReader {
  readonly hooks = new HookList();
  readonly #site: () => SaveContext["site"];
  readonly #listeners: NodeStoreListeners;

  constructor(db: Database, site: () => SaveContext["site"], listeners: NodeStoreListeners) {
    super(db);
    this.#site = site;
    this.#listeners = listeners;
  }

  /** The zone of a `publishAt` that names none. */
  get timeZone(): string {
    return this.#site().timeZone ?? "UTC";
  }

  /** Creates a node, or updates the one with the input's uuid. Throws an OffprintError if it is refused. */
  async save(input: unknown, options: NodeSaveOptions = {}): Promise<WithProblems<SavedNode>> {
    const { results, problems } = await this.saveMany([input], options);
    const [result] = results;
    if (!result || result instanceof OffprintError) throw result;
    return { ...result, problems };
  }

  /** Saves in one transaction. An input that is refused gives its error in place of a result. */
  saveMany(
    inputs: unknown[],
    options: NodeSaveOptions = {},
  ): Promise<WithProblems<{ results: (SavedNode | OffprintError)[] }>> {
    return this.db.transaction(async () => {
      const results: (SavedNode | OffprintError)[] = [];
      const changes: NodeChange[] = [];
      const batch = new Map<string | number, { input: NodeInput; index: number }>();
      const flush = async (): Promise<void> => {
        const queued = [...batch.values()];
        batch.clear();
        const cleaned = queued.map(({ input }) => input);
        const done = await saveNodeBatch(this.#context(), cleaned, options);
        for (const [position, result] of done.results.entries())
          results[queued[position]?.index ?? 0] = result;
        for (const change of done.changes) changes.push(change);
      };
      for (const [index, given] of inputs.entries()) {
        let input: NodeInput;
        try {
          input = cleanNodeInputIn(this.timeZone, given);
        } catch (error) {
          results[index] = offprintErrorOrThrow(error);
          continue;
        }
        // A second save of one node must start from the first.
        if (batch.has(input.uuid ?? index)) await flush();
        batch.set(input.uuid ?? index, { input, index });
      }
      await flush();
      const problems = await this.#afterChanges("saved", changes, options.origin ?? "cms");
      return { results, problems };
    });
  }

  /** Moves nodes to the trash, which frees their aliases. `untrash`, or any save, brings one back. */
  trash(ids: number[], origin: Origin = "cms"): Promise<WithProblems<{ nodes: Node[] }>> {
    return this.db.transaction(async () => {
      const changes = (await this.byIds(ids))
        .filter((node) => !node.trashed)
        .map((before) => ({ before, after: { ...before, trashed: true } }));
      const nodes = changes.map(({ after }) => after);
      if (nodes.length > 0) {
        const where = { id: this.db.operators.Any(nodes.map(({ id }) => id)) };
        const changed = await incrementChangeCounter(this.db);
        await this.db.repository(NodeEntity).update(where, { trashed: 1, changed });
      }
      return { nodes, problems: await this.#afterChanges("deleted", changes, origin) };
    });
  }

  /** Where another node has taken its alias meanwhile, the node comes back under a numbered one. */
  untrash(node: Node, options: NodeSaveOptions = {}): Promise<WithProblems<SavedNode>> {
    return this.db.transaction(async () => {
      const alias = node.trashed && node.alias !== null ? await this.freeAlias(node.alias) : node.alias;
      return this.save({ uuid: node.uuid, alias }, options);
    });
  }

  /** `wanted`, or else the first of `wanted-2`, `wanted-3`… that no node has as its alias. */
  async freeAlias(wanted: string): Promise<string> {
    // Every path below `admin/` is reserved, whatever its number, so `admin/x` becomes `admin-x`.
    const stem = isReservedAlias(`${wanted}-2`) ? wanted.replaceAll("/", "-") : wanted;
    for (let number = 1; ; number++) {
      const alias = number === 1 ? stem : `${stem}-${number}`;
      if (!isReservedAlias(alias) && (await this.locate([alias])).get(alias)?.alias !== alias) return alias;
    }
  }

  /** Removes nodes and their revisions for good. For nodes that are only copies, such as served legacy pages. */
  purge(ids: number[], origin: Origin): Promise<WithProblems<{ nodes: Node[] }>> {
    return this.db.transaction(async () => {
      const trashed = await this.trash(ids, origin);
      await this.db.repository(NodeEntity).delete({ id: this.db.operators.Any(ids) });
      return trashed;
    });
  }

  /** Newest first, starting below revision `before`. */
  async revisions(node: Node, { before = node.revision + 1, limit = 100 } = {}): Promise<Revision[]> {
    // Written so that NaN, from a number that a user mistyped, finds nothing too.
    if (!(before > 0)) return [];
    const rows = await this.db.repository(RevisionEntity).find({
      where: { node_id: node.id, revision: this.db.operators.LessThan(Math.min(before, node.revision + 1)) },
      order: { revision: "DESC" },
      take: limit,
    });
    return rows.map(({ origin, editor, saved, snapshot }) => {
      return { ...(snapshot === null ? node : (JSON.parse(snapshot) as Node)), origin, editor, saved };
    });
  }

  async revision(node: Node, revision: number): Promise<Revision | undefined> {
    const [found] = await this.revisions(node, { before: revision + 1, limit: 1 });
    return found?.revision === revision ? found : undefined;
  }

  /**
   * Refreshes every token that still shows the title or alias of a node that is not public. Saves do that as they
   * go, but restored files, or a database from an earlier release, may have such tokens.
   */
  async refreshPrivateTokens(): Promise<void> {
    const context = this.#context();
    const sources = await allNodesWithTokens(context);
    const findHidden = () => privateTokenTargetIds(context, sources, { includeMissing: true });
    if ((await findHidden()).size === 0) return;
    await this.db.transaction(async () => {
      this.#announce("saved", await refreshTokens(context, sources, { hidden: await findHidden() }), "cms");
    });
  }

  #context(): SaveContext {
    return { db: this.db, reader: this, site: this.#site() };
  }

  /** Updates the upload links and tokens that depend on these nodes, and has the hooks called after the commit. */
  async #afterChanges(event: "saved" | "deleted", changes: NodeChange[], origin: Origin): Promise<Problem[]> {
    const withUploads = await indexUploadLinks(this.db, changes);
    if (withUploads.length > 0) this.db.afterCommit(() => this.#listeners.uploadsUsed(withUploads));
    const latest = new Map(changes.map(({ after }) => [after.uuid, after]));
    const problems = this.#announce(event, [...latest.values()], origin);
    // The origin is always "cms", because the mirror writes no file for a change that came from a file.
    this.#announce("saved", await refreshAffectedTokens(this.#context(), changes), "cms");
    return problems;
  }

  #announce(event: "saved" | "deleted", nodes: Node[], origin: Origin): Problem[] {
    const problems: Problem[] = [];
    if (nodes.length === 0) return problems;
    this.db.afterCommit(async () => {
      await this.#listeners.changed();
      for (const problem of await this.hooks.announce(event, nodes, origin)) problems.push(problem);
    });
    return problems;
  }
}
