import { isReservedAlias } from "../../plugin/format/index.ts";
import { cleanInput, HookList } from "../../plugin/hosts/index.ts";
import {
  type Node,
  type NodeInput,
  OffprintError,
  type Origin,
  type Problem,
  type Sql,
} from "../../plugin/index.ts";
import { NodeReader } from "./node-reader.ts";
import { type Change, countChange } from "./node-writer.ts";
import { refusal, type Saved, type SaveOptions, type SiteDefaults, saveBatch } from "./save-batch.ts";
import {
  allHolders,
  followChanges,
  hiddenTargets,
  refillTokens,
  type TokenContext,
} from "./token-holders.ts";
import { indexUploadLinks } from "./upload-links.ts";

/**
 * `problems` is what the hooks reported, such as a file that could not be written. Inside a caller's own
 * transaction, it is filled when that commits.
 */
export type Reported<Result> = Result & { problems: Problem[] };

/** Each runs after the commit, and before the hooks. */
export interface StoreListeners {
  changed(): Promise<void> | void;
  /** These nodes have changed, and link to uploads or did so before. */
  uploadsUsed(ids: number[]): Promise<void>;
}

/** Every change to a node goes through here, so that each gets a revision and reaches the hooks. */
export class NodeStore extends NodeReader {
  readonly hooks = new HookList();
  readonly #site: () => SiteDefaults;
  readonly #listeners: StoreListeners;

  constructor(sql: Sql, site: () => SiteDefaults, listeners: StoreListeners) {
    super(sql);
    this.#site = site;
    this.#listeners = listeners;
  }

  /** Creates a node, or updates the one with the input's uuid. Throws an OffprintError if it is refused. */
  async save(input: unknown, options: SaveOptions = {}): Promise<Reported<Saved>> {
    const { results, problems } = await this.saveMany([input], options);
    const [result] = results;
    if (!result || result instanceof OffprintError) throw result;
    return { ...result, problems };
  }

  /** Saves in one transaction. An input that is refused gives its error in place of a result. */
  saveMany(
    inputs: unknown[],
    options: SaveOptions = {},
  ): Promise<Reported<{ results: (Saved | OffprintError)[] }>> {
    return this.sql.transaction(async () => {
      const results: (Saved | OffprintError)[] = [];
      const changes: Change[] = [];
      let waiting = new Map<string | number, { input: NodeInput; index: number }>();
      const flush = async (): Promise<void> => {
        const batch = [...waiting.values()];
        waiting = new Map();
        const context = { sql: this.sql, reader: this, site: this.#site() };
        const done = await saveBatch(
          context,
          batch.map(({ input }) => input),
          options,
        );
        for (const [position, result] of done.results.entries())
          results[batch[position]?.index ?? 0] = result;
        for (const change of done.changes) changes.push(change);
      };
      for (const [index, given] of inputs.entries()) {
        let input: NodeInput;
        try {
          input = cleanInput(given);
        } catch (error) {
          results[index] = refusal(error);
          continue;
        }
        // A second save of one node must start from the first.
        if (waiting.has(input.uuid ?? index)) await flush();
        waiting.set(input.uuid ?? index, { input, index });
      }
      await flush();
      const problems = await this.#conclude("saved", changes, options.origin ?? "cms");
      return { results, problems };
    });
  }

  /** Moves nodes to the trash, which frees their aliases. `untrash`, or any save, brings one back. */
  trash(ids: number[], origin: Origin = "cms"): Promise<Reported<{ nodes: Node[] }>> {
    return this.sql.transaction(async () => {
      const changes = (await this.byIds(ids))
        .filter((node) => !node.trashed)
        .map((before) => ({ before, after: { ...before, trashed: true } }));
      const nodes = changes.map(({ after }) => after);
      if (nodes.length > 0) {
        const parameters = [await countChange(this.sql), nodes.map(({ id }) => id)];
        await this.sql.query("UPDATE nodes SET trashed = 1, changed = ? WHERE id IN (?)", parameters);
      }
      return { nodes, problems: await this.#conclude("deleted", changes, origin) };
    });
  }

  /** Where another node has taken its alias meanwhile, the node comes back under a numbered one. */
  untrash(node: Node, options: SaveOptions = {}): Promise<Reported<Saved>> {
    return this.sql.transaction(async () => {
      const alias = node.trashed && node.alias !== null ? await this.freeAlias(node.alias) : node.alias;
      return this.save({ uuid: node.uuid, alias }, options);
    });
  }

  /** `wanted`, or else the first of `wanted-2`, `wanted-3`… that no node has as its alias. */
  async freeAlias(wanted: string): Promise<string> {
    // No number would free a path below `admin/`.
    const stem = isReservedAlias(`${wanted}-2`) ? wanted.replaceAll("/", "-") : wanted;
    for (let number = 1; ; number++) {
      const alias = number === 1 ? stem : `${stem}-${number}`;
      if (!isReservedAlias(alias) && (await this.locate([alias])).get(alias)?.alias !== alias) return alias;
    }
  }

  /** Removes nodes and their revisions for good. For pages that only mirror something else. */
  purge(ids: number[], origin: Origin): Promise<Reported<{ nodes: Node[] }>> {
    return this.sql.transaction(async () => {
      const trashed = await this.trash(ids, origin);
      await this.sql.query("DELETE FROM nodes WHERE id IN (?)", [ids]);
      return trashed;
    });
  }

  /**
   * Finds the tokens that show a node which is not public. Saves see to that themselves, but restored files,
   * and a database from before they did, may hold some.
   */
  async hideWithdrawnInTokens(): Promise<void> {
    const holders = await allHolders(this.sql);
    if ((await hiddenTargets(this, holders, "hidden")).size === 0) return;
    await this.sql.transaction(async () => {
      const hidden = await hiddenTargets(this, holders, "hidden");
      this.#announce("saved", await refillTokens(this.#tokenContext(), holders, { hidden }), "cms");
    });
  }

  #tokenContext(): TokenContext {
    return { sql: this.sql, reader: this, siteName: this.#site().siteName };
  }

  /** Brings what depends on these nodes into line, in their transaction, and tells the hooks after it. */
  async #conclude(event: "saved" | "deleted", changes: Change[], origin: Origin): Promise<Problem[]> {
    const linkers = await indexUploadLinks(this.sql, changes);
    if (linkers.length > 0) this.sql.afterCommit(() => this.#listeners.uploadsUsed(linkers));
    const latest = new Map(changes.map(({ after }) => [after.uuid, after]));
    const problems = this.#announce(event, [...latest.values()], origin);
    // As a save in the CMS, whatever set it off: the mirror writes no file for a change that it made itself.
    this.#announce("saved", await followChanges(this.#tokenContext(), changes), "cms");
    return problems;
  }

  #announce(event: "saved" | "deleted", nodes: Node[], origin: Origin): Problem[] {
    const problems: Problem[] = [];
    if (nodes.length === 0) return problems;
    this.sql.afterCommit(async () => {
      await this.#listeners.changed();
      for (const problem of await this.hooks.announce(event, nodes, origin)) problems.push(problem);
    });
    return problems;
  }
}
