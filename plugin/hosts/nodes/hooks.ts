import {
  type Head,
  type Hooks,
  type Node,
  type Origin,
  type Problem,
  problemFromError,
} from "../../core/index.ts";

/** The hooks that other code has attached to the CMS. */
export class HookList {
  readonly #attached = new Set<Hooks>();

  attach(hooks: Hooks): () => void {
    this.#attached.add(hooks);
    return () => this.#attached.delete(hooks);
  }

  /** The change is committed by now, so a hook that fails is reported and undoes nothing. */
  async announce(event: "saved" | "deleted", nodes: Node[], origin: Origin): Promise<Problem[]> {
    const problems: Problem[][] = [];
    for (const hooks of this.#attached) {
      try {
        problems.push((await hooks[event]?.(nodes, origin)) ?? []);
      } catch (error) {
        problems.push([problemFromError(`node ${nodes[0]?.id}`, error)]);
      }
    }
    return problems.flat();
  }

  /** Returns a promise only if a hook has work to do, so that a cached page is served without waiting. */
  viewing(path: string, node: Head | undefined): Promise<unknown> | undefined {
    let waiting: Promise<unknown> | undefined;
    for (const hooks of this.#attached) {
      const work = hooks.viewing?.(path, node);
      if (work) waiting = Promise.all([waiting, work]);
    }
    return waiting;
  }
}
