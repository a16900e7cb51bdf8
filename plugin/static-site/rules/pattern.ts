import { type Node, OffprintError } from "../../core/index.ts";
import { parseDate, percentEncodePath, sitePathOfNode } from "../../format/index.ts";
import { safeFileName } from "../safe-file-name.ts";
import { decodeUrlPath, withoutQuery } from "../url-paths.ts";
import type { PageRule, RuleParams } from "./rule.ts";

const PARAMETER = /:([A-Za-z_]\w*)/g;
const DATE_PARTS: Record<string, [number, number]> = { year: [0, 4], month: [5, 7], day: [8, 10] };

export function ruleParamsOfNode({
  id,
  uuid,
  alias,
  type,
  title,
  author,
  language,
  created,
}: Node): RuleParams {
  const path = sitePathOfNode({ id, alias });
  const slug = path.replace(/.*\//, "");
  return { id, uuid, alias: path, slug, type, title, author, language, date: created };
}

/** One item of a rule's list as parameters. A bare value, such as `2024`, goes to the rule's first parameter. */
export function ruleParamsOfItem(item: unknown, { route, query, output }: PageRule): RuleParams {
  if (typeof item === "object" && item !== null) return item as RuleParams;
  const patterns = [route, JSON.stringify(query ?? ""), output ?? ""].join(" ");
  const name = [...patterns.matchAll(PARAMETER)][0]?.[1];
  return { [name ?? "value"]: item };
}

function datePart(name: string, { date, created }: RuleParams): string | undefined {
  const part = DATE_PARTS[name];
  const given = date ?? created;
  if (!part || given === undefined) return undefined;
  return parseDate(given instanceof Date ? given.toISOString() : String(given)).slice(...part);
}

/** Replaces each `:name`. `:year`, `:month` and `:day` default to the parts of `date`. */
export function fillRulePattern(
  pattern: string,
  params: RuleParams,
  escaped = (value: string) => value,
): string {
  return pattern.replace(PARAMETER, (_, name: string) => {
    const value = params[name] ?? datePart(name, params);
    if ((typeof value === "string" && value !== "") || typeof value === "number")
      return escaped(String(value));
    const remedy = name in DATE_PARTS ? `a "${name}" or a "date"` : `a "${name}"`;
    throw badParams(`there is no text or number for :${name}. Give each item ${remedy}.`);
  });
}

const badParams = (message: string) => new OffprintError("bad-params", message);

function checkInside(path: string): void {
  if (/(?:^|[/\\])\.\.?(?:[/\\]|$)|\p{Cc}|^\/?\.offprint/iu.test(path))
    throw badParams(`${JSON.stringify(path)} is not a path that the site can hold. Change it.`);
}

export function fillRulePath({ route }: PageRule, params: RuleParams): string {
  const path = decodeUrlPath(fillRulePattern(withoutQuery(route), params, percentEncodePath)).normalize(
    "NFC",
  );
  checkInside(path);
  return percentEncodePath(path.replace(/\/{2,}/g, "/")).replace(/^\/index$/, "/");
}

export function fillRuleQuery(rule: PageRule, params: RuleParams): string {
  const { query = /\?(.*)/s.exec(rule.route)?.[1] } = rule;
  const pairs = typeof query === "string" ? [...new URLSearchParams(query)] : Object.entries(query ?? {});
  const filled = pairs.map(([name, value]) => [name, fillRulePattern(String(value), params)]);
  return String(new URLSearchParams(filled));
}

/** The rule's own name for the file, made safe for every system. */
export function fillRuleOutput({ output }: PageRule, params: RuleParams): string | undefined {
  if (output === undefined) return undefined;
  const path = fillRulePattern(output, params).replace(/(?<=^|\/)$/, "index.html");
  checkInside(path);
  // A hidden name, such as `.well-known`, may come from the rule but not from a value.
  const literal = new Set(output.split("/").filter((name) => /^\.[\w.-]*\w$/.test(name)));
  const names = path.split("/").filter(Boolean);
  return names.map((name) => (literal.has(name) ? name : safeFileName(name))).join("/");
}
