import type { NodeContent } from "../../mirror/index.ts";

/** What a connection knows of one node and its post. */
export interface PostState {
  uuid: string;
  /** Null from just before the post is created until its key is known. */
  key: string | null;
  /** The post's hash when it was last read. */
  hash: string;
  /** The node's revision that holds the post as it was then: the base of a merge. Any later one is an edit to send. */
  revision: number;
  /**
   * `trashed`: the post is known to be in the remote trash, or gone. `detached`: each side is left to itself.
   * `copy`: the same, for as long as another connection has the node.
   */
  status: "live" | "trashed" | "detached" | "copy";
  /** The base, for a post that was created but has not been filled yet. */
  placeholder?: NodeContent;
  /** A write that may or may not have arrived: the revision that was sent, and the post's version before it. */
  sending?: { revision: number; since?: string };
  /** Why the last write was refused. */
  refusal?: string;
}

export function isLeftAlone(state: Pick<PostState, "status"> | undefined): boolean {
  return state?.status === "detached" || state?.status === "copy";
}

/** Where one connection's states are stored. Writing needs a transaction. */
export interface PostStateTable {
  put(states: PostState[]): Promise<void>;
  delete(uuid: string): Promise<void>;
}

/** The states during a run. Only one run at a time holds a connection, so they are read once. */
export class PostStates {
  readonly #byUuid = new Map<string, PostState>();
  readonly #byKey = new Map<string, PostState>();
  readonly #table: PostStateTable | undefined;

  /** Without a table, as in a dry run, changes are only remembered. */
  constructor(states: PostState[], table?: PostStateTable) {
    this.#table = table;
    for (const state of states) this.#remember(state);
  }

  all(): PostState[] {
    return [...this.#byUuid.values()];
  }

  byUuid(uuid: string): PostState | undefined {
    return this.#byUuid.get(uuid);
  }

  byKey(key: string): PostState | undefined {
    return this.#byKey.get(key);
  }

  async put(...states: PostState[]): Promise<void> {
    await this.#table?.put(states);
    for (const state of states) this.#remember(state);
  }

  async delete(uuid: string): Promise<void> {
    await this.#table?.delete(uuid);
    this.#forget(uuid);
  }

  #remember(state: PostState): void {
    this.#forget(state.uuid);
    this.#byUuid.set(state.uuid, state);
    if (state.key !== null) this.#byKey.set(state.key, state);
  }

  #forget(uuid: string): void {
    const key = this.#byUuid.get(uuid)?.key ?? null;
    if (key !== null) this.#byKey.delete(key);
    this.#byUuid.delete(uuid);
  }
}
