import { messageOf, type Node, OffprintError, type Problem } from "../../core/index.ts";
import { type IdRanges, rangesOf } from "../id-ranges.ts";
import type { NodeQuery, SiteSource } from "../source.ts";
import { eachPatiently, patiently } from "./patience.ts";
import { outputFor, paramsOf, paramsOfNode, pathFor, queryFor } from "./pattern.ts";
import { labelOf, type PageRule, type Params, type Providers, queryFault, type RuleContext } from "./rule.ts";

/** One page that a rule asks for. */
export interface RulePage {
  rule: PageRule;
  label: string;
  /** The rule's place in the list. */
  order: number;
  path: string;
  query: string;
  output: string | undefined;
  params: Params;
  node: number | undefined;
  /** Set when its template has asked for nodes. */
  readsContent: boolean;
  /** The nodes that the rule's function read to list its pages. */
  listedFrom: IdRanges;
  /** The nodes that its template read last. */
  madeFrom: IdRanges;
}

/** A generator that never ends would otherwise fill the memory. */
const MOST_PAGES = 1_000_000;

/** `read` gathers the ids of the nodes that it hands out. */
export function contextFor(source: SiteSource, read: Set<number>, onRead: () => void): RuleContext {
  return {
    async nodes(query = {}) {
      onRead();
      const fault = queryFault(query);
      if (fault) throw new OffprintError("bad-rule", fault);
      const nodes: Node[] = [];
      for await (const batch of source.nodes(query)) nodes.push(...batch);
      for (const { id } of nodes) read.add(id);
      return nodes;
    },
  };
}

/** The pages of one rule, kept current. */
export class Expansion {
  readonly label: string;
  pages: RulePage[] = [];
  problems: Problem[] = [];
  /** True when the list could not be made, so that the rule's files must be left as they are. */
  failed = false;
  readonly #rule: PageRule;
  readonly #order: number;
  readonly #source: SiteSource;
  readonly #providers: Providers;
  #readsContent = false;
  #listedFrom = new Set<number>();

  constructor(rule: PageRule, index: number, source: SiteSource, providers: Providers) {
    this.label = labelOf(rule, index);
    this.#rule = rule;
    this.#order = index;
    this.#source = source;
    this.#providers = providers;
  }

  /** Lists the pages again: all of them, or those that changes to these nodes can affect. */
  async refresh(changed?: number[]): Promise<void> {
    if (changed && !this.failed && (changed.length === 0 || !this.#readsContent)) return;
    const { params } = this.#rule;
    const query = typeof params === "object" && "nodes" in params ? (params.nodes ?? {}) : undefined;
    this.problems = [];
    try {
      this.pages = await (query
        ? this.#fromNodes(query, this.failed ? undefined : changed)
        : this.#fromItems());
      this.failed = false;
    } catch (error) {
      this.failed = true;
      if (this.#isFromWithdrawn()) this.pages = [];
      const but = "Any that may show a node that is no longer published is removed.";
      this.#report(`its pages were left as they are: ${sentence(error)} Correct its "params". ${but}`);
    }
  }

  /** The parameters of the last good list may hold the text of the nodes that it was made from. */
  #isFromWithdrawn(): boolean {
    const published = new Set(this.#source.published?.()?.ids ?? this.#listedFrom);
    return [...this.#listedFrom].some((id) => !published.has(id));
  }

  async #fromNodes(query: NodeQuery, changed?: number[]): Promise<RulePage[]> {
    this.#readsContent = true;
    // With a limit, one node's change can let another in.
    const only = changed && query.limit === undefined && !query.ids ? new Set(changed) : undefined;
    const pages = only ? this.pages.filter(({ node }) => !only.has(node ?? 0)) : [];
    for await (const nodes of this.#source.nodes(only ? { ...query, ids: [...only] } : query))
      for (const node of nodes) this.#add(pages, paramsOfNode(node), node.id);
    return pages.sort((one, other) => (one.node ?? 0) - (other.node ?? 0));
  }

  async #fromItems(): Promise<RulePage[]> {
    const pages: RulePage[] = [];
    const read = new Set<number>();
    let count = 0;
    for await (const item of eachPatiently(await this.#items(read))) {
      if (++count > MOST_PAGES) throw new Error(`it gives more than ${MOST_PAGES} pages`);
      this.#add(pages, paramsOf(item, this.#rule));
    }
    const listedFrom = rangesOf(read);
    for (const page of pages) page.listedFrom = listedFrom;
    this.#listedFrom = read;
    return pages;
  }

  async #items(read: Set<number>): Promise<Iterable<unknown> | AsyncIterable<unknown>> {
    const { params = [{}] } = this.#rule;
    const given = typeof params === "string" ? this.#providers[params] : params;
    if (typeof given !== "function") return given && "from" in given ? range(given) : (given as unknown[]);
    const context = contextFor(this.#source, read, () => {
      this.#readsContent = true;
    });
    const items = await patiently(given(context));
    if (typeof items === "object" && items && (Symbol.iterator in items || Symbol.asyncIterator in items))
      return items;
    throw new Error("the function must return a list, or be a generator");
  }

  #add(pages: RulePage[], params: Params, node?: number): void {
    const rule = this.#rule;
    try {
      const [path, query, output] = [pathFor(rule, params), queryFor(rule, params), outputFor(rule, params)];
      pages.push({
        rule,
        label: this.label,
        order: this.#order,
        path,
        query,
        output,
        params,
        node,
        readsContent: false,
        listedFrom: "",
        madeFrom: "",
      });
    } catch (error) {
      const which = node ? `node ${node}` : `item ${pages.length + this.problems.length + 1}`;
      this.#report(`${which} was left out: ${sentence(error)}`);
    }
  }

  #report(message: string): void {
    this.problems.push({ item: this.label, code: "bad-params", message });
  }
}

function* range({ from, to, step = 1 }: { from: number; to: number; step?: number }): Generator<number> {
  for (let value = from; value <= to; value += step) yield value;
}

/** A message from someone else's code, ready for more to follow. */
export function sentence(error: unknown): string {
  return messageOf(error)
    .trim()
    .replace(/[^.!?]$/, "$&.");
}
