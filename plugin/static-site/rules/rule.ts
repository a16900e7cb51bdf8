import { type Node, OffprintError } from "../../core/index.ts";
import { outputEncoding } from "../encoding.ts";
import type { NodeQuery } from "../source.ts";

/** The values for one page. A bare value stands for the route's only parameter. */
export type RuleParams = Record<string, unknown>;
type ParamsList = Iterable<RuleParams | string | number> | AsyncIterable<RuleParams | string | number>;

export interface PageRuleContext {
  /** Published nodes, newest first. Whatever calls this is run again after each save. */
  nodes(query?: NodeQuery): Promise<Node[]>;
}

/** Gives a rule's pages. It may be async, a generator, or both. */
export type ParamsProvider = (context: PageRuleContext) => ParamsList | Promise<ParamsList>;
export type ParamsProviders = Record<string, ParamsProvider>;

interface TemplateContext extends PageRuleContext {
  params: RuleParams;
  query: Record<string, string>;
  /** With `params: { nodes }`, the node that the page is for. */
  node: Node | undefined;
}

type RuleTemplateResult = string | Uint8Array | { body: string | Uint8Array; type?: string; status?: number };

/** Adds pages to the build, or changes how the host's own are built. See docs/page-rules.md. */
export interface PageRule {
  /** A site path, with parameters: `/news/:id`. */
  route: string;
  /** A list, a range with both ends included, a content query, a function, or a provider's name. */
  params?:
    | readonly (RuleParams | string | number)[]
    | { from: number; to: number; step?: number }
    | { nodes: NodeQuery }
    | ParamsProvider
    | string;
  /** Sent with the request. Its values may hold parameters. */
  query?: string | Record<string, string | number>;
  /** The file's name, in place of the layout's: `archives/:year/:month/:day/:id.html`. */
  output?: string;
  /** Default: UTF-8. */
  encoding?: string;
  /** Default: the setting. */
  minify?: boolean;
  /** Makes the page. With neither this nor `xml`, the host's response to the route is captured. */
  template?: (context: TemplateContext) => RuleTemplateResult | Promise<RuleTemplateResult>;
  /** An XML file to render through `xsl`, which gets the parameters as `xsl:param`s. */
  xml?: string;
  /** A stylesheet's path, or a shipped one's name. */
  xsl?: string;
}

const OPTION_TYPES: Record<keyof PageRule, string[]> = {
  route: ["string"],
  params: ["object", "function", "string"],
  query: ["string", "object"],
  output: ["string"],
  encoding: ["string"],
  minify: ["boolean"],
  template: ["function"],
  xml: ["string"],
  xsl: ["string"],
};
const QUERY_KEYS = ["ids", "type", "author", "language", "terms", "under", "from", "before", "limit"];

export function ruleLabel(rule: PageRule, index: number): string {
  return `page rule ${index + 1}${typeof rule?.route === "string" ? ` (${rule.route})` : ""}`;
}

/** A misspelt condition would otherwise select every node. */
export function nodeQueryError(query: NodeQuery): string | undefined {
  const unknown = Object.keys(query ?? {}).find((key) => !QUERY_KEYS.includes(key));
  return unknown && `"${unknown}" is not a condition on nodes. Use ${QUERY_KEYS.join(", ")}.`;
}

function paramsError(params: PageRule["params"], providers: ParamsProviders): string | undefined {
  if (typeof params === "string")
    return Object.hasOwn(providers, params) ? undefined : `there is no "${params}" in "providers". Add it.`;
  if (typeof params !== "object" || Array.isArray(params)) return undefined;
  if ("nodes" in params) return nodeQueryError(params.nodes);
  const isRange = "from" in params && [params.from, params.to, params.step ?? 1].every(Number.isInteger);
  if (isRange && (params.step ?? 1) > 0) return undefined;
  return '"params" must be a list, { from: 1, to: 9 }, { nodes: {…} }, a function or the name of a provider.';
}

function ruleError(rule: PageRule, providers: ParamsProviders): string | undefined {
  if (typeof rule?.route !== "string" || !/^\/(?!\/)/.test(rule.route))
    return 'it needs a "route" that starts with a slash, such as "/news/:id".';
  for (const [key, value] of Object.entries(rule)) {
    const kinds: string[] | undefined = OPTION_TYPES[key as keyof PageRule];
    if (!kinds) return `"${key}" is not an option. Use ${Object.keys(OPTION_TYPES).join(", ")}.`;
    if (value === null || (value !== undefined && !kinds.includes(typeof value)))
      return `"${key}" must be of type ${kinds.join(" or ")}.`;
  }
  if (!rule.xml !== !rule.xsl) return '"xml" and "xsl" go together. Give both.';
  if (rule.xml && rule.template) return 'it has both "template" and "xml". Keep one.';
  if (rule.encoding !== undefined && !outputEncoding(rule.encoding))
    return `browsers know no encoding "${rule.encoding}". Use one such as "UTF-8" or "ISO-8859-1".`;
  return paramsError(rule.params, providers);
}

/** Throws at the first rule that is written wrongly, before anything is built or removed. */
export function checkPageRules(rules: PageRule[], providers: ParamsProviders): void {
  if (!Array.isArray(rules)) throw new OffprintError("bad-rule", '"pages" must be a list of page rules.');
  for (const [index, rule] of rules.entries()) {
    const fault = ruleError(rule, providers);
    if (fault) throw new OffprintError("bad-rule", `${ruleLabel(rule, index)}: ${fault}`);
  }
}
