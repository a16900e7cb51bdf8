import { errorMessage, type Node, OffprintError, type Problem } from "../../core/index.ts";
import { type IdRanges, idsToRanges } from "../id-ranges.ts";
import type { NodeQuery, SiteSource } from "../source.ts";
import {
  fillRuleOutput,
  fillRulePath,
  fillRuleQuery,
  ruleParamsOfItem,
  ruleParamsOfNode,
} from "./pattern.ts";
import {
  nodeQueryError,
  type PageRule,
  type PageRuleContext,
  type ParamsProviders,
  type RuleParams,
  ruleLabel,
} from "./rule.ts";
import { iterateWithTimeout, withTimeout } from "./timeout.ts";

/** One page that a rule asks for. */
export interface RulePage {
  rule: PageRule;
  label: string;
  /** The rule's index in `pages`. */
  order: number;
  path: string;
  query: string;
  output: string | undefined;
  params: RuleParams;
  node: number | undefined;
  /** Whether its template has queried nodes, and so depends on every save. */
  readsContent: boolean;
  /** The nodes that the rule's function read to list its pages. */
  listedFrom: IdRanges;
  /** The nodes that its template read last. */
  madeFrom: IdRanges;
}

/** A generator that never ends would otherwise fill the memory. */
const MAX_PAGES = 1_000_000;

/** The ids of all nodes that the context returns are added to `read`. */
export function createPageRuleContext(
  source: SiteSource,
  read: Set<number>,
  onRead: () => void,
): PageRuleContext {
  return {
    async nodes(query = {}) {
      onRead();
      const fault = nodeQueryError(query);
      if (fault) throw new OffprintError("bad-rule", fault);
      const nodes: Node[] = [];
      for await (const batch of source.nodes(query)) nodes.push(...batch);
      for (const { id } of nodes) read.add(id);
      return nodes;
    },
  };
}

/** Lists the pages of one page rule, and keeps that list up to date. */
export class RulePageList {
  readonly label: string;
  pages: RulePage[] = [];
  problems: Problem[] = [];
  /** True if the last attempt to list the pages failed. The rule's files are then left as they are. */
  failed = false;
  readonly #rule: PageRule;
  readonly #order: number;
  readonly #source: SiteSource;
  readonly #providers: ParamsProviders;
  #readsContent = false;
  #listedFrom = new Set<number>();

  constructor(rule: PageRule, index: number, source: SiteSource, providers: ParamsProviders) {
    this.label = ruleLabel(rule, index);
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
      const only = this.failed ? undefined : changed;
      this.pages = await (query ? this.#fromNodes(query, only) : this.#fromItems());
      this.failed = false;
    } catch (error) {
      this.failed = true;
      if (this.#usedUnpublishedNode()) this.pages = [];
      const exception = "Any that may show a node that is no longer published is removed.";
      this.#report(
        `its pages were left as they are: ${errorSentence(error)} Correct its "params". ${exception}`,
      );
    }
  }

  /** If so, the last good list must go, since its parameters may hold text from such a node. */
  #usedUnpublishedNode(): boolean {
    const published = new Set(this.#source.published?.()?.ids ?? this.#listedFrom);
    return [...this.#listedFrom].some((id) => !published.has(id));
  }

  async #fromNodes(query: NodeQuery, changed?: number[]): Promise<RulePage[]> {
    this.#readsContent = true;
    // With a limit, a change to one node can bring another into the result, so the whole query is run.
    const only = changed && query.limit === undefined && !query.ids ? new Set(changed) : undefined;
    const pages = only ? this.pages.filter(({ node }) => !only.has(node ?? 0)) : [];
    for await (const nodes of this.#source.nodes(only ? { ...query, ids: [...only] } : query))
      for (const node of nodes) this.#add(pages, ruleParamsOfNode(node), node.id);
    return pages.sort((one, other) => (one.node ?? 0) - (other.node ?? 0));
  }

  async #fromItems(): Promise<RulePage[]> {
    const pages: RulePage[] = [];
    const read = new Set<number>();
    let count = 0;
    for await (const item of iterateWithTimeout(await this.#items(read))) {
      if (++count > MAX_PAGES) throw new Error(`it gives more than ${MAX_PAGES} pages`);
      this.#add(pages, ruleParamsOfItem(item, this.#rule));
    }
    const listedFrom = idsToRanges(read);
    for (const page of pages) page.listedFrom = listedFrom;
    this.#listedFrom = read;
    return pages;
  }

  async #items(read: Set<number>): Promise<Iterable<unknown> | AsyncIterable<unknown>> {
    const { params = [{}] } = this.#rule;
    const given = typeof params === "string" ? this.#providers[params] : params;
    if (typeof given !== "function") return given && "from" in given ? range(given) : (given as unknown[]);
    const context = createPageRuleContext(this.#source, read, () => {
      this.#readsContent = true;
    });
    const items = await withTimeout(given(context));
    if (typeof items === "object" && items && (Symbol.iterator in items || Symbol.asyncIterator in items))
      return items;
    throw new Error("the function must return a list, or be a generator");
  }

  #add(pages: RulePage[], params: RuleParams, node?: number): void {
    const rule = this.#rule;
    try {
      const [path, query] = [fillRulePath(rule, params), fillRuleQuery(rule, params)];
      const output = fillRuleOutput(rule, params);
      const page = { rule, label: this.label, order: this.#order, path, query, output, params, node };
      pages.push({ ...page, readsContent: false, listedFrom: "", madeFrom: "" });
    } catch (error) {
      const which = node ? `node ${node}` : `item ${pages.length + this.problems.length + 1}`;
      this.#report(`${which} was left out: ${errorSentence(error)}`);
    }
  }

  #report(message: string): void {
    this.problems.push({ item: this.label, code: "bad-params", message });
  }
}

function* range({ from, to, step = 1 }: { from: number; to: number; step?: number }): Generator<number> {
  for (let value = from; value <= to; value += step) yield value;
}

/** An error's message with a full stop, so that another sentence can follow. */
export function errorSentence(error: unknown): string {
  return errorMessage(error)
    .trim()
    .replace(/[^.!?]$/, "$&.");
}
